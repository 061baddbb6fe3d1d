// Package entropy lets a piece of syntax be written once, for the encoder and
// the decoder both.
package entropy

import "github.com/mdlz/mdlz/arith"

// A Stream either writes or reads a range-coded message. Each method takes the
// value to write, which a reader ignores, and returns the value in the stream.
type Stream struct {
	// Exactly one of these is set.
	Encoder *arith.Encoder
	Decoder *arith.Decoder
}

// NewWriter returns a stream that writes. Encoder.Finish gives its bytes.
func NewWriter() Stream { return Stream{Encoder: arith.NewEncoder()} }

// NewReader returns a stream that reads data.
func NewReader(data []byte) Stream { return Stream{Decoder: arith.NewDecoder(data)} }

// Reading reports whether the stream reads.
func (s Stream) Reading() bool { return s.Decoder != nil }

// Position returns the bits written or read so far.
func (s Stream) Position() float64 {
	if s.Reading() {
		return s.Decoder.Bits()
	}
	return s.Encoder.Bits()
}

// Bit codes a bit that is 1 with probability p1/65536.
func (s Stream) Bit(bit int, p1 uint16) int {
	if s.Reading() {
		return s.Decoder.DecodeBit(p1)
	}
	s.Encoder.EncodeBit(bit, p1)
	return bit
}

// Flag codes a flag by an adaptive model, which it updates.
func (s Stream) Flag(set bool, model *arith.Bit) bool {
	bit := s.Bit(ToBit(set), model.P1())
	model.Update(bit)
	return bit == 1
}

// Bits codes a field of n equally likely bits.
func (s Stream) Bits(v, n int) int {
	if s.Reading() {
		return int(s.Decoder.DecodeBits(n))
	}
	s.Encoder.EncodeBits(uint32(v), n)
	return v
}

// Uniform codes one of the equally likely values 0 to n-1.
func (s Stream) Uniform(v, n int) int {
	if !s.Reading() {
		s.Encoder.Encode(uint32(v), 1, uint32(n))
		return v
	}
	target := s.Decoder.Target(uint32(n))
	s.Decoder.Consume(target, 1)
	return int(target)
}

// Unsigned codes a number by an adaptive model.
func (s Stream) Unsigned(v uint32, model *arith.Number) uint32 {
	if s.Reading() {
		return model.Decode(s.Decoder)
	}
	model.Encode(s.Encoder, v)
	return v
}

// Signed codes a number of either sign by an adaptive model.
func (s Stream) Signed(v int32, model *arith.Number) int32 {
	if s.Reading() {
		return model.DecodeSigned(s.Decoder)
	}
	model.EncodeSigned(s.Encoder, v)
	return v
}

// ToBit returns 1 for true and 0 for false.
func ToBit(set bool) int {
	if set {
		return 1
	}
	return 0
}
