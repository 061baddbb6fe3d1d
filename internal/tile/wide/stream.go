package wide

import (
	"math/bits"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/fault"
)

// A stream adds 64-bit fields and range checks to an entropy.Stream.
type stream struct {
	entropy.Stream
	err error
}

// long codes the low n bits of v, up to 64, high bits first.
func (s *stream) long(v uint64, n int) (out uint64) {
	for n > 0 {
		step := min(n, 16)
		n -= step
		out = out<<step | uint64(s.Bits(int(v>>n&(1<<step-1)), step))
	}
	return out
}

// field codes a number from 0 to most in as many bits as most has.
func (s *stream) field(v, most int, what string) int {
	v = s.Bits(v, bits.Len(uint(most)))
	s.require(v <= most, what)
	return min(v, most)
}

// sized codes a number as its bit length, given a guess of that, and the bits
// after its first.
func (s *stream) sized(v uint64, guess int, model *arith.Number) uint64 {
	length := int64(guess) + int64(s.Signed(int32(bits.Len64(v)-guess), model))
	if s.require(0 <= length && length <= 64, "a bit length"); length < 1 || length > 64 {
		return 0
	}
	return 1<<(length-1) | s.long(v, int(length-1))
}

func (s *stream) require(ok bool, what string) {
	if !ok && s.err == nil {
		s.err = fault.Invalid("wide model: %s is out of range", what)
	}
}

func zigzag(v int64) uint64   { return uint64(v<<1 ^ v>>63) }
func unzigzag(u uint64) int64 { return int64(u>>1) ^ -int64(u&1) }
