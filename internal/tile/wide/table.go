package wide

import (
	"math/big"
	"math/bits"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/entropy"
)

const (
	maxLevels = 1 << 20
	// lineBits bounds the magnitudes of a line's origin and step.
	lineBits = 127
	// lineExponents is half the range of a line's exponent.
	lineExponents = 2048
)

// A table lists the keys that a channel takes.
type table struct {
	keys []int64
	// line, if not nil, predicts the keys, and steps has how far each is along it
	// from the one before; zero marks a key that is off the line.
	line  *line
	steps []uint64
}

// A line gives the floats (origin + n·step) · 2^exponent.
type line struct {
	origin, step big.Int
	exponent     int
}

func (t *table) code(s *stream, f form) {
	count := s.field(len(t.keys)-1, maxLevels-1, "the size of a table") + 1
	if f.fraction > 0 && s.Bits(entropy.ToBit(t.line != nil), 1) == 1 {
		if s.Reading() {
			t.line = new(line)
		}
		t.line.code(s)
	}
	if s.Reading() {
		t.keys = make([]int64, count)
	}
	if t.steps == nil {
		t.steps = make([]uint64, count)
	}
	var gaps, steps repeating
	var misses [2]arith.Number
	var at, move big.Int
	previous, missed := -f.maxKey()-1, 0
	for i := 0; i < count && s.err == nil; i++ {
		if t.line != nil {
			t.steps[i] = steps.code(s, t.steps[i])
		}
		if t.steps[i] == 0 {
			t.keys[i] = f.wrap(previous + int64(gaps.code(s, uint64(t.keys[i]-previous))))
		} else {
			at.Add(&at, move.SetUint64(t.steps[i]))
			guess := t.line.nearest(f, &at, &move)
			miss := s.sized(zigzag(t.keys[i]-guess), 0, &misses[missed])
			t.keys[i], missed = f.wrap(guess+unzigzag(miss)), entropy.ToBit(miss != 0)
		}
		previous = t.keys[i]
	}
}

// repeating models numbers that are often the same as the last, or as long.
type repeating struct {
	last   uint64
	same   [2]arith.Bit
	again  int
	length [2]arith.Number
}

func (r *repeating) code(s *stream, v uint64) uint64 {
	if r.again = entropy.ToBit(s.Flag(v == r.last, &r.same[r.again])); r.again == 0 {
		r.last = s.sized(v, bits.Len64(r.last), &r.length[entropy.ToBit(r.last == 1)])
	}
	return r.last
}

func (l *line) code(s *stream) {
	l.exponent = s.field(l.exponent+lineExponents, 2*lineExponents-1, "an exponent") - lineExponents
	for _, v := range []*big.Int{&l.origin, &l.step} {
		negative, abs := s.Bits(entropy.ToBit(v.Sign() < 0), 1) == 1, new(big.Int).Abs(v)
		for i := s.field(abs.BitLen(), lineBits, "a line's length") - 1; i >= 0; i-- {
			abs.SetBit(abs, i, uint(s.Bits(int(abs.Bit(i)), 1)))
		}
		if v.Set(abs); negative {
			v.Neg(v)
		}
	}
}

// nearest returns the key of the float nearest to the line at n. A tie goes away
// from zero, and what is too large gives infinity.
func (l *line) nearest(f form, n, scratch *big.Int) int64 {
	v := scratch.Add(scratch.Mul(n, &l.step), &l.origin)
	sign := int64(v.Sign())
	if sign == 0 {
		return 0
	}
	v.Abs(v)
	field := max(v.BitLen()-1+l.exponent+f.bias(), 1)
	if field > 2*f.bias() {
		return withSign(f.infinity(), sign)
	}
	// In halves of the last place, whose exponent is field − bias − fraction.
	if shift := l.exponent - (field - f.bias() - f.fraction) + 1; shift >= 0 {
		v.Lsh(v, uint(shift))
	} else {
		v.Rsh(v, uint(-shift))
	}
	return withSign(uint64(field-1)<<f.fraction+(v.Uint64()+1)>>1, sign)
}
