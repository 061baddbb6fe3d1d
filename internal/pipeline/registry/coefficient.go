package registry

import "github.com/mdlz/mdlz/internal/tile/coefficient"

func init() { addModels(coefficient.Descriptor) }
