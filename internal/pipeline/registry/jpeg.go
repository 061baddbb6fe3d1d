package registry

import "github.com/mdlz/mdlz/internal/source/jpeg"

func init() { addSources(jpeg.Descriptor) }
