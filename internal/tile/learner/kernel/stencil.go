package kernel

import "math/bits"

// A Stencil takes differences between elements at fixed distances from a place in a slice.
type Stencil struct {
	// pairs count from the furthest element back, which is behind the place.
	pairs        [][2]uint32
	behind, span int
}

// NewStencil returns the stencil that subtracts the element at each difference's
// second distance from that at its first. There must be at least one.
func NewStencil(differences [][2]int) Stencil {
	var s Stencil
	for _, d := range differences {
		s.behind = max(s.behind, -d[0], -d[1])
	}
	for _, d := range differences {
		s.pairs = append(s.pairs, [2]uint32{uint32(s.behind + d[0]), uint32(s.behind + d[1])})
		s.span = max(s.span, s.behind+max(d[0], d[1])+1)
	}
	return s
}

// Len returns the number of differences.
func (s *Stencil) Len() int { return len(s.pairs) }

// Apply sets the start of dst to the differences round values[at].
func (s *Stencil) Apply(dst, values []int32, at int) {
	fastest.subtract(dst[:len(s.pairs)], values[at-s.behind:][:s.span], s.pairs)
}

func subtract(dst, values []int32, pairs [][2]uint32) {
	for i, p := range pairs {
		dst[i] = values[p[0]] - values[p[1]]
	}
}

// divisor returns a shift and a factor that divide by a scale above zero: v/scale is
// about (v >> shift)·inverse/2^24. The shift leaves the scale ten bits.
func divisor(scale int32) (shift, inverse int32) {
	shift = int32(max(bits.Len32(uint32(scale))-10, 0))
	return shift, 1 << 24 / (scale >> shift)
}

// MaxRatio is what Compand makes of the largest ratios, or one more.
const MaxRatio = 1152

// Compand sets dst to the values over a scale of at least 32, in about 256ths. Large
// ratios are squeezed, so that an edge does not swamp the other inputs of a network.
func Compand(dst []int16, values []int32, scale int32) {
	shift, inverse := divisor(scale)
	fastest.compand(dst, values[:len(dst)], shift, inverse)
}

// compand has slope 1 up to a ratio of 1, and less from 1, 4 and 16 on, up to 32.
func compand(dst []int16, values []int32, shift, inverse int32) {
	limit := 1 << 29 / inverse
	for i, v := range values {
		u := clamp(v>>(shift&31), limit) * inverse >> 16
		dst[i] = int16((16*clamp(u, 256) + 12*clamp(u, 1024) + 3*clamp(u, 4096) + u) >> 5)
	}
}
