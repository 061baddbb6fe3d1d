package oncejpeg

import (
	"image"
	"math"

	"github.com/mdlz/mdlz/internal/raster"
)

// scatter visits up to count places that are spread evenly over a rectangle, in an
// order whose every start is spread evenly too. Its strides are those of the R2 sequence.
func scatter(r image.Rectangle, count int) func(yield func(image.Point) bool) {
	return func(yield func(image.Point) bool) {
		x, y := uint32(1<<31), uint32(1<<31)
		for range min(count, max(r.Dx(), 0)*max(r.Dy(), 0)) {
			x, y = x+3242174889, y+2447445414
			if !yield(r.Min.Add(image.Pt(int(uint64(x)*uint64(r.Dx())>>32), int(uint64(y)*uint64(r.Dy())>>32)))) {
				return
			}
		}
	}
}

// readLuma fills a square of that side, and counts its pixels that are not exact.
func readLuma(dst []float32, t raster.Block, at image.Point, side int) (inexact int, flat bool) {
	flat = true
	for p := range points(image.Rect(0, 0, side, side)) {
		y, _, _, s := colourAt(&t, at.Add(p)).read()
		v := float32(y - centre)
		if dst[p.Y*side+p.X], flat = v, flat && (p == image.Point{} || v == dst[0]); s != exact {
			inexact++
		}
	}
	return inexact, flat
}

// A window holds a block at every offset.
const windowSide = 2*side - 1

// A survey rates each of the 64 offsets of a grid.
//
// On the JPEG's grid many coefficients are zero but for rounding. If all steps are
// small, few are, but even then the coefficients lie near integers.
type survey struct{ sparseness, wholeness, large patch }

const (
	// The significance that finds a grid among 64 offsets, and that confirms one at the corner.
	leastSignificance, leastAtCorner = 5, 3.5
	allWindows                       = 96
)

// findOffset returns where the tile starts in a luma block, and by how many standard
// deviations that offset stands out from the others. It looks at that many windows,
// clipped ones only if it has to.
func findOffset(t raster.Block, windows int) (offset image.Point, significance float32) {
	corners := image.Rectangle{Max: image.Pt(t.Width-windowSide+side, t.Height-windowSide+side).Div(side)}
	var s survey
	var window [windowSide * windowSide]float32
	for _, tolerated := range []int{0, len(window) * 3 / 4} {
		for corner := range scatter(corners, 4*windows) {
			if inexact, flat := readLuma(window[:], t, corner.Mul(side), windowSide); flat || inexact > tolerated || tolerated > 0 && inexact == 0 {
				continue
			}
			s.add(&window)
			if windows--; windows == 0 {
				break
			}
		}
	}
	at, significance := s.best()
	return image.Pt(-at&(side-1), -(at/side)&(side-1)), significance
}

// add gives every window the same weight, so that no edge drowns the others.
func (s *survey) add(window *[windowSide * windowSide]float32) {
	var zeros patch
	var mean, squares float32
	for at := range blockSize {
		var spectrum patch
		for y := range side {
			*(*[side]float32)(spectrum[y*side:]) = [side]float32(window[(at/side+y)*windowSide+at%side:])
		}
		forward(&spectrum, &spectrum)
		var wholeness, large float32
		zeros[at], wholeness, large = rate(&spectrum)
		s.wholeness[at], s.large[at], mean = s.wholeness[at]+wholeness, s.large[at]+large, mean+zeros[at]/blockSize
	}
	for _, v := range zeros {
		squares += (v - mean) * (v - mean)
	}
	scale := 1 / float32(math.Sqrt(float64(squares/blockSize)+0.1))
	for at, v := range zeros {
		s.sparseness[at] += (v - mean) * scale
	}
}

func (s *survey) best() (at int, significance float32) {
	// An offset that is right one way only is somewhat sparse too, so is no yardstick.
	const others = (side - 1) * (side - 1)
	var mean, squares float32
	at = largest(&s.sparseness)
	for other, v := range s.sparseness {
		if other%side != at%side && other/side != at/side {
			mean, squares = mean+v/others, squares+v*v/others
		}
	}
	deviation := float32(math.Sqrt(float64(max(squares-mean*mean, 0)))) + 0.1
	if significance = (s.sparseness[at] - mean) / deviation; significance >= leastSignificance {
		return at, significance
	}
	for at := range s.wholeness {
		s.wholeness[at] = standardize(s.wholeness[at], s.large[at])
	}
	if at = largest(&s.wholeness); s.wholeness[at] >= leastSignificance {
		return at, s.wholeness[at]
	}
	// Most images were never cropped.
	return 0, (s.sparseness[0] - mean) / deviation
}

// rate counts a spectrum's coefficients that are near zero, and those that are large.
// For the latter it has a sum with 1 for an integer and −1 for a half.
func rate(spectrum *patch) (zeros, wholeness, large float32) {
	const small = 1.5
	for _, v := range spectrum[1:] {
		size := magnitude(v)
		// Sign bits and magnitudes make no branch.
		zeros += (small - size + magnitude(small-size)) / 2
		counts := float32(int32(math.Float32bits(small-size) >> 31))
		wholeness += counts * (1 - 4*magnitude(size-float32(round(size))))
		large += counts
	}
	return zeros, wholeness, large
}

// standardize gives wholeness in standard deviations: by chance its terms have variance 1/3.
func standardize(wholeness, large float32) float32 {
	return wholeness / float32(math.Sqrt(float64(large+1)/3))
}
