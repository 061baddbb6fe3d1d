// Package auto chooses a model for each channel of a tile.
package auto

import (
	"context"

	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/filter"
	"github.com/mdlz/mdlz/internal/tile/graphic"
)

const (
	// Up to these sizes a filter dictionary does not pay for itself, and
	// samples have too few levels to predict.
	maxTinyPixels  = 2048
	maxCoarseDepth = 4
)

// A Layer is a run of channels that one model codes together.
type Layer struct {
	First, Count int
	Model        tile.ID
}

// Choose returns layers that cover the channels of t in order.
func Choose(t raster.Block, info raster.Info, effort tile.Effort) []Layer {
	colors := min(info.Color.Channels(), t.Channels())
	layers := []Layer{{0, colors, tile.Graphic}}
	if info.Color != raster.Indexed || isRamp(info.Palette) {
		layers[0].Model, _ = modelFor(t.Select(0, colors), effort)
	}
	for c := colors; c < t.Channels(); c++ {
		// A blank channel is nearly free alone, but would slow its neighbours down.
		model, blank := modelFor(t.Select(c, 1), effort)
		if last := &layers[len(layers)-1]; last.Model == model && (!blank || last.First > 0) {
			last.Count++
		} else {
			layers = append(layers, Layer{c, 1, model})
		}
	}
	return layers
}

// TileHeight returns the height of the tiles for an image that starts with
// these rows. Graphics get taller ones, since each tile learns its glyphs anew.
func TileHeight(firstRows raster.Block, info raster.Info) int {
	if Choose(firstRows, info, tile.Fast)[0].Model == tile.Graphic {
		return 1024
	}
	return 512
}

// isRamp reports whether each component of a palette only rises or only falls,
// so that indices are as smooth as the picture.
func isRamp(palette [][4]uint16) bool {
	for c := range 3 {
		rises, falls := false, false
		for i := 1; i < len(palette); i++ {
			rises = rises || palette[i][c] > palette[i-1][c]
			falls = falls || palette[i][c] < palette[i-1][c]
		}
		if rises && falls {
			return false
		}
	}
	return true
}

func modelFor(t raster.Block, effort tile.Effort) (model tile.ID, blank bool) {
	if t.Depth <= maxCoarseDepth || t.Width*t.Height <= maxTinyPixels {
		return tile.Graphic, false
	}
	var s survey
	s.take(t)
	isGraphic := s.looksGraphic(t.Channels())
	if effort == tile.Best && s.isDoubtful() {
		if g, f := codedSize(graphic.Model{}, t), codedSize(filter.Model{}, t); g >= 0 && f >= 0 {
			isGraphic = g < f
		}
	}
	if isGraphic {
		return tile.Graphic, s.cost == 0
	}
	return tile.Filter, false
}

// codedSize returns the bytes that a model takes at the default effort, or −1 if it fails.
func codedSize(m tile.Model, t raster.Block) int {
	ctx, settings := context.Background(), tile.Settings{Pool: parallel.NewPool(1)}
	dictionary, err := m.Learn(ctx, []raster.Block{t}, settings)
	if err != nil {
		return -1
	}
	coder, err := m.Open(dictionary)
	if err != nil {
		return -1
	}
	payload, err := coder.Encode(ctx, t, settings)
	if err != nil {
		return -1
	}
	return len(dictionary) + len(payload)
}
