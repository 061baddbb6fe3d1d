package filter

import (
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// planChannels puts green first, finds copies, and fits each other channel's levels.
func planChannels(tiles []raster.Block, s tile.Settings) []channel {
	channels := make([]channel, tiles[0].Channels())
	_ = s.Pool.For(len(channels), func(i int) error {
		c := channel{index: codingOrder(i, len(channels)), copyOf: -1}
		for j := 0; j < i && c.copyOf < 0; j++ {
			if earlier := codingOrder(j, len(channels)); sameChannel(tiles, c.index, earlier) {
				c.copyOf = earlier
			}
		}
		if c.copyOf < 0 {
			c.levels = fitLevels(histogram(tiles, c.index))
			c.levels.fitWidths(tiles, c.index)
		}
		channels[i] = c
		return nil
	})
	return channels
}

func codingOrder(i, channels int) int {
	if channels >= 3 && i < 2 {
		return 1 - i
	}
	return i
}

func sameChannel(tiles []raster.Block, a, b int) bool {
	return !slices.ContainsFunc(tiles, func(t raster.Block) bool { return !t.Select(a, 1).Equal(t.Select(b, 1)) })
}

func histogram(tiles []raster.Block, channel int) []uint32 {
	counts := make([]uint32, 1<<tiles[0].Depth)
	for _, t := range tiles {
		for y := range t.Height {
			for _, v := range t.Row(channel, y) {
				counts[v]++
			}
		}
	}
	return counts
}

// fitLevels leaves out unused levels where that saves clearly more than it costs to say.
func fitLevels(histogram []uint32) levels {
	var used levels
	var counts []float64
	for v, n := range histogram {
		if n > 0 {
			used.values, counts = append(used.values, uint16(v)), append(counts, float64(n))
		}
	}
	first, last := int(used.values[0]), int(used.values[len(used.values)-1])
	saving, samples := 0.0, 0.0
	for i := 1; i+1 < len(counts); i++ {
		saving += counts[i] * math.Log2(float64(used.values[i+1]-used.values[i-1])/2)
		samples += counts[i]
	}
	if saving < 1.2*used.bits()+0.002*samples && len(counts) > 2 {
		return levelRange(first, last)
	}
	return used
}

func (l levels) bits() float64 {
	s := newWriter()
	l.code(s)
	return s.Position()
}
