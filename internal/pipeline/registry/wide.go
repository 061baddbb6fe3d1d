package registry

import "github.com/mdlz/mdlz/internal/tile/wide"

func init() { addModels(wide.Descriptor(Models)) }
