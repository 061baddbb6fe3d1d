package registry

import "github.com/mdlz/mdlz/internal/tile/quick"

func init() { addModels(quick.Descriptor) }
