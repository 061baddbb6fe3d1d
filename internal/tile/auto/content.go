package auto

import (
	"context"

	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

func (c Chooser) colorContent(ctx context.Context, t raster.Block, info raster.Info) tile.Content {
	if info.Color == raster.Indexed && !isRamp(info.Palette) {
		return tile.Discrete
	}
	content, _ := c.content(ctx, t.Select(0, min(info.Color.Channels(), t.Channels())))
	return content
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

// content guesses from a survey. The higher efforts settle a doubt by trial.
func (c Chooser) content(ctx context.Context, t raster.Block) (content tile.Content, blank bool) {
	if t.Depth <= maxCoarseDepth || t.Width*t.Height <= maxTinyPixels {
		return tile.Discrete, false
	}
	var s survey
	s.take(t)
	discrete := s.looksGraphic(t.Channels())
	if c.Effort >= tile.Best && s.isDoubtful() {
		trial := Chooser{c.Models, tile.Default}
		if g, f := trial.codedSize(ctx, tile.Discrete, t), trial.codedSize(ctx, tile.Continuous, t); g >= 0 && f >= 0 {
			discrete = g < f
		}
	}
	if discrete {
		return tile.Discrete, s.cost == 0
	}
	return tile.Continuous, false
}

// codedSize returns the bytes that the model for some content takes, or −1 if it fails.
func (c Chooser) codedSize(ctx context.Context, content tile.Content, t raster.Block) int {
	m, settings := c.forContent(content)[0].Model, tile.Settings{Pool: parallel.NewPool(1), Effort: c.Effort}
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
