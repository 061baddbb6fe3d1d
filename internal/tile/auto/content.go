package auto

import (
	"context"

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
		trial, contents, sizes := Chooser{c.Models, tile.Default, c.Pool}, [2]tile.Content{tile.Discrete, tile.Continuous}, [2]int{}
		err := c.Pool.For(len(sizes), func(i int) (err error) {
			sizes[i], err = trial.codedSize(ctx, contents[i], t)
			return err
		})
		if err == nil {
			discrete = sizes[0] < sizes[1]
		}
	}
	if discrete {
		return tile.Discrete, s.cost == 0
	}
	return tile.Continuous, false
}

// codedSize returns the bytes that the model for some content takes.
func (c Chooser) codedSize(ctx context.Context, content tile.Content, t raster.Block) (int, error) {
	m, settings := c.forContent(content)[0].Model, tile.Settings{Pool: c.Pool, Effort: c.Effort}
	dictionary, err := m.Learn(ctx, []raster.Block{t}, settings)
	if err != nil {
		return 0, err
	}
	coder, err := m.Open(dictionary)
	if err != nil {
		return 0, err
	}
	payload, err := coder.Encode(ctx, t, settings)
	return len(dictionary) + len(payload), err
}
