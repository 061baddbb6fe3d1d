package reference

import (
	"cmp"
	"sync"
)

func init() {
	models[5] = model{pixelKind, filterEdition{curves: moegCurves, mostStates: 32, newCodeReader: newMOEGCodeReader, hasFlag: true}.decode}
	dictionaryRules[5] = checkFilterDictionary
}

// Codes

type moegCodeReader struct {
	s       *stream
	atoms   int
	rung    [5]int64
	support [64][8]counts
	sign    [64][7]counts
}

func newMOEGCodeReader(s *stream, atoms int) nextCode {
	r := &moegCodeReader{s: s, atoms: atoms}
	if atoms > 0 {
		for i := range r.rung {
			r.rung[i] = s.bits(5)
		}
	}
	return r.read
}

func (r *moegCodeReader) decide(c *counts) int64 { return c.decodeHalvingAt(r.s, 32768) }

func (r *moegCodeReader) read(left, top, corner code) (c code) {
	var used []int64
	for k := range int64(r.atoms) {
		if r.decide(&r.support[k][one(left[k] != 0)+2*one(top[k] != 0)+4*one(corner[k] != 0)]) == 1 {
			used = append(used, k)
		}
	}
	for _, k := range used {
		lean := 3 + cmp.Compare(left[k], 0) + cmp.Compare(top[k], 0) + cmp.Compare(corner[k], 0)
		s := 1 - 2*r.decide(&r.sign[k*one(lean == 3)][lean])
		strength := max(s*left[k], s*top[k], 0)
		guess := max(strength, 1)
		context := one(strength > 0) * (1 + one(strength > 1) + 2*one(left[k] == top[k]))
		distance := moeFamily.value(r.s, r.rung[context])
		if 0 < distance && distance < guess && r.s.bits(1) == 1 {
			distance = -distance
		}
		c[k] = s * inRange(guess+distance, 1, 15, "a coefficient's magnitude")
	}
	return c
}

// Curves

var moegCurves = sync.OnceValue(func() (knots [][]int64) {
	kappa := []int64{256 * 307, 256 * 658, 256 * 1098, 256 * 1656, 256 * 3328, 256 * 9370, infiniteKappa, infiniteKappa}
	theta := []int64{226, 192, 178, 170, 158, 146, 125, 84}
	sigma := []int64{133, 156, 169, 177, 184, 195, 210, 233}
	for curve := range kappa {
		c := moegCurve(kappa[curve], 256*theta[curve], 256*sigma[curve], 4096, 512)
		var sum [513]int64
		for i := range sum {
			sum[i] = c[0] - c[i]
		}
		knots = append(knots, knotsOf(sum))
	}
	return knots
})
