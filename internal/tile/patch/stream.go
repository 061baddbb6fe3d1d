package patch

import (
	"math"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/model"
)

// A stream lets one description of the format encode, decode and count bits.
// Each method writes the value that it is given and returns it, or, when
// decoding, ignores that value and returns the one read.
type stream struct {
	encoder *arith.Encoder
	decoder *arith.Decoder
	ledger  *ledger // nil unless a decoder is traced
}

// uniform codes one of n equally likely values.
func (s *stream) uniform(part tile.Component, v, n int) int {
	if s.encoder != nil {
		s.encoder.Encode(uint32(v), 1, uint32(n))
		return v
	}
	v = int(s.decoder.Target(uint32(n)))
	s.decoder.Consume(uint32(v), 1)
	if s.ledger != nil {
		s.ledger.charge(part, math.Log2(float64(n)), s.decoder)
	}
	return v
}

// value codes v by a law.
func (s *stream) value(part tile.Component, v int, l *law) int {
	if s.encoder != nil {
		l.frequencies().Encode(s.encoder, v)
		return v
	}
	v = l.frequencies().Decode(s.decoder)
	if s.ledger != nil {
		s.ledger.chargeValue(part, v, l, s.decoder)
	}
	return v
}

// enumerative codes a support by the enumerative code.
func (s *stream) enumerative(support model.Support, m model.Enumerative) model.Support {
	if s.encoder != nil {
		m.Encode(s.encoder, support)
		return support
	}
	support = m.Decode(s.decoder, support[:0])
	if s.ledger != nil {
		s.ledger.charge(tile.Supports, m.Bits(len(support)), s.decoder)
	}
	return support
}

// markov codes a support given its neighbours.
func (s *stream) markov(support model.Support, m *model.Markov, n model.Neighbours) model.Support {
	if s.encoder != nil {
		m.Encode(s.encoder, support, n)
		return support
	}
	support = m.Decode(s.decoder, support[:0], n)
	if s.ledger != nil {
		s.ledger.charge(tile.Supports, s.ledger.markovBits(support, m, n), s.decoder)
	}
	return support
}

// colourFlag codes whether the first three channels go through YCoCg.
func (s *stream) colourFlag(b raster.Block, use bool) bool {
	return b.Channels() >= 3 && s.flag(tile.Means, use)
}

func (s *stream) flag(part tile.Component, set bool) bool {
	bit := 0
	if set {
		bit = 1
	}
	return s.uniform(part, bit, 2) == 1
}
