package registry

import "github.com/mdlz/mdlz/internal/tile/learner"

func init() { addModels(learner.Descriptor) }
