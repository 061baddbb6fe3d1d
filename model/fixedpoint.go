package model

import (
	"math"
	"math/bits"
)

// decay returns exp(−x/2^24) in units of 1/certain, as (1 − x/2^44)^(2^20).
func decay(x uint64) uint64 {
	if x >= 24<<24 {
		return 0
	}
	y := math.MaxUint64 - x<<20
	for range 20 {
		y, _ = bits.Mul64(y, y)
	}
	return y >> 32
}

// log2 returns 2^32·log2(v) for v > 0. Squaring the mantissa doubles its
// logarithm, which brings the next bit of it before the point.
func log2(v uint64) uint64 {
	log := uint64(bits.Len64(v) - 1)
	mantissa := v << (63 - log) >> 32
	for range 32 {
		mantissa = mantissa * mantissa >> 31
		bit := mantissa >> 32
		log, mantissa = 2*log+bit, mantissa>>(bit&1)
	}
	return log
}
