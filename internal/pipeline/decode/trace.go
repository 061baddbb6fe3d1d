package decode

import (
	"context"
	"slices"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// A Traced is a decoded tile, with where its bits went.
type Traced struct {
	Page   *container.Page
	Index  int
	Layers []*tile.Trace
	// Size is the bytes in the layers' payloads.
	Size int
}

// Trace decodes every tile, and calls visit for each in order.
func (a *Archive) Trace(ctx context.Context, visit func(Traced)) error {
	if err := a.checkDictionaries(); err != nil {
		return err
	}
	for places := range slices.Chunk(a.allPlaces(), 2*a.Pool.Threads()) {
		batch := make([]Traced, len(places))
		err := a.eachTile(ctx, places, func(i int, entry container.TileEntry, dst raster.Block) error {
			t := &batch[i]
			*t = Traced{Page: a.Pages[entry.Page], Index: entry.Index}
			return a.decodeTile(ctx, entry, dst, func(size int, trace *tile.Trace) {
				t.Layers, t.Size = append(t.Layers, trace), t.Size+size
			})
		})
		if err != nil {
			return err
		}
		for _, t := range batch {
			visit(t)
		}
		a.Progress.Report(int64(places[0]+len(places)), int64(len(a.Tiles)))
	}
	return nil
}
