package reference

import (
	"sync"

	"github.com/mdlz/mdlz/spec/coefficient"
)

// The distribution of a coefficient, in coefficient.md.

const (
	allSlots   = 1 << 22
	escapeSlot = allSlots - 2
)

// coefficientTails is tail. A drop is the difference of two neighbours.
var coefficientTails = sync.OnceValue(func() (tail [16][]int64) {
	for shape := range int64(16) {
		t := []int64{1<<21 - 1}
		for n := range int64(256) {
			t = append(t, t[n]-(t[n]*u16At(coefficient.Curves, 256*shape+n))>>10)
		}
		tail[shape] = t
	}
	return tail
})

type coefficientCurve struct {
	mean, exponent, mantissa, shape, zone, shift int64
}

func newCoefficientCurve(out []int64, predictions [8]int64) coefficientCurve {
	var sum int64
	for j, p := range predictions {
		sum += within(out[j]>>10, 8191) * p
	}
	s := clamp(out[8]>>14+512, 0, 1920)
	exponent := (s + 127) >> 7
	r := 128*exponent - s
	return coefficientCurve{
		mean:     sum >> 7,
		exponent: exponent,
		mantissa: 128 + r - (11*r*(128-r))>>12,
		shape:    clamp(out[9]>>19+8, 0, 15),
		zone:     clamp(out[10]>>15, -112, 512),
		shift:    within(out[11]>>10, 8192),
	}
}

func (c coefficientCurve) below(n int64) int64 {
	edge := 256*n - 128 + timesSign(c.zone, n-1)
	z := (within(edge-c.mean, 1<<22)*c.mantissa)>>c.exponent - c.shift
	place := linearLog(min(abs(z)+2048, 1<<19-1), 18) - 11<<18
	tail := coefficientTails()[c.shape][place>>13:]
	t := tail[0] - ((tail[0]-tail[1])*(place&8191))>>13
	if z < 0 {
		return t
	}
	return escapeSlot - t
}

// find returns the value that has a slot.
func (c coefficientCurve) find(slot int64) int64 {
	low, high := int64(-32768), int64(32768)
	must(c.below(low) <= slot && slot < c.below(high), "a slot that a value has")
	for high-low > 1 {
		if middle := (low + high) >> 1; c.below(middle) <= slot {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
