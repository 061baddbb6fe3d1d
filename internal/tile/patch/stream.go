package patch

import (
	"math"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/model"
)

// A stream adds the paper's codes to entropy.Stream, and counts their bits.
type stream struct {
	entropy.Stream
	tracer *tracer // nil unless a decoder is traced
}

// uniform codes one of n equally likely values.
func (s *stream) uniform(part tile.Component, v, n int) int {
	v = s.Uniform(v, n)
	if s.tracer != nil {
		s.tracer.charge(part, math.Log2(float64(n)), s.Decoder)
	}
	return v
}

// value codes v by a distribution.
func (s *stream) value(part tile.Component, v int, by *cachedTable) int {
	if !s.Reading() {
		by.frequencies().Encode(s.Encoder, v)
		return v
	}
	v = by.frequencies().Decode(s.Decoder)
	if s.tracer != nil {
		s.tracer.chargeValue(part, v, by, s.Decoder)
	}
	return v
}

// enumerative codes a support by the enumerative code (the paper's section 3.1).
func (s *stream) enumerative(support model.Support, m model.Enumerative) model.Support {
	if !s.Reading() {
		m.Encode(s.Encoder, support)
		return support
	}
	support = m.Decode(s.Decoder, support[:0])
	if s.tracer != nil {
		s.tracer.charge(tile.Supports, m.Bits(len(support)), s.Decoder)
	}
	return support
}

// markov codes a support given its neighbours (the paper's section 3.1).
func (s *stream) markov(support model.Support, m *model.Markov, n model.Neighbours) model.Support {
	if !s.Reading() {
		m.Encode(s.Encoder, support, n)
		return support
	}
	support = m.Decode(s.Decoder, support[:0], n)
	if s.tracer != nil {
		s.tracer.charge(tile.Supports, s.tracer.markovBits(support, m, n), s.Decoder)
	}
	return support
}

// colourFlag codes whether the first three channels go through YCoCg.
func (s *stream) colourFlag(b raster.Block, use bool) bool {
	return b.Channels() >= 3 && s.flag(tile.Means, use)
}

func (s *stream) flag(part tile.Component, set bool) bool {
	return s.uniform(part, entropy.ToBit(set), 2) == 1
}
