package model

import (
	"math"

	"github.com/mdlz/mdlz/arith"
	"gonum.org/v1/gonum/stat/combin"
)

// A Support lists the atoms that a patch uses, in increasing order.
type Support []int

// Enumerative is the code that gives a support's size, then which of the
// equally likely supports of that size it is. Atoms must be below 65536.
type Enumerative struct {
	Atoms int
}

// Bits returns log2(p+1) + log2 C(p,γ), for p atoms and a support of size γ.
func (m Enumerative) Bits(size int) float64 {
	p := float64(m.Atoms)
	return (math.Log(p+1) + combin.LogGeneralizedBinomial(p, float64(size))) / math.Ln2
}

// Encode codes a support.
func (m Enumerative) Encode(e *arith.Encoder, s Support) {
	e.Encode(uint32(len(s)), 1, uint32(m.Atoms+1))
	for atom := 0; len(s) > 0 && len(s) < m.Atoms-atom; atom++ {
		chance := m.chance(atom, len(s))
		e.EncodeBit(s.take(atom), chance)
	}
}

// Decode appends the next support to dst.
func (m Enumerative) Decode(d *arith.Decoder, dst Support) Support {
	size := d.Target(uint32(m.Atoms + 1))
	d.Consume(size, 1)
	for atom, left := 0, int(size); left > 0; atom++ {
		if left == m.Atoms-atom || d.DecodeBit(m.chance(atom, left)) == 1 {
			dst = append(dst, atom)
			left--
		}
	}
	return dst
}

// chance is (non-zeros left)/(atoms left) in 65536ths. Over a support these
// multiply to 1/C(p,γ), with no need for big integers.
func (m Enumerative) chance(atom, left int) uint16 {
	return uint16(uint32(left) << 16 / uint32(m.Atoms-atom))
}

// take returns 1 and drops the first atom of s if it is the one given.
func (s *Support) take(atom int) int {
	if len(*s) == 0 || (*s)[0] != atom {
		return 0
	}
	*s = (*s)[1:]
	return 1
}
