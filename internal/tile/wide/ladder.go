package wide

import "math/bits"

// A ladder divides magnitudes into rungs, as a float with a short fraction would:
// the lowest 2^(keep+1) rungs are equally wide, and from there the width doubles
// every 2^keep rungs. So it can be linear, logarithmic or each in turn.
type ladder struct {
	form
	// knee sets the width of the low rungs. For an integer that is 2^knee, and for
	// a float 2^−keep of the least number whose exponent field is knee + 1.
	knee, keep int
}

// maxKeep keeps a rung's number far within 64 bits.
const maxKeep = 40

func (l ladder) limits() (knee, keep int) {
	if l.fraction > 0 {
		return 2*l.bias() - 1, min(l.fraction, maxKeep)
	}
	return l.bits - 1, maxKeep
}

// rung returns the number of the rung that a key is on. Negative keys mirror the others.
func (l ladder) rung(key int64) int64 {
	m := magnitude(key)
	if l.fraction == 0 {
		m >>= l.knee
		octave := max(bits.Len64(m)-l.keep-1, 0)
		return withSign(uint64(octave)<<l.keep+m>>octave, key)
	}
	octave := max(int(m>>l.fraction), 1) - 1
	significand := m - uint64(octave)<<l.fraction
	return withSign(uint64(max(octave-l.knee, 0))<<l.keep+significand>>(l.fraction-l.keep+max(l.knee-octave, 0)), key)
}

// start returns the least magnitude on a rung that is not negative, and how many
// low bits the magnitudes on it take. A float's rung 0 may have more: see lowOctaves.
func (l ladder) start(rung uint64) (least uint64, free int) {
	octave := max(int(rung>>l.keep), 1) - 1
	significand := rung - uint64(octave)<<l.keep
	if l.fraction == 0 {
		return significand << (octave + l.knee), octave + l.knee
	}
	// Below the knee a significand lacks its leading bit, and is shifted up to get it.
	shift := min(l.keep+1-bits.Len64(significand), l.knee)
	if free = l.fraction - l.keep + shift; rung == 0 {
		return 0, min(l.fraction-l.keep+l.knee, l.fraction)
	}
	return uint64(octave+l.knee-shift)<<l.fraction + significand<<free, free
}

// lowOctaves returns the highest exponent field on rung 0, which for a float runs
// all the way down to zero.
func (l ladder) lowOctaves() int {
	if l.fraction == 0 {
		return 0
	}
	return max(l.knee-l.keep, 0)
}
