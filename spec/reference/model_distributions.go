package reference

import (
	"math/bits"
	"slices"
)

// infiniteKappa stands for a kappa of ∞.
const infiniteKappa = -1

// fixedLog2 is log2 of distributions.md.
func fixedLog2(v int64) int64 {
	r := bitLen(v) - 1
	m := uint64(v) << (63 - r) >> 32
	for range 32 {
		m = (m * m) >> 31
		r *= 2
		if m >= 1<<32 {
			r, m = r+1, m>>1
		}
	}
	return r
}

func decay(x int64) int64 {
	if x >= 24<<24 {
		return 0
	}
	y := 1<<64 - 1 - uint64(x<<20)
	for range 20 {
		y, _ = bits.Mul64(y, y)
	}
	return int64(y >> 32)
}

// moeTail is tail.
func moeTail(t, kappa, theta int64) int64 {
	if kappa == infiniteKappa {
		return decay((t << 24) / theta)
	}
	beta := kappa * theta
	octaves := fixedLog2(beta+t<<16) - fixedLog2(beta)
	return decay((((kappa * octaves) >> 24) * 45426) >> 16)
}

// moegCurve is curve.
func moegCurve(kappa, theta, sigma, step, n int64) []int64 {
	c := make([]int64, n+1)
	for i := range n + 1 {
		c[i] = moeTail(i*step, kappa, theta)
	}
	d := (sigma << 8) / step
	for range (d*d + 1<<14) >> 15 {
		old := slices.Clone(c)
		for i := int64(1); i < n; i++ {
			c[i] = (old[i-1] + 2*old[i] + old[i+1] + 2) >> 2
		}
	}
	return c
}
