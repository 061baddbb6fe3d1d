package encode

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/auto"
	"github.com/mdlz/mdlz/internal/tile/raw"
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

type layerJob struct {
	samples raster.Block
	family  *family // nil for the raw model
	payload []byte
}

// A family is the layers of a group that one dictionary serves.
type family struct {
	auto.Layer
	depth      int
	layers     []*layerJob
	dictionary []byte
	coder      tile.Coder
	number     int // of its dictionary chunk, once written
}

func (g *group) add(t *tileJob) {
	g.tiles = append(g.tiles, t)
	g.pixels += int64(t.samples.Width * t.samples.Height)
}

func (g *group) start(ctx context.Context, queue *parallel.Queue) {
	g.pending.Store(1)
	queue.Go(func() {
		defer g.pending.Add(-1)
		if g.err = g.prepare(ctx); g.err != nil {
			return
		}
		g.pending.Add(int32(len(g.tiles)))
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
		t := g.tiles[i]
		if s.Auto {
			choices[i] = auto.Choose(t.samples, t.page.Info, s.Effort)
		} else {
			choices[i] = []auto.Layer{{Count: t.page.Channels, Model: s.Model}}
		}
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	for i, t := range g.tiles {
		for _, choice := range choices[i] {
			layer := &layerJob{samples: t.samples.Select(choice.First, choice.Count), family: g.family(choice, t.page.Depth)}
			layer.family.layers = append(layer.family.layers, layer)
			t.layers = append(t.layers, layer)
		}
	}
	return s.Pool.For(len(g.families), func(i int) error { return g.families[i].learn(ctx, s) })
}

func (g *group) family(choice auto.Layer, depth int) *family {
	i := slices.IndexFunc(g.families, func(f *family) bool { return f.Layer == choice && f.depth == depth })
	if i < 0 {
		i, g.families = len(g.families), append(g.families, &family{Layer: choice, depth: depth})
	}
	return g.families[i]
}

func (f *family) learn(ctx context.Context, s *Settings) error {
	if s.Dictionary != nil {
		f.coder, f.number = s.Dictionary.Coder, sharedNumber
		return nil
	}
	model, err := registry.Model(f.Model)
	if err != nil {
		return err
	}
	var tiles []raster.Block
	for _, layer := range f.layers {
		tiles = append(tiles, layer.samples)
	}
	if f.dictionary, err = model.Learn(ctx, tiles, s.forModel()); err != nil {
		return err
	}
	f.coder, err = model.Open(f.dictionary)
	return err
}

func (g *group) encode(ctx context.Context, t *tileJob) error {
	for _, layer := range t.layers {
		err := ctx.Err()
		if err == nil {
			layer.payload, err = layer.family.coder.Encode(ctx, layer.samples, g.settings.forModel())
		}
		if err != nil {
			return err
		}
	}
	if g.settings.Pixels {
		t.hash = container.HashSamples(t.samples)
	}
	g.meter.add(t.samples.Width * t.samples.Height)
	return nil
}

// finish returns the first error of a coded group, or else drops whatever does
// not pay for itself.
func (g *group) finish() error {
	err := g.err
	for _, t := range g.tiles {
		err = cmp.Or(err, t.err)
	}
	if err == nil && g.settings.Auto {
		for _, f := range g.families {
			f.dropLosers()
		}
	}
	return err
}

// dropLosers packs raw each layer that its model made no smaller, and all of
// them if together they save less than the dictionary costs.
func (f *family) dropLosers() {
	saving := 0
	for _, layer := range f.layers {
		saving += max(raw.Size(layer.samples)-len(layer.payload), 0)
	}
	if len(f.dictionary) > 0 {
		saving -= len(container.Dictionary{Body: f.dictionary}.Append(nil))
	}
	for _, layer := range f.layers {
		if saving <= 0 || len(layer.payload) >= raw.Size(layer.samples) {
			layer.family, layer.payload = nil, raw.Pack(layer.samples)
		}
	}
}
