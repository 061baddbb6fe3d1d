package graphic

import (
	"math"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/tile"
)

// A stream has an encoder or a decoder. Its methods take the value to write,
// which a decoder ignores, and return the value that the stream holds.
type stream struct {
	encoder *arith.Encoder
	decoder *arith.Decoder
	trace   *tile.Trace
	// unbilled is the ideal cost of what was read since the last call of bill.
	unbilled float64
}

func (s *stream) encoding() bool { return s.encoder != nil }

func (s *stream) bit(bit int, p1 uint16) int {
	if s.encoding() {
		s.encoder.EncodeBit(bit, p1)
		return bit
	}
	bit = s.decoder.DecodeBit(p1)
	if s.trace != nil {
		s.unbilled -= math.Log2(math.Abs(float64(1-bit) - float64(p1)/65536))
	}
	return bit
}

func (s *stream) bits(v, n int) int {
	if s.encoding() {
		s.encoder.EncodeBits(uint32(v), n)
		return v
	}
	s.unbilled += float64(n)
	return int(s.decoder.DecodeBits(n))
}

func (s *stream) signed(model *arith.Number, v int32) int32 {
	if s.encoding() {
		model.EncodeSigned(s.encoder, v)
		return v
	}
	before := s.decoder.Bits()
	v = model.DecodeSigned(s.decoder)
	s.unbilled += s.decoder.Bits() - before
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
