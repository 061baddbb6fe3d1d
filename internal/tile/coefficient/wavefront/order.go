package wavefront

import (
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/tile/coefficient/lanes"
)

// MaxExtent is the number of diagonals in a block.
const MaxExtent = 15

// covered counts the coefficients within each extent.
var covered = [MaxExtent + 1]uint8{0, 1, 3, 6, 10, 15, 21, 28, 36, 43, 49, 54, 58, 61, 63, 64}

// Order lists the coefficients of the first extent diagonals, as they are coded.
func Order(extent int) []uint8 { return cosine.Zigzag[:covered[extent]] }

// The weights, in 64ths, of each frequency in the two sums of an edge, for the top or left
// side of a block. With p0 and p1 the two rows of pixels there, the sums are the level at the
// very edge, (3·p0 − p1)/2, and the slope, p0 − p1.
var edgeWeights = [8][2]int32{{64, 0}, {96, 14}, {108, 49}, {122, 93}, {128, 128}, {120, 139}, {94, 118}, {52, 68}}

// farWeights gives those of the bottom or right side, where odd cosines and slopes change sign.
func farWeights(frequency int) [2]int32 {
	sign, w := int32(1-frequency%2*2), edgeWeights[frequency]
	return [2]int32{sign * w[0], -sign * w[1]}
}

func newFrequency(k int, step uint16) lanes.Frequency {
	q, u, v := max(int32(step), 1), k%8, k/8
	return lanes.Frequency{
		Step: q, Inverse: 1 << 14 / q, LogStep: lanes.Size(8*q-8) - 3<<8,
		Top: edgeWeights[v], Bottom: farWeights(v), Left: edgeWeights[u], Right: farWeights(u),
	}
}

// none is where the outcome of a coefficient that does not exist is kept.
const none = cosine.BlockSize

// inner returns the coefficients one frequency lower, down and across. On the block's
// border it takes the one two lower along that border.
func inner(k int) (higher, lower int) {
	u, v := k%8, k/8
	higher, lower = none, none
	if v > 0 {
		higher = k - 8
	} else if u > 1 {
		higher = k - 2
	}
	if u > 0 {
		lower = k - 1
	} else if v > 1 {
		lower = k - 16
	}
	return higher, lower
}

// ChooseExtent is how the encoder picks an extent. Keeping the last one, if it is a
// little too large, costs fewer bits than naming another.
func ChooseExtent(needed, last int) int {
	if needed > 0 && needed <= last && last <= needed+1 {
		return last
	}
	return needed
}
