package encode

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/auto"
)

// A group is consecutive tiles that share dictionaries.
type group struct {
	settings *Settings
	meter    *meter
	tiles    []*tileJob
	pixels   int64
	families []*family
	pending  atomic.Int32 // tasks
	err      error        // from preparing
}

type tileJob struct {
	page    *container.Page
	index   int
	samples raster.Block
	// releases is the band that is free once this tile is written, if any.
	releases raster.Block
	layers   []*layerJob
	hash     container.Hash
	err      error
}

// pixels returns the area of the tile's cells.
func (t *tileJob) pixels() int64 {
	return int64(t.samples.Width*t.samples.Height) * t.page.CellPixels()
}

func (g *group) add(t *tileJob) {
	g.tiles = append(g.tiles, t)
	g.pixels += t.pixels()
}

func (g *group) start(ctx context.Context, queue *parallel.Queue) {
	g.pending.Store(1)
	queue.Go(func() {
		if g.err = g.prepare(ctx); g.err != nil {
			g.pending.Add(-1)
			return
		}
		g.pending.Store(int32(len(g.tiles)))
		for _, t := range g.tiles {
			queue.Go(func() {
				t.err = g.encode(ctx, t)
				g.pending.Add(-1)
			})
		}
	})
}

func (g *group) coded() bool { return g.pending.Load() == 0 }

// prepare chooses the tiles' models and learns their dictionaries.
func (g *group) prepare(ctx context.Context) error {
	s := g.settings
	choices := make([][]auto.Layer, len(g.tiles))
	err := s.Pool.For(len(g.tiles), func(i int) error {
		choices[i] = s.choose(ctx, g.tiles[i])
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	for i, t := range g.tiles {
		for _, choice := range choices[i] {
			t.layers = append(t.layers, g.newLayer(t, choice))
		}
	}
	return s.Pool.For(len(g.families), func(i int) error { return g.families[i].learn(ctx, s) })
}

func (g *group) newLayer(t *tileJob, choice auto.Layer) *layerJob {
	layer := &layerJob{samples: t.samples.Select(choice.First, choice.Count)}
	key := familyKey{first: choice.First, count: choice.Count, depth: t.page.Depth}
	if t.page.Kind != nil {
		key.numbers, key.depth = t.page.Kind.Numbers()
	}
	for _, model := range choice.Models {
		key.id = model.ID
		i := slices.IndexFunc(g.families, func(f *family) bool { return f.familyKey == key })
		if i < 0 {
			i, g.families = len(g.families), append(g.families, &family{familyKey: key, model: model})
		}
		f := g.families[i]
		attempt := &trial{layer: layer, family: f}
		layer.trials, f.trials = append(layer.trials, attempt), append(f.trials, attempt)
	}
	return layer
}

func (g *group) encode(ctx context.Context, t *tileJob) (err error) {
	var trials []*trial
	for _, layer := range t.layers {
		trials = append(trials, layer.trials...)
	}
	for _, attempt := range trials {
		advance := g.meter.share(t.pixels() / int64(len(trials)))
		if err := ctx.Err(); err != nil {
			return err
		}
		f := attempt.family
		attempt.payload, err = f.coder.Encode(tile.WithProgress(ctx, advance), attempt.layer.samples, g.settings.forModel(f.model))
		if err != nil {
			return err
		}
		advance(1)
	}
	if g.settings.Pixels {
		t.hash = container.HashSamples(t.samples)
	}
	return nil
}

// finish returns the first error of a coded group, or else drops whatever does
// not pay for itself. Later families go first, as they are the challengers.
func (g *group) finish() error {
	err := g.err
	for _, t := range g.tiles {
		err = cmp.Or(err, t.err)
	}
	if err == nil && g.settings.Auto {
		for _, f := range slices.Backward(g.families) {
			f.dropIfLosing()
		}
	}
	return err
}
