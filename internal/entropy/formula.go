package entropy

import (
	"math"
	"math/bits"
)

// A Formula adds up the ideal codelength of a stream that adaptive models code,
// by the Krichevsky-Trofimov estimator in floating point. A nil Formula does nothing.
type Formula struct {
	Bits   float64
	counts map[question][2]float64
}

// A question is one of the binary decisions that an adaptive model makes.
type question struct {
	model any
	name  string
	index int
}

// Plain charges for n equally likely bits.
func (f *Formula) Plain(n int) {
	if f != nil {
		f.Bits += float64(n)
	}
}

// Flag charges for a flag. The model is any pointer that tells it from others.
func (f *Formula) Flag(model any, set bool) {
	if f != nil {
		f.answer(question{model: model}, set)
	}
}

// Number charges for a value as arith.Number spells it.
func (f *Formula) Number(model any, v int64, signed bool) {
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
		f.Plain(length - 2)
	}
	if signed && v != 0 {
		f.answer(question{model, "negative", 0}, v < 0)
	}
}

func (f *Formula) answer(q question, yes bool) {
	if f.counts == nil {
		f.counts = map[question][2]float64{}
	}
	counts := f.counts[q]
	f.Bits -= math.Log2((counts[ToBit(yes)] + 0.5) / (counts[0] + counts[1] + 1))
	counts[ToBit(yes)]++
	f.counts[q] = counts
}
