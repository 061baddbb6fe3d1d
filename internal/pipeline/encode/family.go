package encode

import (
	"context"
	"slices"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/raw"
)

// A layerJob is a run of a tile's channels, and the ways that it may be coded.
type layerJob struct {
	samples raster.Block
	trials  []*trial
}

// A trial is a layer coded by one model.
type trial struct {
	layer   *layerJob
	family  *family
	payload []byte
}

// A family is the trials of a group that one dictionary serves.
type family struct {
	familyKey
	model      tile.Descriptor
	trials     []*trial
	dictionary []byte
	coder      tile.Coder
	number     int // of its dictionary chunk, once written
}

type familyKey struct {
	id                  tile.ID
	numbers             string // of a page of cells
	first, count, depth int
}

func (f *family) learn(ctx context.Context, s *Settings) (err error) {
	if s.Dictionary != nil && s.Dictionary.Model == f.id {
		f.coder, f.number = s.Dictionary.Coder, sharedNumber
		return nil
	}
	var tiles []raster.Block
	for _, t := range f.trials {
		tiles = append(tiles, t.layer.samples)
	}
	if f.dictionary, err = f.model.Model.Learn(ctx, tiles, s.forModel(f.model)); err != nil {
		return err
	}
	f.coder, err = f.model.Model.Open(f.dictionary)
	return err
}

// dropIfLosing takes the family out of the running if its dictionary costs more
// than it saves over each layer's next best way.
func (f *family) dropIfLosing() {
	saving := 0
	for _, t := range f.trials {
		saving += max(t.layer.sizeWithout(t)-len(t.payload), 0)
	}
	if len(f.dictionary) > 0 {
		saving -= len(container.Dictionary{Body: f.dictionary}.Append(nil))
	}
	for _, t := range f.trials {
		if saving <= 0 || len(t.payload) >= raw.Size(t.layer.samples) {
			t.layer.trials = slices.DeleteFunc(t.layer.trials, func(other *trial) bool { return other == t })
		}
	}
}

func (l *layerJob) sizeWithout(left *trial) int {
	size := raw.Size(l.samples)
	for _, t := range l.trials {
		if t != left {
			size = min(size, len(t.payload))
		}
	}
	return size
}

// winner returns the shortest trial, or the layer packed raw, with no family,
// if none is left.
func (l *layerJob) winner() *trial {
	if len(l.trials) == 0 {
		return &trial{payload: raw.Pack(l.samples)}
	}
	return slices.MinFunc(l.trials, func(a, b *trial) int { return len(a.payload) - len(b.payload) })
}
