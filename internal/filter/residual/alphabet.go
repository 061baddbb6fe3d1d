// Package residual codes a plane's samples, given for each a predicted position,
// a scale and a tail shape. spec/filter.md defines it under "Levels",
// "Distributions" and "The sample stream".
package residual

import "math/bits"

// Positions are 16-bit; stored less positionBias, they fit an int16.
const (
	MaxPositions = 1 << 16
	positionBias = 1 << 15
)

// NominalWidth is the width of an ordinary level in an alphabet of uneven ones.
const NominalWidth = 16

// An Alphabet lays a plane's levels side by side on the axis of positions, in
// which predictions are made.
type Alphabet struct {
	// Centers holds each level's biased position.
	Centers []int16
	// UnitBits is log2 of the positions in an ordinary level.
	UnitBits int

	edges   []int32 // each level's lower edge, in 256ths of a position
	levelAt []uint16
	shift   int // from 256ths of a position to an index of levelAt
	floor   uint32
}

// NewAlphabet returns an alphabet of count levels. Their widths sum to at most
// MaxPositions; nil makes them equal.
func NewAlphabet(count int, widths []uint16) *Alphabet {
	a := &Alphabet{Centers: make([]int16, count), edges: make([]int32, count+1), floor: floorMass / uint32(count)}
	a.levelAt = make([]uint16, 0, count)
	width := func(level int) int {
		if widths == nil {
			return 1
		}
		return int(widths[level])
	}
	for level := range count {
		for range width(level) {
			a.levelAt = append(a.levelAt, uint16(level))
		}
	}
	nominalBits := 0
	if widths != nil {
		nominalBits = bits.Len(NominalWidth - 1)
	}
	stretch := min(6-nominalBits, 16-bits.Len(uint(len(a.levelAt)-1)))
	a.UnitBits, a.shift = stretch+nominalBits, stretch+8
	edge := 0
	for level := range count {
		span := width(level) << stretch
		a.Centers[level] = int16(edge + span>>1 - positionBias)
		edge += span
		a.edges[level+1] = int32(edge << 8)
		if stretch == 0 {
			a.edges[level+1] -= 128
		}
	}
	return a
}

// Top returns the biased position of the highest level.
func (a *Alphabet) Top() int16 { return a.Centers[len(a.Centers)-1] }

// Level returns the level that covers a biased position, or the nearest one.
func (a *Alphabet) Level(position int16) int {
	return a.levelNear(int64(int32(position)+positionBias) << 8)
}

func (a *Alphabet) levelNear(position256 int64) int {
	return int(a.levelAt[min(max(position256>>(a.shift&63), 0), int64(len(a.levelAt)-1))])
}

// Edges returns where a level starts and ends, as biased positions. The ends of
// the alphabet are open, and are returned as far away.
func (a *Alphabet) Edges(level int) (low, high float32) {
	const far = 1e9
	low, high = -far, far
	if level > 0 {
		low = float32(a.edges[level])/256 - positionBias
	}
	if level+1 < len(a.Centers) {
		high = float32(a.edges[level+1])/256 - positionBias
	}
	return low, high
}
