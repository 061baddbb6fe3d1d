package wide

import (
	"math/bits"

	"github.com/mdlz/mdlz/arith"
)

// A mode is a way of coding the bits that a rung leaves free.
type mode int

const (
	// plain is for noise.
	plain mode = iota
	// rounded is for numbers that often end in zeros, as the difference of two
	// larger ones does.
	rounded
	// planar and curved are for fields so smooth that the neighbours predict more
	// than 16 bits, by the Lorenzo predictors of the first and second order.
	planar
	curved
	lastMode = curved
)

// border is the columns of zeros on the left of the rows that prediction reads.
const border = 2

// A remainderCoder codes what the coarse samples leave of one channel of a tile.
type remainderCoder struct {
	*mapping
	stream *stream
	rows   [3][]int64 // this row and the two above
	misses []uint8    // bit lengths: of this row up to the sample, and from there of the row above

	zero    arith.Bit
	octaves arith.Number
	ends    *[64][64]arith.Bit
	lengths [2]arith.Number
}

func newRemainderCoder(s *stream, m *mapping, width int) *remainderCoder {
	r := &remainderCoder{mapping: m, stream: s, misses: make([]uint8, width+1)}
	for i := range r.rows {
		r.rows[i] = make([]int64, border+width)
	}
	if m.mode == rounded {
		r.ends = new([64][64]arith.Bit)
	}
	return r
}

// nextRow returns the keys of the next row, which an encoder fills before codeRow.
func (r *remainderCoder) nextRow() []int64 {
	r.rows = [3][]int64{r.rows[2], r.rows[0], r.rows[1]}
	return r.rows[0][border:]
}

func (r *remainderCoder) codeRow(coarse []uint16) { r.codeFrom(0, coarse) }

func (r *remainderCoder) codeFrom(first int, coarse []uint16) {
	keys, f, top := r.rows[0][border:], r.ladder.form, r.ladder.rung(r.ladder.maxKey())
	for x := first; x < len(coarse); x++ {
		switch place := int(coarse[x]) - 1; {
		case place < 0:
			keys[x] = f.wrap(int64(r.stream.long(uint64(keys[x]), f.bits)))
		case place < len(r.specials):
			keys[x] = r.specials[place]
		default:
			rung := r.lowest + int64(place-len(r.specials))
			if magnitude(rung) > uint64(top) {
				r.stream.require(false, "a rung")
				return
			}
			keys[x] = withSign(r.codeMagnitude(x, rung), rung)
		}
	}
}

func (r *remainderCoder) codeMagnitude(x int, rung int64) uint64 {
	s, m := r.stream, magnitude(r.rows[0][border+x])
	least, free := r.ladder.start(magnitude(rung))
	if top := r.ladder.lowOctaves(); top > 0 && magnitude(rung) == 0 {
		if s.Flag(m == 0, &r.zero) {
			return 0
		}
		down := s.Unsigned(uint32(top-int(m>>free)), &r.octaves)
		s.require(down <= uint32(top), "an exponent")
		least = uint64(uint32(top)-min(down, uint32(top))) << free
	}
	if free -= r.zeros; free <= 0 {
		return least
	}
	rest := (m - least) >> r.zeros
	switch r.mode {
	case plain:
		rest = s.long(rest, free)
	case rounded:
		rest = r.codeRounded(rest, free)
	default:
		guess := max(r.predict(border+x)^rung>>63, int64(least))
		rest = r.codeNear(x, rest, min((uint64(guess)-least)>>r.zeros, 1<<free-1), free)
	}
	return least + rest<<r.zeros
}

// codeRounded codes the zeros at the end of v one by one, and then the bits above
// its last 1.
func (r *remainderCoder) codeRounded(v uint64, n int) uint64 {
	for i := range n {
		if r.stream.Flag(v>>i&1 == 1, &r.ends[n][i]) {
			return (r.stream.long(v>>(i+1), n-i-1)<<1 | 1) << i
		}
	}
	return 0
}

// predict works on keys, which are in proportion to floats within one exponent.
func (r *remainderCoder) predict(x int) int64 {
	a, b, c := r.rows[0], r.rows[1], r.rows[2]
	if r.mode == planar {
		return a[x-1] + b[x] - b[x-1]
	}
	return 2*(a[x-1]+b[x]+b[x-2]+c[x-1]) - 4*b[x-1] - a[x-2] - c[x] - c[x-2]
}

// codeNear codes n bits as their difference from a guess, modulo 2^n.
func (r *remainderCoder) codeNear(x int, v, guess uint64, n int) uint64 {
	expected := min((int(r.misses[x])+int(r.misses[x+1]))/2, n)
	model := &r.lengths[0]
	if expected+2 >= n {
		model = &r.lengths[1]
	}
	miss := r.stream.sized(zigzag(int64(v-guess)<<(64-n)>>(64-n)), expected, model)
	r.misses[x+1] = uint8(bitLength(miss))
	return (guess + uint64(unzigzag(miss))) & (1<<n - 1)
}

func bitLength(v uint64) int { return bits.Len64(v) }
