package registry

import "github.com/mdlz/mdlz/internal/tile/graphic"

func init() { addModels(graphic.ScreenDescriptor) }
