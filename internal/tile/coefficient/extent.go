package coefficient

import (
	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/tile/coefficient/wavefront"
)

// The last extent, seen from a diagonal, is one of extentStates.
const extentReach, extentStates = 3, 8

// extents is a Markov model of the coarse support of a wave: whether each diagonal is
// coded, given how far the last wave went.
type extents struct {
	last int
	goes [wavefront.MaxExtent][extentStates]arith.Bit
}

// startComponent lets the later components share their counts.
func (e *extents) startComponent(c int) {
	if e.last = 0; c < 2 {
		*e = extents{}
	}
}

func extentState(last, diagonal int) int {
	return min(max(last-diagonal+extentReach, 0), extentStates-1)
}

func (e *extents) code(s entropy.Stream, extent int) int {
	d := 0
	for d < wavefront.MaxExtent && s.Flag(d < extent, &e.goes[d][extentState(e.last, d)]) {
		d++
	}
	e.last = d
	return d
}
