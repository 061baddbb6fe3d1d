// Package wide is the kind of page that holds floats, or integers of over 16 bits.
//
// A cell is one pixel. In each channel it has the bits of one number, as 16-bit
// samples with the most significant first. Nothing is mapped or rounded, so the
// payloads of NaNs and the sign of zero are kept.
package wide

import (
	"image"
	"math"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
)

// A Number is a type of number, and the raster.Kind of a page of them. The
// values are stored.
type Number uint8

// The types. Floats are IEEE 754's, and signed integers are in two's complement.
const (
	Float16 Number = iota
	Float32
	Float64
	Uint32
	Int32
	Uint64
	Int64
	numbers
)

var names = [numbers]string{"float16", "float32", "float64", "uint32", "int32", "uint64", "int64"}

// Page describes a page of these numbers. The caller sets Color and Alpha.
func (n Number) Page(width, height, channels int) raster.Info {
	return raster.Info{Width: width, Height: height, Channels: channels, Depth: raster.MaxDepth, Kind: n}
}

// Size returns the bytes in a number.
func (n Number) Size() int { return int([numbers]uint8{2, 4, 8, 4, 4, 8, 8}[n]) }

// IsFloat reports whether the numbers are floats.
func (n Number) IsFloat() bool { return n <= Float64 }

// IsSigned reports whether the numbers are signed integers.
func (n Number) IsSigned() bool { return n == Int32 || n == Int64 }

// Bits returns the bits of the number at x in a row.
func (n Number) Bits(row []uint16, x int) (bits uint64) {
	span := n.Size() / 2
	for _, word := range row[x*span:][:span] {
		bits = bits<<16 | uint64(word)
	}
	return bits
}

// SetBits is the inverse of Bits.
func (n Number) SetBits(row []uint16, x int, bits uint64) {
	span := n.Size() / 2
	for i := span - 1; i >= 0; i-- {
		row[x*span+i], bits = uint16(bits), bits>>16
	}
}

// Value returns the nearest float64 to the number with those bits.
func (n Number) Value(bits uint64) float64 {
	switch n {
	case Float16:
		return halfValue(uint16(bits))
	case Float32:
		return float64(math.Float32frombits(uint32(bits)))
	case Float64:
		return math.Float64frombits(bits)
	case Int32:
		return float64(int32(bits))
	case Int64:
		return float64(int64(bits))
	}
	return float64(bits)
}

func halfValue(bits uint16) float64 {
	sign, exponent, fraction := 1-2*int(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 31 && fraction > 0:
		return math.NaN()
	case exponent == 31:
		return math.Inf(sign)
	case exponent == 0:
		return float64(sign) * math.Ldexp(fraction, -24)
	}
	return float64(sign) * math.Ldexp(1024+fraction, exponent-25)
}

// Unpack splits interleaved numbers into rows, one a channel and all of one length.
func (n Number) Unpack(rows [][]uint16, packed []byte, order raster.ByteOrder) {
	n.eachWord(rows, order, func(word *uint16, high, low int) { *word = uint16(packed[high])<<8 | uint16(packed[low]) })
}

// Pack is the inverse of Unpack.
func (n Number) Pack(packed []byte, rows [][]uint16, order raster.ByteOrder) {
	n.eachWord(rows, order, func(word *uint16, high, low int) { packed[high], packed[low] = byte(*word>>8), byte(*word) })
}

// eachWord calls do for each sample, with the places of its two bytes.
func (n Number) eachWord(rows [][]uint16, order raster.ByteOrder, do func(word *uint16, high, low int)) {
	size, flip := n.Size(), 0
	if order == raster.LittleEndian {
		flip = size - 1
	}
	for c, row := range rows {
		for i, at := 0, c*size; i < len(row); at += len(rows) * size {
			for b := 0; b < size; b, i = b+2, i+1 {
				do(&row[i], at+(b^flip), at+((b+1)^flip))
			}
		}
	}
}

// ID implements raster.Kind.
func (Number) ID() raster.KindID { return raster.Wide }

// Parameters implements raster.Kind.
func (n Number) Parameters() []byte { return []byte{byte(n)} }

// Parse reads the parameters of a page from an untrusted file.
func Parse(_ raster.Info, parameters []byte) (raster.Kind, error) {
	if len(parameters) != 1 {
		return nil, fault.Invalid("malformed page of wide numbers")
	}
	if n := Number(parameters[0]); n < numbers {
		return n, nil
	}
	return nil, fault.Unsupported("unknown type of number %d", parameters[0])
}

// Numbers implements raster.Kind.
func (n Number) Numbers() (string, int) { return names[n], 8 * n.Size() }

// Span implements raster.Kind.
func (n Number) Span(int) int { return n.Size() / 2 }

// Cell implements raster.Kind.
func (Number) Cell() image.Point { return image.Pt(1, 1) }

// Margin implements raster.Kind.
func (Number) Margin() int { return 0 }

// Picture implements raster.Kind.
func (Number) Picture(page raster.Info) raster.Info {
	page.Kind = nil
	return page
}
