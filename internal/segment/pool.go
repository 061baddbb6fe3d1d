package segment

import (
	"math"

	"github.com/mdlz/mdlz/internal/overlap"
)

var (
	poolDeviation = 8.0
	poolReach     = 24
	mostExcess    = float32(20)
)

// pool replaces each class's codelengths by their sum over a Gaussian window.
// What is summed is a patch's excess over its shortest description, capped so
// that a few odd patches cannot outvote their neighbours.
func pool(bits []overlap.Window) {
	for i := range bits[0].Values {
		shortest := bits[0].Values[i]
		for _, w := range bits {
			shortest = min(shortest, w.Values[i])
		}
		for _, w := range bits {
			w.Values[i] = min(w.Values[i]-shortest, mostExcess)
		}
	}
	kernel := make([]float32, 2*poolReach+1)
	for i := range kernel {
		d := float64(i-poolReach) / poolDeviation
		kernel[i] = float32(math.Exp(-d * d / 2))
	}
	scratch := make([]float32, len(bits[0].Values))
	for _, w := range bits {
		blurAndTranspose(scratch, w.Values, w.Bounds.Dx(), kernel)
		blurAndTranspose(w.Values, scratch, w.Bounds.Dy(), kernel)
	}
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
