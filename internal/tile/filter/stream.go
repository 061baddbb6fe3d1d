package filter

import (
	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/tile"
)

// A stream writes or reads, so that each piece of syntax is stated once. Every
// method takes the value to write and returns the value written or read.
type stream struct {
	encoder *arith.Encoder
	decoder *arith.Decoder
	formula *formula // only for reading
	err     error
}

func newWriter() *stream { return &stream{encoder: arith.NewEncoder()} }

func newReader(data []byte) *stream { return &stream{decoder: arith.NewDecoder(data)} }

func (s *stream) bits(v, n int) int {
	if s.decoder != nil {
		s.formula.plain(n)
		return int(s.decoder.DecodeBits(n))
	}
	s.encoder.EncodeBits(uint32(v), n)
	return v
}

func (s *stream) flag(v bool) bool { return s.bits(toBit(v), 1) == 1 }

func (s *stream) bit(v int, p1 uint16) int {
	if s.decoder != nil {
		return s.decoder.DecodeBit(p1)
	}
	s.encoder.EncodeBit(v, p1)
	return v
}

func (s *stream) decide(_ tile.Component, bit int, logOdds int32) int {
	return s.bit(bit, odds(logOdds))
}

func (s *stream) pick(atom int, candidates uint64, counts *[maxAtoms]uint32) int {
	total := sumOver(candidates, counts)
	if s.decoder == nil {
		s.encoder.Encode(sumOver(candidates&(1<<atom-1), counts), counts[atom], total)
		return atom
	}
	target, start := s.decoder.Target(total), uint32(0)
	for atom = range atomsOf(candidates) {
		if target < start+counts[atom] {
			break
		}
		start += counts[atom]
	}
	s.decoder.Consume(start, counts[atom])
	return atom
}

func (s *stream) adaptiveFlag(v bool, model *arith.Bit) bool {
	bit := s.bit(toBit(v), model.P1())
	model.Update(bit)
	s.formula.answer(question{model: model}, bit == 1)
	return bit == 1
}

func (s *stream) signed(v int32, model *arith.Number) int32 {
	if s.decoder != nil {
		v = model.DecodeSigned(s.decoder)
		s.formula.number(model, int64(v), true)
		return v
	}
	model.EncodeSigned(s.encoder, v)
	return v
}

func (s *stream) unsigned(v, most int, model *arith.Number, what string) int {
	if s.decoder != nil {
		read := model.Decode(s.decoder)
		s.formula.number(model, int64(read), false)
		return s.within(int(min(read, 1<<30)), 0, most, what)
	}
	model.Encode(s.encoder, uint32(v))
	return v
}

// within records an error if v is out of range, and returns a value that is not.
func (s *stream) within(v, least, most int, what string) int {
	s.require(least <= v && v <= most, what)
	return max(min(v, most), least)
}

func (s *stream) require(ok bool, what string) {
	if !ok && s.err == nil {
		s.err = fault.Invalid("filter dictionary: %s is out of range", what)
	}
}

func (s *stream) position() float64 {
	if s.decoder != nil {
		return s.decoder.Bits()
	}
	return s.encoder.Bits()
}

func toBit(b bool) int {
	if b {
		return 1
	}
	return 0
}
