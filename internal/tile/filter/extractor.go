package filter

import (
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
	"github.com/mdlz/mdlz/internal/tile/filter/residual"
)

// An extractor computes features for runs of lanes of one plane of a grid. Its taps and
// centres are distances from a sample's own position.
type extractor struct {
	grid      *grid
	scaleTaps []int32
	echoTaps  []int32
	// centers lead to the sample's place in the plane itself and in each reference.
	centers      []int
	doubt, votes []int16
	lanes        *constantLanes

	// The signed features are computed together: the errors, and each plane's contrasts.
	errors    signedFeatures
	contrasts [1 + maxReferences]signedFeatures
	others    []placedFeature
}

type signedFeatures struct{ rows, taps []int32 }

type placedFeature struct {
	measure measure
	back    int
	row     []int32 // the one index at which its row starts
	taps    []int32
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

// newExtractor returns an extractor for the plane coded n-th, that stores features in rows
// which lie stride apart.
func newExtractor(g *grid, n, references int, features []feature, stride int, lanes *constantLanes) *extractor {
	indices := func(field int, taps []offset) (list []int32) {
		for _, o := range taps {
			list = append(list, int32(field-g.positions(n)+g.index(o.x, o.y)))
		}
		return list
	}
	s := &extractor{
		grid: g, lanes: lanes, doubt: make([]int16, len(lanes.zero)), votes: make([]int16, len(lanes.zero)),
		scaleTaps: indices(g.errors(n), scaleTaps), echoTaps: indices(g.positions(n), ownTaps[:kernel.EchoTaps]),
	}
	for back := range references + 1 {
		s.centers = append(s.centers, g.positions(n-back)-g.positions(n))
	}
	for i, f := range features {
		field, signed := g.positions(n-f.back), &s.contrasts[f.back]
		if f.measure == errorSize || f.measure == signedError {
			field, signed = g.errors(n-f.back), &s.errors
		}
		row, taps := int32(i*stride), indices(field, f.taps)
		if f.measure == signedError || f.measure == signedContrast {
			signed.rows, signed.taps = append(signed.rows, row), append(signed.taps, taps...)
		} else {
			s.others = append(s.others, placedFeature{f.measure, f.back, []int32{row}, taps})
		}
	}
	return s
}

var sameLane = []int32{0}

// extract stores the features, local scale and echo of the lanes that start at cell `at`.
func (s *extractor) extract(rows, logScale, echo []int16, at int, predicted []int16) {
	cells, zero, floor, references := s.grid.cells, s.lanes.zero, s.lanes.floor, len(s.centers)-1
	kernel.LogDistance(logScale, cells, at, s.scaleTaps, zero, zero, floor)
	kernel.FindEcho(echo[:len(logScale)], s.doubt, s.votes, cells, at, s.echoTaps,
		s.centers[min(references, 1)], s.centers[references], predicted, s.lanes.top[0])
	middles := [1 + maxReferences][]int16{predicted}
	s.errors.extract(rows, cells, at, zero, logScale)
	for back, center := range s.centers {
		if back > 0 {
			middles[back] = cells[at+center:]
		}
		s.contrasts[back].extract(rows, cells, at, middles[back], logScale)
	}
	for i := range s.others {
		f := &s.others[i]
		row := rows[f.row[0]:][:len(logScale)]
		switch f.measure {
		case errorSize:
			kernel.LogDistance(row, cells, at, f.taps, zero, logScale, floor)
		case contrast:
			kernel.LogDistance(row, cells, at, f.taps, middles[f.back], logScale, floor)
		case aboveBottom:
			kernel.LogDistance(row, predicted, 0, sameLane, s.lanes.bottom, logScale, floor)
		case belowTop:
			kernel.LogDistance(row, predicted, 0, sameLane, s.lanes.top, logScale, floor)
		case localScale:
			copy(row, logScale)
			kernel.AddScaled(row, s.lanes.typicalScale, -1)
		case echoVotes:
			copy(row, s.votes)
		case echoOffset:
			kernel.Normalize(rows, f.row, echo, 0, sameLane, predicted, logScale)
		case echoDistance:
			kernel.LogDistance(row, echo, 0, sameLane, predicted, logScale, floor)
		case echoDoubt:
			kernel.LogDistance(row, s.doubt, 0, sameLane, zero, logScale, floor)
		}
	}
}

func (f *signedFeatures) extract(rows, cells []int16, at int, from, logScale []int16) {
	if len(f.taps) > 0 {
		kernel.Normalize(rows, f.rows, cells, at, f.taps, from, logScale)
	}
}
