package codec

import (
	"cmp"
	"context"
	"fmt"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/pipeline"
	"github.com/mdlz/mdlz/internal/pipeline/encode"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/tile"
)

// The public names of stored numbers.
var (
	formats = []Format{source.PNG: PNG, source.TIFF: TIFF, source.PNM: PNM, source.BMP: BMP}
	efforts = []tile.Effort{DefaultEffort: tile.Default, Fast: tile.Fast, Best: tile.Best, Ultra: tile.Ultra}
)

// nameOf falls back on the number, which a later release may have given a meaning.
func nameOf[Name ~string, ID ~uint8](names []Name, id ID) Name {
	if int(id) < len(names) {
		return names[id]
	}
	return Name(fmt.Sprint(uint8(id)))
}

func modelName(id tile.ID) Model { return Model(registry.ModelName(id)) }

func badArgument(format string, args ...any) error {
	return ArgumentError(fmt.Sprintf(format, args...))
}

func orZero[T any](p *T) (value T) {
	if p != nil {
		value = *p
	}
	return value
}

type poolKey struct{}

// Batch calls job for 0 to n-1, several at a time and starting in order. Work
// done with the context that job is given shares the threads (zero means all
// cores). After a job fails no more are started, and its error is returned.
func Batch(ctx context.Context, threads, n int, job func(ctx context.Context, i int) error) error {
	pool := poolFor(ctx, threads)
	ctx = context.WithValue(ctx, poolKey{}, pool)
	return pool.For(n, func(i int) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		return job(ctx, i)
	})
}

func poolFor(ctx context.Context, threads int) *parallel.Pool {
	if pool, ok := ctx.Value(poolKey{}).(*parallel.Pool); ok {
		return pool
	}
	// Far more threads than any machine has would only cost memory.
	return parallel.NewPool(min(threads, 1024))
}

func (l Limits) filled() container.Limits {
	d := container.DefaultLimits()
	return container.Limits{
		Dimension: cmp.Or(l.Dimension, d.Dimension),
		Samples:   cmp.Or(l.Samples, d.Samples),
		Pages:     cmp.Or(l.Pages, d.Pages),
		ChunkSize: cmp.Or(l.ChunkSize, d.ChunkSize),
		FileSize:  cmp.Or(l.FileSize, d.FileSize),
		Inflated:  cmp.Or(l.Inflated, d.Inflated),
		Pixels:    cmp.Or(l.Pixels, d.Pixels),
	}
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
