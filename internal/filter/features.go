package filter

import (
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/filter/kernel"
	"github.com/mdlz/mdlz/internal/filter/residual"
)

// A measure is what a feature takes of its neighbours.
type measure int

const (
	errorSize      measure = iota // log of the sum of |error|
	contrast                      // log of the sum of |position - the centre's|
	signedError                   // one error, over the local scale
	signedContrast                // one position less the centre's, over the local scale
	aboveBottom                   // log of the prediction's distance from the lowest position
	belowTop                      // and from the highest level
	localScale                    // log of the local scale itself
	echoVotes                     // how many neighbours agree with the echo
	echoOffset                    // the echo less the prediction, over the local scale
	echoDistance                  // log of its size
	echoDoubt                     // log of the doubt that the echo was chosen by
)

// A feature is one input of the network.
type feature struct {
	measure measure
	back    int // 0 for the plane itself, 1 or 2 for an earlier one
	taps    []offset
}

var (
	west, north, east, south = offset{-1, 0}, offset{0, -1}, offset{1, 0}, offset{0, 1}
	northWest, northEast     = offset{-1, -1}, offset{1, -1}
	farWest, farNorth        = offset{-2, 0}, offset{0, -2}

	// scaleTaps give the local scale, which the other features are relative to.
	scaleTaps = []offset{west, west, north, north, northWest, northEast, farWest, farNorth}
)

// one is 1.0 among the network's inputs and outputs.
const one = 256

// A sensor computes features for runs of lanes of one plane of a grid.
type sensor struct {
	grid      *grid
	features  []feature
	taps      [][]int32 // by feature, from the sample's own position
	centers   []int     // likewise, for the centre of an earlier plane
	scaleTaps []int32
	voters    []int32
	// guide and check lead from the plane's positions to its first and last reference's.
	guide, check int
	doubt, votes []int16
	lanes        *constantLanes
}

// constantLanes holds runs of the values that the kernels compare with.
type constantLanes struct {
	zero, bottom, top, typicalScale []int16
	floor                           uint16 // half a level, which keeps logarithms finite
}

func newConstantLanes(lanes int, a *residual.Alphabet) *constantLanes {
	run := func(v int16) []int16 { return slices.Repeat([]int16{v}, lanes) }
	return &constantLanes{run(0), run(math.MinInt16), run(a.Top()), run(int16(a.UnitBits+4) * one), 1 << max(a.UnitBits-1, 0)}
}

func newSensor(g *grid, n, references int, features []feature, lanes *constantLanes) *sensor {
	indices := func(field int, taps []offset) (list []int32) {
		for _, o := range taps {
			list = append(list, int32(field-g.positions(n)+g.index(o.x, o.y)))
		}
		return list
	}
	s := &sensor{grid: g, lanes: lanes, scaleTaps: indices(g.errors(n), scaleTaps)}
	s.voters = indices(g.positions(n), ownTaps[:kernel.EchoTaps])
	s.guide, s.check = g.positions(n-min(references, 1))-g.positions(n), g.positions(n-references)-g.positions(n)
	s.doubt, s.votes = make([]int16, len(lanes.zero)), make([]int16, len(lanes.zero))
	for _, f := range features {
		field := g.positions(n - f.back)
		s.centers = append(s.centers, field-g.positions(n))
		if f.measure == errorSize || f.measure == signedError {
			field = g.errors(n - f.back)
		}
		s.features, s.taps = append(s.features, f), append(s.taps, indices(field, f.taps))
	}
	return s
}

var sameLane = []int32{0}

// sense stores the local scale and the echo of the lanes that start at cell `at`,
// and their features in rows that lie stride apart.
func (s *sensor) sense(rows []int16, stride int, logScale, echo []int16, at int, predicted []int16) {
	cells, zero := s.grid.cells, s.lanes.zero
	kernel.LogDistance(logScale, cells, at, s.scaleTaps, zero, zero, s.lanes.floor)
	kernel.FindEcho(echo[:len(logScale)], s.doubt, s.votes, cells, at, s.voters, s.guide, s.check, predicted, s.lanes.top[0])
	for i, f := range s.features {
		row, taps := rows[i*stride:][:len(logScale)], s.taps[i]
		middle := predicted
		if f.back > 0 {
			middle = cells[at+s.centers[i]:]
		}
		switch f.measure {
		case echoVotes:
			copy(row, s.votes)
		case echoDoubt:
			kernel.LogDistance(row, s.doubt, 0, sameLane, zero, logScale, s.lanes.floor)
		case echoOffset:
			kernel.Normalize(row, echo, predicted, logScale)
		case echoDistance:
			kernel.LogDistance(row, echo, 0, sameLane, predicted, logScale, s.lanes.floor)
		case errorSize:
			kernel.LogDistance(row, cells, at, taps, zero, logScale, s.lanes.floor)
		case contrast:
			kernel.LogDistance(row, cells, at, taps, middle, logScale, s.lanes.floor)
		case signedError:
			kernel.Normalize(row, cells[at+int(taps[0]):], zero, logScale)
		case signedContrast:
			kernel.Normalize(row, cells[at+int(taps[0]):], middle, logScale)
		case aboveBottom:
			kernel.LogDistance(row, predicted, 0, sameLane, s.lanes.bottom, logScale, s.lanes.floor)
		case belowTop:
			kernel.LogDistance(row, predicted, 0, sameLane, s.lanes.top, logScale, s.lanes.floor)
		case localScale:
			copy(row, logScale)
			kernel.AddScaled(row, s.lanes.typicalScale, -1)
		}
	}
}
