package registry

import "github.com/mdlz/mdlz/internal/tile/filter"

func init() { addModels(filter.MOEGDescriptor) }
