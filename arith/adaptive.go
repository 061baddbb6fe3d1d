package arith

import "math/bits"

// countLimit is the total at which a Bit halves its counts.
const countLimit = 1 << 13

// A Bit is an adaptive model of a binary source: the Krichevsky-Trofimov
// estimator, with old counts halved now and then. The zero value is ready.
type Bit struct {
	ones, total uint16
}

// P1 returns the probability of a 1, in 65536ths. It is never zero.
func (b *Bit) P1() uint16 {
	return uint16((2*uint32(b.ones) + 1) << 15 / (uint32(b.total) + 1))
}

// Update counts a bit without coding it.
func (b *Bit) Update(bit int) {
	b.ones += uint16(bit)
	if b.total++; b.total == countLimit {
		b.ones >>= 1
		b.total >>= 1
	}
}

// Encode codes a bit (0 or 1) and learns from it.
func (b *Bit) Encode(e *Encoder, bit int) {
	e.EncodeBit(bit, b.P1())
	b.Update(bit)
}

// Decode returns the next bit and learns from it.
func (b *Bit) Decode(d *Decoder) int {
	bit := d.DecodeBit(b.P1())
	b.Update(bit)
	return bit
}

// A Number is an adaptive model of 32-bit integers, best for small ones. It
// learns their bit lengths, second bits and signs. The zero value is ready.
type Number struct {
	longer   [32]Bit
	second   [33]Bit
	negative Bit
}

// Encode codes v and learns from it.
func (n *Number) Encode(e *Encoder, v uint32) {
	length := bits.Len32(v)
	for i := range length {
		n.longer[i].Encode(e, 1)
	}
	if length < len(n.longer) {
		n.longer[length].Encode(e, 0)
	}
	if length >= 2 {
		n.second[length].Encode(e, int(v>>(length-2)&1))
		e.EncodeBits(v, length-2)
	}
}

// Decode returns the next value written by Encode and learns from it.
func (n *Number) Decode(d *Decoder) uint32 {
	length := 0
	for length < len(n.longer) && n.longer[length].Decode(d) == 1 {
		length++
	}
	if length < 2 {
		return uint32(length)
	}
	top := 2 | uint32(n.second[length].Decode(d))
	return top<<(length-2) | d.DecodeBits(length-2)
}

// EncodeSigned codes the magnitude of v and, unless it is zero, the sign.
func (n *Number) EncodeSigned(e *Encoder, v int32) {
	if v < 0 {
		n.Encode(e, uint32(-v))
		n.negative.Encode(e, 1)
		return
	}
	n.Encode(e, uint32(v))
	if v > 0 {
		n.negative.Encode(e, 0)
	}
}

// DecodeSigned returns the next value written by EncodeSigned.
func (n *Number) DecodeSigned(d *Decoder) int32 {
	v := int32(n.Decode(d))
	if v != 0 && n.negative.Decode(d) == 1 {
		return -v
	}
	return v
}
