package wide

import (
	"math"

	numbers "github.com/mdlz/mdlz/internal/raster/wide"
)

// A form is what the model needs to know of a type of number.
//
// A number's key is a signed integer that rises with it. A negative key is the
// complement of the number's magnitude, so −0 and +0 are the keys −1 and 0.
type form struct {
	bits int
	// fraction counts a float's stored fraction bits, and is zero for an integer.
	fraction int
}

// rankForm is that of a place in a table.
var rankForm = form{bits: 32}

func formOf(n numbers.Number) form {
	f := form{bits: 8 * n.Size()}
	if n.IsFloat() {
		f.fraction = map[int]int{16: 10, 32: 23, 64: 52}[f.bits]
	}
	return f
}

// key takes an unsigned integer as signed too: that is one to one, and only
// numbers from half the range up are out of order.
func (f form) key(bits uint64) int64 {
	k := int64(bits<<(64-f.bits)) >> (64 - f.bits)
	if f.fraction > 0 && k < 0 {
		k ^= f.maxKey()
	}
	return k
}

// bitsOf is the inverse of key. Only the low bits of its result count.
func (f form) bitsOf(key int64) uint64 { return uint64(f.key(uint64(key))) }

// wrap reduces a key to the form's range.
func (f form) wrap(key int64) int64 { return key << (64 - f.bits) >> (64 - f.bits) }

func (f form) maxKey() int64 { return math.MaxInt64 >> (64 - f.bits) }

// infinity returns a float's least magnitude that is not finite.
func (f form) infinity() uint64 { return uint64(f.maxKey()) >> f.fraction << f.fraction }

func (f form) finite(key int64) bool { return f.fraction == 0 || magnitude(key) < f.infinity() }

// bias returns what a float's exponent field has added.
func (f form) bias() int { return 1<<(f.bits-f.fraction-2) - 1 }

// value is for the encoder's estimates only.
func (f form) value(key int64) float64 {
	switch f.fraction {
	case 10:
		return numbers.Float16.Value(f.bitsOf(key))
	case 23:
		return numbers.Float32.Value(f.bitsOf(key))
	case 52:
		return numbers.Float64.Value(f.bitsOf(key))
	}
	return float64(key)
}

func magnitude(key int64) uint64 { return uint64(key ^ key>>63) }

// withSign returns the key that has a magnitude, and the sign of like.
func withSign(magnitude uint64, like int64) int64 { return int64(magnitude) ^ like>>63 }
