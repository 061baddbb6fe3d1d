// Package auto chooses a model for each channel of a tile.
package auto

import (
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// A Layer is a run of channels that one model codes together.
type Layer struct {
	First, Count int
	Model        tile.ID
}

// Choose returns layers that cover the channels of t in order.
func Choose(t raster.Block, info raster.Info, _ tile.Effort) []Layer {
	colors := min(info.Color.Channels(), t.Channels())
	layers := []Layer{{0, colors, modelFor(t.Select(0, colors), info.Color == raster.Indexed)}}
	for c := colors; c < t.Channels(); c++ {
		model := modelFor(t.Select(c, 1), false)
		if last := &layers[len(layers)-1]; last.Model == model {
			last.Count++
		} else {
			layers = append(layers, Layer{c, 1, model})
		}
	}
	return layers
}

// TileHeight returns the height of the tiles for an image that starts with these rows.
func TileHeight(firstRows raster.Block, info raster.Info) int {
	if Choose(firstRows, info, tile.Fast)[0].Model == tile.Graphic {
		return 1024
	}
	return 512
}

func modelFor(t raster.Block, indexed bool) tile.ID {
	if indexed || t.Depth <= 4 {
		return tile.Graphic
	}
	repeats, pixels := 0, 0
	for y := 0; y < t.Height; y += 8 {
		for x := 1; x < t.Width; x++ {
			same := 1
			for _, plane := range t.Planes {
				if i := y*t.Stride + x; plane[i] != plane[i-1] {
					same = 0
				}
			}
			repeats += same
			pixels++
		}
	}
	if 2*repeats >= pixels {
		return tile.Graphic
	}
	return tile.Filter
}
