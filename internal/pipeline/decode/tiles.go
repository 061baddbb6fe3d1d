package decode

import (
	"context"
	"fmt"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// decodeTile decodes a tile into dst. If traced is not nil, it is given each
// layer's length and trace.
func (a *Archive) decodeTile(ctx context.Context, entry container.TileEntry, dst raster.Block, traced func(size int, t *tile.Trace)) error {
	if err := a.decodeLayers(tile.WithPool(ctx, a.Pool), entry, dst, traced); err != nil {
		return fmt.Errorf("page %d, tile %d: %w", entry.Page+1, entry.Index, err)
	}
	return nil
}

func (a *Archive) decodeLayers(ctx context.Context, entry container.TileEntry, dst raster.Block, traced func(int, *tile.Trace)) error {
	payload, err := entry.Chunk.Read(a.file)
	if err != nil {
		return err
	}
	t, err := container.ParseTile(payload)
	if err != nil {
		return err
	}
	if t.Channels() != dst.Channels() {
		return fault.Invalid("the file changed while it was read")
	}
	first := 0
	for _, layer := range t.Layers {
		if d, err := registry.Model(layer.Model); err != nil {
			return err
		} else if !d.Codes(dst.KindID()) {
			return fault.Invalid("the %s model does not code this kind of page", d.Name)
		}
		coder, err := a.Coder(layer.Model, layer.Dictionary)
		if err != nil {
			return err
		}
		var trace *tile.Trace
		if traced != nil {
			trace = tile.NewTrace(dst.Width, dst.Height)
		}
		if err := coder.Decode(ctx, layer.Payload, dst.Select(first, layer.Channels), trace); err != nil {
			return err
		}
		if traced != nil {
			traced(len(layer.Payload), trace)
		}
		first += layer.Channels
	}
	return nil
}

// fillTile decodes a tile and returns its place in Tiles. If the archive is
// forgiving and the tile is lost, it zeroes dst and returns -1.
func (a *Archive) fillTile(ctx context.Context, page, index int, dst raster.Block) (int, error) {
	if place, found := a.FindTile(page, index); found {
		err := a.decodeTile(ctx, a.Tiles[place], dst, nil)
		if !a.forgiving || !fault.IsInvalid(err) {
			return place, err
		}
		a.mu.Lock()
		a.failed[tileKey{page, index}] = err
		a.mu.Unlock()
	}
	dst.Fill(0)
	return -1, nil
}

// eachTile calls work, on all threads, with a block of the shape of each tile
// at those places in Tiles.
func (a *Archive) eachTile(ctx context.Context, places []int, work func(i int, entry container.TileEntry, dst raster.Block) error) error {
	return a.Pool.For(len(places), func(i int) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		entry := a.Tiles[places[i]]
		page := a.FindPage(entry.Page)
		size := page.TileBounds(entry.Index).Size()
		return work(i, entry, page.NewBlock(size.X, size.Y))
	})
}

func (a *Archive) allPlaces() []int {
	places := make([]int, len(a.Tiles))
	for i := range places {
		places[i] = i
	}
	return places
}
