// Package auto chooses models for the channels of a tile, among those that a
// list of descriptors offers.
package auto

import (
	"cmp"
	"context"
	"slices"

	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

const (
	// Up to these sizes a filter dictionary does not pay for itself, and
	// samples have too few levels to predict.
	maxTinyPixels  = 2048
	maxCoarseDepth = 4
	// A tile this thin leaves most lanes of the filter model idle, and the fast model
	// codes it as well in a quarter of the time.
	maxThinSide = 8
)

// A Layer is a run of channels that one model codes together.
type Layer struct {
	First, Count int
	// Models are each to be tried, and the shortest description kept.
	Models []tile.Descriptor
}

// A Chooser chooses among some models at one effort.
type Chooser struct {
	// Models are in order of number.
	Models []tile.Descriptor
	Effort tile.Effort
	// Pool, which may be nil, runs the trials of the higher efforts.
	Pool *parallel.Pool
}

// Choose returns layers that cover the channels of t in order.
func (c Chooser) Choose(ctx context.Context, t raster.Block, info raster.Info) []Layer {
	if t.Kind != nil {
		return []Layer{{0, t.Channels(), c.forKind(t.KindID())}}
	}
	if c.Effort == tile.Default && min(t.Width, t.Height) <= maxThinSide && t.Width*t.Height > maxTinyPixels {
		c.Effort = tile.Fast
	}
	colors := min(info.Color.Channels(), t.Channels())
	special, certain := c.specialists(t.Select(0, colors), info)
	if certain {
		rest := c.appendChannels(ctx, nil, tile.NoContent, t, colors)
		return append([]Layer{{0, colors, special}}, rest...)
	}
	content := c.colorContent(ctx, t, info)
	first := Layer{0, colors, append(c.forContent(content), special...)}
	if len(special) > 0 {
		content = tile.NoContent // a specialist takes the colours alone
	}
	return c.appendChannels(ctx, []Layer{first}, content, t, colors)
}

// appendChannels adds the channels from first on to layers, the last of which
// has that content.
func (c Chooser) appendChannels(ctx context.Context, layers []Layer, last tile.Content, t raster.Block, first int) []Layer {
	for channel := first; channel < t.Channels(); channel++ {
		// A blank channel is nearly free alone, but would slow the colours down.
		content, blank := c.content(ctx, t.Select(channel, 1))
		if content == last && (!blank || layers[len(layers)-1].First > 0) {
			layers[len(layers)-1].Count++
		} else {
			layers, last = append(layers, Layer{channel, 1, c.forContent(content)}), content
		}
	}
	return layers
}

// TileHeight returns the height of the tiles for a picture that starts with
// these rows.
func (c Chooser) TileHeight(ctx context.Context, firstRows raster.Block, info raster.Info) int {
	content := Chooser{Models: c.Models, Effort: tile.Fast}.colorContent(ctx, firstRows, info)
	return cmp.Or(c.forContent(content)[0].TileHeight, tile.UsualHeight)
}

// KindTileHeight returns the height in pixels of the tiles for a page of cells.
func (c Chooser) KindTileHeight(kind raster.KindID) int {
	return cmp.Or(c.forKind(kind)[0].TileHeight, tile.UsualHeight)
}

func (c Chooser) forContent(content tile.Content) []tile.Descriptor {
	return c.lineUp(func(d tile.Descriptor) bool { return d.Kind == raster.Picture && d.Content == content })
}

func (c Chooser) forKind(kind raster.KindID) []tile.Descriptor {
	return c.lineUp(func(d tile.Descriptor) bool { return d.Kind == kind })
}

// lineUp returns the model for the effort among those that suit, or else raw.
// Ultra tries Best's model as well as its own, so that it is never the larger.
func (c Chooser) lineUp(suits func(tile.Descriptor) bool) []tile.Descriptor {
	models := []tile.Descriptor{c.newest(min(c.Effort, tile.Best), suits)}
	if c.Effort == tile.Ultra {
		if d := c.newest(tile.Ultra, suits); d.ID != tile.Raw && d.ID != models[0].ID {
			models = append(models, d)
		}
	}
	return models
}

func (c Chooser) newest(effort tile.Effort, suits func(tile.Descriptor) bool) tile.Descriptor {
	for _, d := range slices.Backward(c.Models) {
		if d.Serves(effort) && suits(d) {
			return d
		}
	}
	return c.Models[tile.Raw]
}

// specialists returns the models that detect their own case in a tile's colours.
func (c Chooser) specialists(colors raster.Block, info raster.Info) (models []tile.Descriptor, certain bool) {
	for _, d := range c.Models {
		if d.Detect == nil || !d.Serves(d.Effort(c.Effort)) {
			continue
		}
		switch d.Detect(colors, info) {
		case tile.Certain:
			return []tile.Descriptor{d}, true
		case tile.Possible:
			models = append(models, d)
		}
	}
	return models, false
}
