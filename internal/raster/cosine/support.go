package cosine

import (
	"math/bits"
	"sync/atomic"
)

// Zigzag lists a block's places from the lowest frequency to the highest (T.81, figure A.6).
var Zigzag = [BlockSize]uint8{
	0, 1, 8, 16, 9, 2, 3, 10, 17, 24, 32, 25, 18, 11, 4, 5,
	12, 19, 26, 33, 40, 48, 41, 34, 27, 20, 13, 6, 7, 14, 21, 28,
	35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23, 30, 37, 44, 51,
	58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63,
}

// Support has bit k set if the magnitude of coefficient Zigzag[k] is at least
// 1 << shift. shift is below 15.
func Support(b *[BlockSize]uint16, shift uint) uint64 {
	t := zigzagBits.Load()
	if t == nil {
		t = newZigzagBits()
	}
	m := exceeding(b, uint16(1)<<(shift&15)-1)
	return t[0][byte(m)] | t[1][byte(m>>8)] | t[2][byte(m>>16)] | t[3][byte(m>>24)] |
		t[4][byte(m>>32)] | t[5][byte(m>>40)] | t[6][byte(m>>48)] | t[7][byte(m>>56)]
}

// zigzagBits moves the bits for each row of a block to their zigzag places.
var zigzagBits atomic.Pointer[[Side][256]uint64]

func newZigzagBits() *[Side][256]uint64 {
	var single [BlockSize]uint64
	for k, place := range Zigzag {
		single[place] = 1 << k
	}
	t := new([Side][256]uint64)
	for row := range t {
		for m := uint(1); m < 256; m++ {
			t[row][m] = t[row][m&(m-1)] | single[row*Side+bits.TrailingZeros(m)]
		}
	}
	zigzagBits.Store(t)
	return t
}

// exceedingPortable has bit i set if |b[i]| > limit, that is if b[i] + limit,
// unsigned, is over 2 × limit.
func exceedingPortable(b *[BlockSize]uint16, limit uint16) (mask uint64) {
	for row := BlockSize - Side; row >= 0; row -= Side {
		v := (*[Side]uint16)(b[row:])
		over := func(i int) uint32 { return (2*uint32(limit) - uint32(v[i]+limit)) >> 31 << i }
		mask = mask<<Side | uint64(over(0)|over(1)|over(2)|over(3)|over(4)|over(5)|over(6)|over(7))
	}
	return mask
}
