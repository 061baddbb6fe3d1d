package filter

import (
	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/tile"
)

// A stream adds to entropy.Stream the checks on fields, and their
// ideal codelength.
type stream struct {
	entropy.Stream
	formula *entropy.Formula // set to describe a dictionary
	tracer  *tracer          // set to trace a tile
	err     error
}

func newWriter() *stream { return &stream{Stream: entropy.NewWriter()} }

func newReader(data []byte) *stream { return &stream{Stream: entropy.NewReader(data)} }

func (s *stream) bits(v, n int) int {
	s.formula.Plain(n)
	return s.Bits(v, n)
}

func (s *stream) flag(v bool) bool { return s.bits(toBit(v), 1) == 1 }

// chargePlain tells the tracer, if there is one, of bits that were just read as they are.
func (s *stream) chargePlain(part tile.Component, bits int) {
	if s.tracer != nil {
		s.tracer.charge(part, float64(bits))
	}
}

func (s *stream) adaptiveFlag(v bool, model *arith.Bit) bool {
	v = s.Flag(v, model)
	s.formula.Flag(model, v)
	return v
}

func (s *stream) signed(v int32, model *arith.Number) int32 {
	v = s.Signed(v, model)
	s.formula.Number(model, int64(v), true)
	return v
}

func (s *stream) unsigned(v, most int, model *arith.Number, what string) int {
	coded := s.Unsigned(uint32(v), model)
	s.formula.Number(model, int64(coded), false)
	return s.within(int(min(coded, 1<<30)), 0, most, what)
}

// within records an error if v is out of range, and returns a value that is not.
func (s *stream) within(v, least, most int, what string) int {
	s.require(least <= v && v <= most, what)
	return max(min(v, most), least)
}

func (s *stream) require(ok bool, what string) {
	if !ok && s.err == nil {
		s.err = fault.Invalid("filter model: %s is out of range", what)
	}
}

func toBit(b bool) int { return entropy.ToBit(b) }
