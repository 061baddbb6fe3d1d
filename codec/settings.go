package codec

import (
	"cmp"
	"context"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline"
	"github.com/mdlz/mdlz/internal/pipeline/encode"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/tile"
)

var efforts = []tile.Effort{DefaultEffort: tile.Default, Fast: tile.Fast, Best: tile.Best, Ultra: tile.Ultra}

func modelName(id tile.ID) Model { return Model(registry.ModelName(id)) }

func orZero[T any](p *T) (value T) {
	if p != nil {
		value = *p
	}
	return value
}

func (o Options) resources(ctx context.Context) pipeline.Resources {
	return pipeline.Resources{
		Pool:       poolFor(ctx, o.Threads),
		Limits:     o.Limits.filled(),
		Dictionary: orZero(o.Dictionary).shared,
		Progress:   pipeline.NewProgress(o.Progress),
	}
}

func (e Effort) check() error {
	if e < 0 || int(e) >= len(efforts) {
		return badArgument("unknown effort %d", e)
	}
	return nil
}

func (o Options) settings(ctx context.Context) (encode.Settings, error) {
	s := encode.Settings{
		Resources: o.resources(ctx),
		External:  o.External, Pixels: o.Pixels, Strict: o.Strict, NoVerify: o.NoVerify, Recovery: o.Recovery,
	}
	model := cmp.Or(o.Model, Auto)
	if s.Dictionary != nil && model == Auto {
		model = o.Dictionary.Model()
	}
	named, known := registry.ModelNamed(string(model))
	switch {
	case o.Effort.check() != nil:
		return s, o.Effort.check()
	case !known && model != Auto:
		return s, badArgument("unknown model %q", model)
	case s.Dictionary != nil && model != o.Dictionary.Model():
		return s, badArgument("the dictionary is for the %s model, not %s", o.Dictionary.Model(), model)
	case o.External && s.Dictionary == nil:
		return s, badArgument("there is no dictionary to keep external")
	case o.Recovery < 0 || o.Recovery > container.MaxRecovery:
		return s, badArgument("recovery must be from 0 to %d percent", container.MaxRecovery)
	}
	if s.Dictionary != nil {
		named.ID = s.Dictionary.Model // it may be for an earlier model of that name
	}
	s.Auto, s.Model, s.Effort = !known, named.ID, efforts[o.Effort]
	return s, nil
}
