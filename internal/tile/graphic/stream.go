package graphic

import (
	"math"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/tile"
)

// A stream writes or reads decisions, and keeps the account of a trace.
type stream struct {
	entropy.Stream
	trace *tile.Trace
	// unbilled is the ideal cost of what was read since the last call of bill.
	unbilled float64
}

func (s *stream) encoding() bool { return !s.Reading() }

// bit calls the range coder itself, as Stream.Bit is too large to be inlined.
func (s *stream) bit(bit int, p1 uint16) int {
	if s.encoding() {
		s.Encoder.EncodeBit(bit, p1)
		return bit
	}
	bit = s.Decoder.DecodeBit(p1)
	if s.trace != nil {
		s.unbilled -= math.Log2(math.Abs(float64(1-bit) - float64(p1)/65536))
	}
	return bit
}

func (s *stream) bits(v, n int) int {
	s.unbilled += float64(n)
	return s.Bits(v, n)
}

func (s *stream) signed(model *arith.Number, v int32) int32 {
	before := s.Position()
	v = s.Signed(v, model)
	s.unbilled += s.Position() - before
	return v
}

// bill spreads the cost so far over count pixels of the trace.
func (s *stream) bill(first, count int) {
	s.trace.Bits[tile.Residual].Ideal += s.unbilled
	for i := range count {
		s.trace.PixelBits[first+i] += float32(s.unbilled / float64(count))
	}
	s.unbilled = 0
}
