package arith

import (
	"encoding/binary"
	"math"
)

// A Decoder reads what an Encoder wrote. Every byte string decodes to some
// symbols, with zeros read past its end, so callers bound their own loops and
// detect damage with a checksum.
type Decoder struct {
	code, width uint64
	unit        uint64
	in          []byte
	pos         int
}

// NewDecoder returns a decoder at the start of stream.
func NewDecoder(stream []byte) *Decoder {
	d := &Decoder{width: math.MaxUint64, in: stream}
	d.code = d.nextWord() << 32
	d.code |= d.nextWord()
	return d
}

// Target returns the point in [0, total) that the next symbol's interval
// covers. The caller finds that symbol and passes its interval to Consume.
func (d *Decoder) Target(total uint32) uint32 {
	d.unit = unitOf(d.width, total)
	if d.code >= d.unit*uint64(total) {
		return total - 1
	}
	// A 64-bit division is slow. The estimate saves time; the loops alone decide.
	target := uint64(min(uint32(toFloat(d.code)/toFloat(d.unit)), total-1))
	for target*d.unit > d.code {
		target--
	}
	for (target+1)*d.unit <= d.code {
		target++
	}
	return uint32(target)
}

// Consume moves past the symbol [start, start+freq) found after Target.
func (d *Decoder) Consume(start, freq uint32) {
	d.code -= d.unit * uint64(start)
	d.width = d.unit * uint64(freq)
	d.refill()
}

// DecodeBit returns a bit that is 1 with probability p1/65536.
func (d *Decoder) DecodeBit(p1 uint16) int {
	bit := 1
	if split := (d.width >> 16) * uint64(p1); d.code < split {
		d.width = split
	} else {
		d.code -= split
		d.width -= split
		bit = 0
	}
	d.refill()
	return bit
}

// DecodeBits returns n bits written by EncodeBits.
func (d *Decoder) DecodeBits(n int) uint32 {
	var v uint32
	for n > 0 {
		step := min(n, 16)
		n -= step
		part := d.Target(1 << step)
		d.Consume(part, 1)
		v = v<<step | part
	}
	return v
}

// Bits returns how much of the stream the symbols so far took. It equals
// Encoder.Bits at the same symbol.
func (d *Decoder) Bits() float64 {
	return consumedBits(d.pos-8, d.width)
}

func (d *Decoder) refill() {
	if d.width < minWidth {
		d.shift()
	}
}

func (d *Decoder) shift() {
	d.code = d.code<<32 | d.nextWord()
	d.width <<= 32
}

func (d *Decoder) nextWord() uint64 {
	var word [4]byte
	if d.pos < len(d.in) {
		copy(word[:], d.in[d.pos:])
	}
	d.pos += 4
	return uint64(binary.BigEndian.Uint32(word[:]))
}

// toFloat converts in halves, which needs no branch on the top bit.
func toFloat(v uint64) float64 { return float64(uint32(v>>32))*(1<<32) + float64(uint32(v)) }
