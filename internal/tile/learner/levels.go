package learner

import (
	"math"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
)

// levels lists the values that a channel may take, ascending. A sample is coded as
// its index in the list, its level.
type levels []uint16

// chooseLevels returns the values that a channel uses if leaving out the others
// pays, and otherwise all from the least to the greatest.
func chooseLevels(channel raster.Block) levels {
	counts := make([]int, channel.MaxValue()+1)
	for y := range channel.Height {
		for _, v := range channel.Row(0, y) {
			counts[v]++
		}
	}
	var used, all levels
	for v, count := range counts {
		if count > 0 {
			used = append(used, uint16(v))
		}
	}
	for v := int(used[0]); v <= int(used[len(used)-1]); v++ {
		all = append(all, uint16(v))
	}
	// A level takes over the probability of half the gap on each side.
	saving := 0.0
	for i := 1; i < len(used)-1; i++ {
		saving += float64(counts[used[i]]) * math.Log2(float64(used[i+1]-used[i-1])/2)
	}
	trial := entropy.NewWriter()
	_, _ = used.code(trial, channel.Depth) // which fails only in reading
	if len(used) > 2 && saving < 1.5*trial.Position()+float64(channel.Width*channel.Height)/256 {
		return all
	}
	return used
}

// code writes l or reads a list. Gaps tend to repeat, so each is first said to be the last or not.
func (l levels) code(s entropy.Stream, depth int) (levels, error) {
	var repeats arith.Bit
	var gaps arith.Number
	if s.Reading() {
		l = make(levels, s.Bits(0, depth)+1)
	} else {
		s.Bits(len(l)-1, depth)
	}
	l[0] = uint16(s.Bits(int(l[0]), depth))
	skipped := uint32(0)
	for i := 1; i < len(l); i++ {
		if next := uint32(l[i] - l[i-1] - 1); !s.Flag(next == skipped, &repeats) {
			skipped = s.Unsigned(next, &gaps)
		}
		value := int64(l[i-1]) + 1 + int64(skipped)
		if value >= 1<<depth {
			return nil, fault.Invalid("a learner layer lists the value %d, which has over %d bits", value, depth)
		}
		l[i] = uint16(value)
	}
	return l, nil
}

// indices returns the level of each value that has one.
func (l levels) indices() []uint16 {
	indices := make([]uint16, int(l[len(l)-1])+1)
	for level, value := range l {
		indices[value] = uint16(level)
	}
	return indices
}
