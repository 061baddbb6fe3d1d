package filter

import (
	"context"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// A cell is a piece of a tile that is learned from, coded as a small tile.
type cell struct {
	block raster.Block
	grid  grid
	codes codeMap
}

// A study is the state of learning one dictionary.
type study struct {
	ctx        context.Context
	settings   tile.Settings
	effort     effort
	cells      []*cell
	dictionary dictionary
	planes     []*plane
	// pixels counts those that the dictionary will serve, and weight is how many
	// of them each pixel of the cells stands for.
	pixels, weight float64
}

// Learn implements tile.Model.
func (Model) Learn(ctx context.Context, tiles []raster.Block, settings tile.Settings) ([]byte, error) {
	s := &study{ctx: ctx, settings: settings, effort: effortFor(settings)}
	if err := s.learnAllFilters(tiles); err != nil {
		return nil, err
	}
	if err := s.tuneNetworks(); err != nil {
		return nil, err
	}
	out := newWriter()
	s.dictionary.code(out)
	return out.encoder.Finish(), out.err
}

func (s *study) learnAllFilters(tiles []raster.Block) error {
	channels := plainChannels(tiles[0].Channels(), tiles[0].Depth)
	if !s.settings.Shared {
		channels = planChannels(tiles, s.settings)
		s.dictionary.channels = channels
	}
	for _, c := range channels {
		if c.coded() {
			p := new(predictor)
			s.dictionary.predictors, s.planes = append(s.dictionary.predictors, p), append(s.planes, newPlane(c, p))
		}
	}
	s.chooseCells(tiles, len(s.planes))
	for n, p := range s.planes {
		if err := s.learnFilters(n, p); err != nil {
			return err
		}
	}
	return nil
}

// chooseCells takes all of the tiles if the effort allows, or else an even spread
// of small pieces. Cells start on patches, so they have the tiles' own patches.
func (s *study) chooseCells(tiles []raster.Block, planes int) {
	for _, t := range tiles {
		s.pixels += float64(t.Width * t.Height)
	}
	share := float64(s.effort.samplePixels) * 3 / float64(max(planes, 3)) / s.pixels
	width, height := 512, 64
	if share < 1 {
		width = 128
	}
	const goldenRatio = 0.6180339887498949
	chosen, draw := 0.0, 0.0
	for _, t := range tiles {
		for y := 0; y < t.Height; y += height {
			for x := 0; x < t.Width; x += width {
				if draw < share {
					c := &cell{block: t.Crop(x, y, min(width, t.Width-x), min(height, t.Height-y))}
					s.cells = append(s.cells, c)
					chosen += float64(c.block.Width * c.block.Height)
				}
				if draw += goldenRatio; draw >= 1 {
					draw--
				}
			}
		}
	}
	s.weight = s.pixels / chosen
	for _, c := range s.cells {
		c.grid.reset(c.block.Width, c.block.Height, planes)
	}
}

// eachCell runs work on every cell, on all threads.
func (s *study) eachCell(work func(c *cell)) error {
	return s.settings.Pool.For(len(s.cells), func(i int) error {
		work(s.cells[i])
		return s.ctx.Err()
	})
}
