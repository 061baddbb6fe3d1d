package filter

import (
	"math"
	"math/bits"
)

// A formula adds up a dictionary's ideal codelength, by the Krichevsky-Trofimov
// estimator in floating point. A nil formula does nothing.
type formula struct {
	bits   float64
	counts map[question][2]float64
}

// A question is one of the binary decisions that an adaptive model makes.
type question struct {
	model any
	name  string
	index int
}

func (f *formula) plain(n int) {
	if f != nil {
		f.bits += float64(n)
	}
}

func (f *formula) answer(q question, yes bool) {
	if f != nil {
		counts := f.counts[q]
		f.bits -= math.Log2((counts[toBit(yes)] + 0.5) / (counts[0] + counts[1] + 1))
		counts[toBit(yes)]++
		f.counts[q] = counts
	}
}

// number charges for a value as arith.Number spells it.
func (f *formula) number(model any, v int64, signed bool) {
	if f == nil {
		return
	}
	size := uint64(max(v, -v))
	length := bits.Len64(size)
	for i := range length + 1 {
		f.answer(question{model, "longer", i}, i < length)
	}
	if length >= 2 {
		f.answer(question{model, "second", length}, size>>(length-2)&1 == 1)
		f.plain(length - 2)
	}
	if signed && v != 0 {
		f.answer(question{model, "negative", 0}, v < 0)
	}
}

func idealBits(stored []byte) float64 {
	s := newReader(stored)
	s.formula = &formula{counts: map[question][2]float64{}}
	new(dictionary).code(s)
	return s.formula.bits
}
