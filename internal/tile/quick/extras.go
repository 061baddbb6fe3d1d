package quick

import (
	"encoding/binary"
	"math/bits"

	"github.com/mdlz/mdlz/internal/tile/quick/kernel"
)

// Extra bits are what the rANS coders leave out: the rank of a symbol that was
// escaped, and the low bits of a residual whose scale is large. They are packed
// from the low bit of each byte up.

// maxZeros bounds an Exp-Golomb code, at more than any residual needs.
const maxZeros = 17

// golombOrder fits the code of escaped ranks to a distribution's width.
func (d distribution) golombOrder() int { return max(bits.Len(uint(d.symbols()))-2, 0) }

// split cuts a residual into a symbol, rounded to nearest, and its low bits.
func split(residual, lowBits int32) (symbol int32, low uint64) {
	residual += 1 << lowBits >> 1
	return residual >> lowBits, uint64(residual & (1<<lowBits - 1))
}

type extraWriter struct {
	bytes []byte
	held  uint64
	count int
}

func (w *extraWriter) write(v uint64, n int) {
	w.held |= v << (w.count & 63)
	if w.count += n; w.count >= 32 {
		w.bytes = binary.LittleEndian.AppendUint32(w.bytes, uint32(w.held))
		w.held, w.count = w.held>>32, w.count-32
	}
}

func (w *extraWriter) finish() []byte {
	whole := len(w.bytes) + (w.count+7)/8
	return binary.LittleEndian.AppendUint32(w.bytes, uint32(w.held))[:whole]
}

// sample writes a sample's extra bits, and returns the interval that goes with them.
func (w *extraWriter) sample(value int32, f kernel.Forecast, t *distributions) kernel.Interval {
	symbol, low := split(f.Residual(value), f.LowBits)
	d, rank := t[f.Context], rankOf(symbol)
	if excess := int(rank) - d.symbols(); excess >= 0 {
		order := d.golombOrder()
		code := uint64(excess + 1<<order)
		length := bits.Len64(code) - 1
		w.write(1<<(length-order), length-order+1)
		w.write(code-1<<length, length)
	}
	w.write(low, int(f.LowBits))
	return d.interval(rank)
}

// An extraReader gives zeros once its bytes run out.
type extraReader struct {
	bytes    []byte
	position int64
	overlong bool
}

// peek returns at least the next 57 bits.
func (r *extraReader) peek() uint64 {
	rest := r.bytes[min(r.position>>3, int64(len(r.bytes))):]
	if len(rest) < 8 {
		var padded [8]byte
		copy(padded[:], rest)
		return binary.LittleEndian.Uint64(padded[:]) >> (r.position & 7)
	}
	return binary.LittleEndian.Uint64(rest) >> (r.position & 7)
}

// sample returns a sample's value, given the one that its symbol alone suggests.
func (r *extraReader) sample(value int32, f kernel.Forecast, t *distributions) int32 {
	symbol, next, used := f.Residual(value), r.peek(), 0
	if symbol == kernel.Escape {
		d := t[f.Context]
		zeros, order := bits.TrailingZeros64(next), d.golombOrder()
		if zeros+int(f.LowBits) > maxZeros {
			r.overlong, zeros = true, 0
		}
		length := zeros + order
		code := 1<<length + next>>(zeros+1)&(1<<length-1)
		symbol, used = symbolOf(int32(code)-1<<order+int32(d.symbols())), zeros+1+length
	}
	r.position += int64(used) + int64(f.LowBits)
	low := int32(next>>(used&63)) & (1<<(f.LowBits&31) - 1)
	return f.Value(symbol<<(f.LowBits&31) + low - 1<<(f.LowBits&31)>>1)
}

// sound reports whether the bits that were read are valid, and all there are.
func (r *extraReader) sound() bool {
	return !r.overlong && (r.position+7)/8 == int64(len(r.bytes)) && r.peek() == 0
}

// marked yields the lanes of some marks.
func marked(marks []kernel.Mark) func(yield func(lane int) bool) {
	return func(yield func(int) bool) {
		for _, m := range marks {
			for mask := m.Mask; mask != 0; mask &= mask - 1 {
				if !yield(int(m.First) + bits.TrailingZeros16(mask)) {
					return
				}
			}
		}
	}
}
