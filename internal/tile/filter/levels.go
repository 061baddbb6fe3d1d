package filter

import (
	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/tile/filter/residual"
)

// levels lists the sample values that a channel uses.
type levels struct {
	values []uint16 // ascending
	// widths, if not nil, gives each level's share of the axis of positions. A tone
	// curve applied to integers merges some levels, and those are wider.
	widths []uint16
}

func allLevels(depth int) levels { return levelRange(0, 1<<depth-1) }

func levelRange(first, last int) levels {
	values := make([]uint16, last-first+1)
	for i := range values {
		values[i] = uint16(first + i)
	}
	return levels{values: values}
}

func (l *levels) code(s *stream) {
	l.values = resize(l.values, s.bits(len(l.values)-1, 16)+1)
	l.values[0] = uint16(s.bits(int(l.values[0]), 16))
	var same arith.Bit
	var skipped arith.Number
	gap := 1
	for i := 1; i < len(l.values) && s.err == nil; i++ {
		previous := int(l.values[i-1])
		if next := int(l.values[i]) - previous; !s.adaptiveFlag(next == gap, &same) {
			gap = s.unsigned(next-1, 0xffff, &skipped, "a gap between levels") + 1
		}
		l.values[i] = uint16(s.within(previous+gap, 0, 0xffff, "a level"))
	}
	if s.flag(l.widths != nil) {
		l.codeWidths(s)
	}
}

func (l *levels) codeWidths(s *stream) {
	l.widths = resize(l.widths, len(l.values))
	var model arith.Number
	total := 0
	for i, width := range l.widths {
		change := s.signed(int32(width)-residual.NominalWidth, &model)
		l.widths[i] = uint16(s.within(int(change), 1-residual.NominalWidth, 255, "a level's width") + residual.NominalWidth)
		total += int(l.widths[i])
	}
	s.require(total <= residual.MaxPositions, "the levels' total width")
}
