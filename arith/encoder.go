// Package arith is an integer range coder with static frequency tables and
// adaptive models. Its output is defined by spec/range-coder.md.
package arith

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
)

// MaxTotal is the largest sum of frequencies a symbol may be coded against.
const MaxTotal = 1 << 24

// minWidth is the interval width below which 32 bits are shifted out.
const minWidth = 1 << 32

// An Encoder turns symbols into bytes. Create one with NewEncoder.
type Encoder struct {
	low, width uint64
	out        []byte
}

// NewEncoder returns an encoder at the start of a stream.
func NewEncoder() *Encoder {
	return &Encoder{width: math.MaxUint64}
}

// Encode codes the symbol that occupies [start, start+freq) of [0, total).
// It requires 0 < freq and start+freq <= total <= MaxTotal.
func (e *Encoder) Encode(start, freq, total uint32) {
	unit := unitOf(e.width, total)
	e.narrow(unit*uint64(start), unit*uint64(freq))
}

// EncodeBit codes a bit (0 or 1) that is 1 with probability p1/65536.
// It requires p1 > 0.
func (e *Encoder) EncodeBit(bit int, p1 uint16) {
	split := (e.width >> 16) * uint64(p1)
	if bit != 0 {
		e.narrow(0, split)
	} else {
		e.narrow(split, e.width-split)
	}
}

// EncodeBits codes the low n bits of v, at one bit each. n is at most 32.
func (e *Encoder) EncodeBits(v uint32, n int) {
	for n > 0 {
		step := min(n, 16)
		n -= step
		unit := e.width >> step
		e.narrow(unit*uint64(v>>n&(1<<step-1)), unit)
	}
}

// Bits returns the length of the stream so far, fractions of a bit included.
func (e *Encoder) Bits() float64 {
	return consumedBits(len(e.out), e.width)
}

// Finish ends the stream and returns it. The encoder must not be used again.
func (e *Encoder) Finish() []byte {
	// A decoder reads zeros past the end, so pick the value in the interval
	// with the most trailing zero bytes and leave those off.
	for mask := uint64(math.MaxUint64); ; mask >>= 8 {
		if gap := -e.low & mask; gap < e.width {
			e.raise(gap)
			break
		}
	}
	return bytes.TrimRight(binary.BigEndian.AppendUint64(e.out, e.low), "\x00")
}

func (e *Encoder) narrow(offset, width uint64) {
	e.raise(offset)
	if width < minWidth {
		e.out = binary.BigEndian.AppendUint32(e.out, uint32(e.low>>32))
		e.low <<= 32
		width <<= 32
	}
	e.width = width
}

// raise adds to low and carries into the bytes already written.
func (e *Encoder) raise(offset uint64) {
	var carry uint64
	e.low, carry = bits.Add64(e.low, offset, 0)
	for i := len(e.out) - 1; carry != 0; i-- {
		if e.out[i]++; e.out[i] != 0 {
			break
		}
	}
}

func consumedBits(shiftedBytes int, width uint64) float64 {
	return 8*float64(shiftedBytes) + 64 - math.Log2(float64(width))
}

// unitOf returns width/total.
func unitOf(width uint64, total uint32) uint64 {
	if total&(total-1) == 0 {
		return width >> (bits.TrailingZeros32(total) & 31)
	}
	return width / uint64(total)
}
