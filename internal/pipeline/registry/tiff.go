package registry

import "github.com/mdlz/mdlz/internal/source/tiff"

func init() { addSources(tiff.FirstDescriptor) }
