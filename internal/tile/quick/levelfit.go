package quick

import (
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/raster"
)

// fitLevels leaves out a channel's unused values where that saves clearly more
// than it costs to say.
func fitLevels(tiles []raster.Block, channel int) levels {
	const glance = 16
	counts := make([]uint32, 1<<tiles[0].Depth)
	if countRows(counts, tiles, channel, glance); isDense(counts) {
		return levels{count: len(counts)}
	}
	clear(counts)
	countRows(counts, tiles, channel, 1)
	var used []uint16
	for v, n := range counts {
		if n > 0 {
			used = append(used, uint16(v))
		}
	}
	sparse := levels{first: int(used[0]), count: len(used), values: used}
	saving, total := 0.0, 0.0
	for i := 1; i+1 < len(used); i++ {
		if span := used[i+1] - used[i-1]; span > 2 {
			saving += float64(counts[used[i]]) * math.Log2(float64(span)/2)
		}
		total += float64(counts[used[i]])
	}
	s := stream{Stream: entropy.NewWriter()}
	sparse.code(&s)
	if span := sparse.last() - sparse.first + 1; len(used) == span || len(used) > 2 && saving < 1.2*s.Position()+0.002*total {
		return levels{first: sparse.first, count: span}
	}
	return sparse
}

func countRows(counts []uint32, tiles []raster.Block, channel, stride int) {
	for _, t := range tiles {
		for y := 0; y < t.Height; y += stride {
			for _, v := range t.Row(channel, y) {
				counts[v]++
			}
		}
	}
}

// isDense reports whether nearly all values occur, and no common one beside a gap.
func isDense(counts []uint32) bool {
	unused, beside, total := 0, int64(0), int64(0)
	for v, n := range counts {
		total += int64(n)
		if n == 0 {
			unused++
			beside += int64(slices.Max(counts[max(v-1, 0):min(v+2, len(counts))]))
		}
	}
	return 4*unused < len(counts) && 2000*beside < total
}
