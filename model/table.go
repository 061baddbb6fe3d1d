package model

import (
	"math/bits"

	"github.com/mdlz/mdlz/arith"
)

// MaxMagnitude is the largest magnitude a Table can code.
const MaxMagnitude = 1<<20 - 1

const (
	// Magnitudes below 16 have a bucket each, and every octave above has 8.
	buckets = 16 + 8*16
	total   = arith.MaxTotal
	// reserve keeps room to give every symbol a frequency of at least 1.
	reserve = 512
	// guideShift drops the bits of a target that the guide does not index.
	guideShift = 14
)

// A Table holds the integer frequencies of a Distribution. Large magnitudes
// share buckets, within which they are equally likely. It is safe for
// concurrent use.
type Table struct {
	// signBits is 1 if symbols run 0, −1, 1, −2, 2... by bucket, and else 0.
	signBits int
	starts   [2 * buckets]uint32
	// guide holds the first symbol that each run of targets can belong to.
	guide [total >> guideShift]uint16
}

func newTable(tail integerTail, signed bool) *Table {
	t := &Table{}
	if signed {
		t.signBits = 1
	}
	// Filling from the end leaves what rounding spares to the symbol for zero.
	symbol := (buckets-1)<<t.signBits + 1
	t.starts[symbol] = total
	outer := uint64(0)
	for bucket := buckets - 1; bucket > 0; bucket-- {
		first, _ := bucketRange(bucket)
		inner := max(outer, tail(Fixed(first)*One-One/2))
		freq := 1 + uint32((inner-outer)*(total-reserve)/certain>>t.signBits)
		for range 1 << t.signBits {
			symbol--
			t.starts[symbol] = t.starts[symbol+1] - freq
		}
		outer = inner
	}
	t.fillGuide()
	return t
}

func (t *Table) fillGuide() {
	symbol := uint16(0)
	for i := range t.guide {
		for t.starts[symbol+1] <= uint32(i)<<guideShift {
			symbol++
		}
		t.guide[i] = symbol
	}
}

// bucketRange returns a bucket's first magnitude and the bits that follow it.
func bucketRange(bucket int) (first, extraBits int) {
	if bucket < 16 {
		return bucket, 0
	}
	extraBits = bucket/8 - 1
	return (8 + bucket%8) << extraBits, extraBits
}

// Encode codes v, which must be in the table's range.
func (t *Table) Encode(e *arith.Encoder, v int) {
	magnitude := max(v, -v)
	extraBits := max(0, bits.Len(uint(magnitude))-4)
	symbol := (8*extraBits + magnitude>>extraBits) << t.signBits
	if v < 0 {
		symbol--
	}
	e.Encode(t.starts[symbol], t.starts[symbol+1]-t.starts[symbol], total)
	e.EncodeBits(uint32(magnitude), extraBits)
}

// Decode returns the next value.
func (t *Table) Decode(d *arith.Decoder) int {
	target := d.Target(total)
	symbol := int(t.guide[target>>guideShift])
	for t.starts[symbol+1] <= target {
		symbol++
	}
	d.Consume(t.starts[symbol], t.starts[symbol+1]-t.starts[symbol])
	negative := symbol & t.signBits
	magnitude, extraBits := bucketRange((symbol + negative) >> (t.signBits & 1))
	if extraBits > 0 {
		magnitude += int(d.DecodeBits(extraBits))
	}
	return magnitude ^ -negative + negative
}
