package wide

import (
	"context"
	"slices"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/raster"
	numbers "github.com/mdlz/mdlz/internal/raster/wide"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/auto"
)

// Learn implements tile.Model.
func (m model) Learn(ctx context.Context, tiles []raster.Block, s tile.Settings) ([]byte, error) {
	c := &coder{dictionary: dictionary{number: tiles[0].Kind.(numbers.Number), mappings: make([]mapping, tiles[0].Channels())}}
	depths := make([]int, len(c.mappings))
	err := s.Pool.For(len(c.mappings), func(i int) error {
		c.mappings[i], depths[i] = newChannel(tiles, i, c.number).fit()
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	// A specialist's case is one of pixels, which these are not.
	chooser := auto.Chooser{Effort: s.Effort, Pool: s.Pool, Models: slices.DeleteFunc(slices.Clone(m.models()), func(d tile.Descriptor) bool { return d.Detect != nil })}
	typical := c.coarse(tiles[len(tiles)/2], 0, len(depths), slices.Max(depths))
	for _, layer := range chooser.Choose(ctx, typical, raster.Info{}) {
		r := run{channels: layer.Count, depth: slices.Max(depths[layer.First:][:layer.Count])}
		coarse := make([]raster.Block, len(tiles))
		for i, t := range tiles {
			coarse[i] = c.coarse(t, layer.First, r.channels, r.depth)
		}
		for _, d := range layer.Models {
			inner := s
			inner.Effort = d.Effort(s.Effort)
			learned, err := d.Model.Learn(ctx, coarse, inner)
			if err != nil {
				return nil, err
			}
			r.options = append(r.options, option{model: d, dictionary: learned})
		}
		c.runs = append(c.runs, r)
	}
	return c.bytes(), nil
}

// A channel is one channel of the tiles that are learned from.
type channel struct {
	tiles  []raster.Block
	index  int
	number numbers.Number
	count  int
	// ranks, if not nil, makes it read as ranks.
	ranks *keySet
}

func newChannel(tiles []raster.Block, index int, number numbers.Number) channel {
	c := channel{tiles: tiles, index: index, number: number}
	for _, t := range tiles {
		c.count += t.Width * t.Height
	}
	return c
}

func (c channel) form() form {
	if c.ranks != nil {
		return rankForm
	}
	return formOf(c.number)
}

// rows yields the keys of each row, in one buffer.
func (c channel) rows(yield func([]int64) bool) {
	for _, t := range c.tiles {
		keys := make([]int64, t.Width)
		for y := range t.Height {
			if readKeys(keys, t.Row(c.index, y), c.number, c.ranks); !yield(keys) {
				return
			}
		}
	}
}

// fit returns the mapping that looks cheaper, with a table or without, and the
// depth of its coarse samples.
func (c channel) fit() (mapping, int) {
	direct := c.fitLadder()
	t := c.levels()
	if t == nil {
		return direct.mapping, direct.depth
	}
	s := &stream{Stream: entropy.NewWriter()}
	t.code(s, c.form())
	c.ranks = keySetOf(t.keys)
	ranked := c.fitLadder()
	if ranked.table = t; ranked.bits+s.Position() < direct.bits {
		return ranked.mapping, ranked.depth
	}
	return direct.mapping, direct.depth
}

// levels returns the table of the channel's keys, or nil if it plainly would not pay.
func (c channel) levels() *table {
	// By then a table that will pay has had some repeats.
	const probe, fewRepeats = 1 << 15, 1 << 8
	set, seen := keySetOf(nil), 0
	for keys := range c.rows {
		for _, key := range keys {
			set.add(key)
		}
		if seen += len(keys); len(set.keys) > maxLevels || seen >= probe && seen-len(set.keys) < fewRepeats {
			return nil
		}
	}
	t := &table{keys: set.keys}
	slices.Sort(t.keys)
	if t.fitLine(c.form()); t.line == nil && len(t.keys) > c.count/4*3 {
		return nil
	}
	return t
}
