package segment

import (
	"math"

	"github.com/mdlz/mdlz/internal/paper/patches"
)

const (
	poolDeviation = 12 // pixels
	poolReach     = 30
	mostExcess    = 3 // bits
)

// pool replaces each class's codelengths by their sum over a Gaussian window.
// What is summed is a patch's excess over its shortest description, capped so
// that a few odd patches cannot outvote their neighbours.
func pool(bits []patches.Window) {
	for i := range bits[0].Values {
		shortest := bits[0].Values[i]
		for _, w := range bits {
			shortest = min(shortest, w.Values[i])
		}
		for _, w := range bits {
			w.Values[i] = min(w.Values[i]-shortest, mostExcess)
		}
	}
	for _, w := range bits {
		blur(w.Values, w.Bounds.Dx(), poolDeviation, poolReach)
	}
}

// blur convolves a grid with a Gaussian that is not normalised.
func blur(values []float32, width int, deviation float64, reach int) {
	kernel := make([]float32, 2*reach+1)
	for i := range kernel {
		d := float64(i-reach) / deviation
		kernel[i] = float32(math.Exp(-d * d / 2))
	}
	turned := make([]float32, len(values))
	blurAndTranspose(turned, values, width, kernel)
	blurAndTranspose(values, turned, len(values)/width, kernel)
}

// blurAndTranspose convolves the rows of src, which is zero beyond their ends,
// and makes them the columns of dst.
func blurAndTranspose(dst, src []float32, width int, kernel []float32) {
	height, reach := len(src)/width, len(kernel)/2
	for y := range height {
		row := src[y*width:][:width]
		for x := range row {
			var sum float32
			for i := max(x-reach, 0); i < min(x+reach+1, width); i++ {
				sum += kernel[i-x+reach] * row[i]
			}
			dst[x*height+y] = sum
		}
	}
}
