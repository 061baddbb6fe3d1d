package filter

import (
	"context"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/spool"
	"github.com/mdlz/mdlz/internal/tile"
)

// A crop is a piece of a tile that is learned from, coded as a small tile.
type crop struct {
	block raster.Block
	grid  grid
	codes []codeMap // by plane
}

// A learner is the state of learning one dictionary.
type learner struct {
	model      Model
	ctx        context.Context
	settings   tile.Settings
	effort     effort
	adapts     bool // the effort to the image
	crops      []*crop
	dictionary dictionary
	planes     []*plane
	// pixels counts those that the dictionary will serve, and weight is how many
	// of them each pixel of the crops stands for.
	pixels, weight float64
}

func (m Model) newLearner(ctx context.Context, settings tile.Settings) *learner {
	l := &learner{model: m, ctx: ctx, settings: settings, effort: effortFor(settings)}
	if m.withoutAtoms {
		l.effort.atoms = 0
	}
	return l
}

// Learn implements tile.Model.
func (m Model) Learn(ctx context.Context, tiles []raster.Block, settings tile.Settings) ([]byte, error) {
	l := m.newLearner(ctx, settings)
	l.adapts = !settings.Shared
	if err := l.learnAllFilters(tiles); err != nil {
		return nil, err
	}
	if err := l.tuneNetworks(); err != nil {
		return nil, err
	}
	out := newWriter()
	l.dictionary.code(out)
	return out.Encoder.Finish(), out.err
}

func (l *learner) learnAllFilters(tiles []raster.Block) error {
	channels := plainChannels(tiles[0].Channels(), tiles[0].Depth)
	if !l.settings.Shared {
		channels = planChannels(tiles, l.settings)
		l.dictionary.channels = channels
	}
	for _, c := range channels {
		if c.coded() {
			p := new(predictor)
			l.dictionary.predictors, l.planes = append(l.dictionary.predictors, p), append(l.planes, newPlane(c, p, l.model.family))
		}
	}
	if l.adapts {
		l.effort = l.effort.suitedTo(l.settings.Effort, len(l.planes), countPixels(tiles))
	}
	l.chooseCrops(tiles, len(l.planes))
	if err := l.eachCrop(func(c *crop) {
		for n, p := range l.planes {
			p.load(&c.grid, n, c.block)
		}
	}); err != nil {
		return err
	}
	// Filters read only the samples of earlier planes, so the planes are learned side by side.
	if err := l.settings.Pool.For(len(l.planes), func(n int) error { return l.learnFilters(n, l.planes[n]) }); err != nil {
		return err
	}
	// Finding a plane's errors rewrites its border, which later planes read, so it goes in order.
	return l.eachCrop(func(c *crop) {
		for n, p := range l.planes {
			newWavefront(&c.grid, n, p, &c.codes[n]).run(func(span) bool { return true })
			c.codes[n] = codeMap{}
		}
	})
}

func countPixels(tiles []raster.Block) (pixels float64) {
	for _, t := range tiles {
		pixels += float64(t.Width * t.Height)
	}
	return pixels
}

// chooseCrops takes all of the tiles if the effort allows, or else an even spread
// of small pieces. Crops start on patches, so they have the tiles' own patches.
func (l *learner) chooseCrops(tiles []raster.Block, planes int) {
	l.pixels = countPixels(tiles)
	share := float64(l.effort.samplePixels) * 3 / float64(max(planes, 3)) / l.pixels
	width, height := 512, 64
	if share < 1 {
		width = 128
	}
	// A thin tile fills few lanes of its grid, so the grids' size is bounded too.
	const cellsPerPixel, fewPixels = 3.5, 1 << 16
	var g grid
	g.shape(min(tiles[0].Width, width), min(tiles[0].Height, height), 1)
	if waste := float64(g.fieldSize) / float64(g.width*g.height) / cellsPerPixel; waste > 1 {
		share = min(share, max(1, fewPixels/l.pixels)) / waste
	}
	const goldenRatio = 0.6180339887498949
	chosen, draw := 0.0, 0.0
	for _, t := range tiles {
		for y := 0; y < t.Height; y += height {
			for x := 0; x < t.Width; x += width {
				if draw < share {
					c := &crop{block: t.Crop(x, y, min(width, t.Width-x), min(height, t.Height-y)), codes: make([]codeMap, planes)}
					l.crops = append(l.crops, c)
					chosen += float64(c.block.Width * c.block.Height)
				}
				if draw += goldenRatio; draw >= 1 {
					draw--
				}
			}
		}
	}
	l.weight = l.pixels / chosen
	// One large buffer takes far fewer page faults than many small ones.
	sizes, total := make([]int, len(l.crops)), 0
	for i, c := range l.crops {
		sizes[i] = c.grid.shape(c.block.Width, c.block.Height, planes)
		total += sizes[i]
	}
	cells := spool.Large[int16](total)
	for i, c := range l.crops {
		c.grid.cells, cells = cells[:sizes[i]], cells[sizes[i]:]
	}
}

// eachCrop runs work on every crop, on all threads.
func (l *learner) eachCrop(work func(c *crop)) error {
	return l.settings.Pool.For(len(l.crops), func(i int) error {
		work(l.crops[i])
		return l.ctx.Err()
	})
}
