package reference

import "math"

// A recipe reads the fields of source-recipes.md.
type recipe struct{ fields }

func newRecipe(data []byte) *recipe { return &recipe{fields{data}} }

func (r *recipe) number() (v int64) {
	for shift := 0; ; shift += 7 {
		must(shift < 63, "a number of at most 9 bytes")
		b := r.unsigned(1)
		if v |= b & 127 << shift; b < 128 {
			return v
		}
	}
}

func (r *recipe) numberIn(low, high int64, name string) int64 {
	return inRange(r.number(), low, high, name)
}

func (r *recipe) signed() int64 {
	n := r.number()
	return n>>1 ^ -(n & 1)
}

func (r *recipe) text() []byte { return r.bytes(r.number()) }

func (r *recipe) textUpTo(most int64, name string) []byte {
	return r.bytes(r.numberIn(0, most, "the length of "+name))
}

// A series says which guesses are right. Corrections are read from its recipe.
type series struct {
	*recipe
	run   int64
	isSet bool
}

func (s *series) guessIsRight() bool {
	if !s.isSet {
		if s.run = s.number() - 1; s.run < 0 {
			s.run = math.MaxInt64
		}
	}
	s.isSet = s.run > 0
	s.run--
	return s.isSet
}

// rowPadding pads the rows of one page.
type rowPadding struct {
	series
	latest []byte
}

func (p *rowPadding) pad(samples *bitString, rowSize int64) []byte {
	row := samples.padded(rowSize)
	if samples.length < 8*rowSize {
		if !p.guessIsRight() {
			p.latest = p.bytes(rowSize - samples.length/8)
		}
		copyAfterBits(row, samples.length, p.latest)
	}
	return row
}

// copyAfterBits overwrites a row from the byte that has bit number bits, but
// keeps the bits before that one.
func copyAfterBits(row []byte, bits int64, from []byte) {
	if len(from) > 0 {
		kept := row[bits/8]
		copy(row[bits/8:], from)
		row[bits/8] = kept | from[0]&(0xFF>>(bits%8))
	}
}

// at returns a pixel's sample, or all the bits of a wide number.
func (p *page) at(channel, x, y int64) (v int64) {
	span := p.samples.span(int(channel))
	for _, sample := range p.samples.Channels[channel][(y*p.width+x)*span:][:span] {
		v = v<<16 | int64(sample)
	}
	return v
}

// numberBits is the number of bits in what at returns.
func (p *page) numberBits() int64 { return p.depth * max(orZero(p.spans, 0), 1) }

// packRow packs the pixels of row y from column left on, at a distance of step.
func (p *page) packRow(y, left, step, depth int64) *bitString {
	row := new(bitString)
	for x := left; x < p.width; x += step {
		for c := range p.channels {
			row.put(p.at(c, x, y), depth)
		}
	}
	return row
}
