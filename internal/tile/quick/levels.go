package quick

import (
	"math"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/entropy"
)

// levels are the sample values that a channel uses. Samples are coded by their
// place in that list.
type levels struct {
	first, count int
	// values lists them in ascending order, unless they are consecutive.
	values []uint16
}

func (l levels) value(level int) int {
	if l.values == nil {
		return l.first + level
	}
	return int(l.values[level])
}

func (l levels) last() int { return l.value(l.count - 1) }

// base is what a field holds for level 0. Filters follow any shift of the samples,
// so consecutive values are used as they are if they fit.
func (l levels) base() int {
	if l.direct() {
		return l.first
	}
	return math.MinInt16
}

func (l levels) direct() bool { return l.values == nil && l.last() <= math.MaxInt16 }

func (l *levels) code(s *stream) {
	l.first = s.bits(l.first, 16)
	l.count = s.bits(l.count-1, 16) + 1
	if s.bits(entropy.ToBit(l.values != nil), 1) == 1 {
		l.codeGaps(s)
	}
	s.require(l.last() <= math.MaxUint16, "a level")
}

func (l *levels) codeGaps(s *stream) {
	if s.Reading() {
		l.values = append(make([]uint16, 0, l.count), uint16(l.first))[:l.count]
	}
	var same arith.Bit
	var skipped arith.Number
	for i, gap := 1, 1; i < l.count && s.err == nil; i++ {
		previous := int(l.values[i-1])
		if next := int(l.values[i]) - previous; !s.flag(next == gap, &same) {
			gap = s.unsigned(next-1, math.MaxUint16, &skipped, "a gap between levels") + 1
		}
		s.require(previous+gap <= math.MaxUint16, "a level")
		l.values[i] = uint16(previous + gap)
	}
}

// restore turns what a field held into sample values. A tile that failed has
// other numbers too.
func (l levels) restore(row []uint16) {
	last := uint16(l.count - 1)
	for x, v := range row {
		row[x] = uint16(l.value(int(min(v^1<<15, last))))
	}
}

// inverse returns what a field holds for each sample value up to the last.
func (l levels) inverse() []int16 {
	cells := make([]int16, l.last()+1)
	for level := range l.count {
		cells[l.value(level)] = int16(l.base() + level)
	}
	return cells
}
