package graphic

import "math/bits"

// hash folds v into h.
func hash(h, v uint32) uint32 {
	h = (h + v + 1) * 0x9e3779b1
	return h ^ h>>15
}

func hash2(a, b uint32) uint32    { return hash(hash(0, a), b) }
func hash3(a, b, c uint32) uint32 { return hash(hash2(a, b), c) }

// octave is the bit length of v, which is not negative.
func octave(v int32) int { return bits.Len32(uint32(v)) }

// magnitude is a logarithm with two steps an octave: 0, 1, 2, 3, 4, 4, 5, 5, 6...
func magnitude(v int32) int {
	if v < 4 {
		return int(v)
	}
	n := octave(v)
	return 2*n - 2 + int(v>>(uint(n-2)&31)&1)
}

func abs(v int32) int32 { return max(v, -v) }

func flag(b bool) int {
	if b {
		return 1
	}
	return 0
}
