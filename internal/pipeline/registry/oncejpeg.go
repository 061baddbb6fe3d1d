package registry

import "github.com/mdlz/mdlz/internal/tile/oncejpeg"

func init() { addModels(oncejpeg.Descriptor) }
