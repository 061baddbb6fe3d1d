// Package residual codes a plane's samples, given for each a predicted position,
// a scale and a tail shape. spec/filter.md defines it under "Levels",
// "Distributions" and "The sample stream", and spec/moeg-filter.md under "Curves"
// and "Colours seen so far".
package residual

import (
	"math/bits"

	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

// MaxPositions is the length of the axis on which predictions are made.
const MaxPositions = 1 << 16

// NominalWidth is the width of an ordinary level in an alphabet of uneven ones.
const NominalWidth = 1 << nominalBits

const nominalBits = 4

// An Alphabet lays a plane's levels side by side on the axis of positions.
type Alphabet struct {
	// Centers holds each level's position, less kernel.PositionBias.
	Centers []int16
	// UnitBits is log2 of the positions in an ordinary level.
	UnitBits int

	family           *Family
	axis             kernel.Axis
	levelAt, valueAt []uint16 // by run of 1<<axis.Stretch positions
}

// NewAlphabet returns the alphabet whose levels stand for values. Their widths sum to at most
// MaxPositions; nil makes them equal. Its samples are coded by the family's shapes.
func NewAlphabet(values, widths []uint16, family *Family) *Alphabet {
	count := len(values)
	a := &Alphabet{Centers: make([]int16, count), levelAt: make([]uint16, 0, count), family: family}
	width := func(int) int32 { return 1 }
	if widths != nil {
		width, a.UnitBits = func(level int) int32 { return int32(widths[level]) }, nominalBits
	}
	for level := range count {
		for range width(level) {
			a.levelAt, a.valueAt = append(a.levelAt, uint16(level)), append(a.valueAt, values[level])
		}
	}
	stretch := min(6-a.UnitBits, 16-bits.Len(uint(len(a.levelAt)-1)))
	a.UnitBits, a.axis.Stretch = a.UnitBits+stretch, int32(stretch)
	for level := range count {
		span := width(level) << stretch
		a.Centers[level] = kernel.Center(a.axis.Total, span)
		for i := int32(0); widths != nil && i < width(level); i++ {
			a.axis.Spans = append(a.axis.Spans, uint32(span<<16|a.axis.Total))
		}
		a.axis.Total += span
	}
	if widths != nil {
		a.axis.Spans = append(a.axis.Spans, 0)
	}
	a.axis.Floor = floorMass / a.axis.Total
	return a
}

// Top returns the biased position of the highest level.
func (a *Alphabet) Top() int16 { return a.Centers[len(a.Centers)-1] }

// Level returns the level that covers a biased position.
func (a *Alphabet) Level(position int16) int {
	return int(a.levelAt[(int(position)+kernel.PositionBias)>>(a.axis.Stretch&15)])
}

// Values stores the sample value for each biased position.
func (a *Alphabet) Values(dst []uint16, positions []int16) {
	values, stretch := a.valueAt, a.axis.Stretch&15
	if whole := len(dst) &^ (kernel.Lanes - 1); whole > 0 && int(values[len(values)-1]-values[0]) == len(values)-1 && a.axis.Spans == nil {
		kernel.Levels(dst[:whole], positions, stretch, values[0])
		dst, positions = dst[whole:], positions[whole:]
	}
	for i, position := range positions[:len(dst)] {
		dst[i] = values[uint(int(position)+kernel.PositionBias)>>stretch]
	}
}

// prepare returns the distributions of a run of lanes, reusing the memory of blocks.
func (a *Alphabet) prepare(blocks []kernel.Block, lanes int, o *kernel.Outputs) []kernel.Block {
	count := (lanes + kernel.BlockLanes - 1) / kernel.BlockLanes
	if cap(blocks) < count+3 {
		blocks = make([]kernel.Block, 2*count+3)
	}
	kernel.Prepare(blocks[:count], o, int32(a.UnitBits)<<8)
	return blocks[:count]
}
