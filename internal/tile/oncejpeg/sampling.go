package oncejpeg

import (
	"image"
	"math"
	"slices"
)

// rankSamplings completes a grid that has luma's offset, once for each subsampling.
// Those under which chroma seems to have the shortest description come first.
func (e *evidence) rankSamplings(luma grid) (ranked []grid) {
	const (
		reach   = 4 * side // a region holds a cell at every offset
		regions = 48
		// No region counts for more bits than this, since it may have been edited.
		mostRegret = 60
	)
	// The usual sampling comes first, and wins if chroma is flat.
	var grids []grid
	for _, sampling := range []image.Point{{2, 2}, {2, 1}, {1, 2}, {1, 1}} {
		for shift := range points(image.Rectangle{Max: sampling}) {
			for _, repeats := range []bool{false, true}[:min(sampling.X*sampling.Y, 2)] {
				grids = append(grids, grid{luma.pixels.Add(shift.Mul(side)), sampling, repeats})
			}
		}
	}
	bits, regrets, left := make([]float32, len(grids)), make([]float32, len(grids)), regions
	corners := image.Rectangle{Max: image.Pt(e.tile.Width-reach-side, e.tile.Height-reach-side).Div(side)}
	for corner := range scatter(corners, 8*regions) {
		region := corner.Mul(side).Add(image.Pt(side, side)).Sub(luma.pixels.Min)
		if left == 0 || !e.showsChroma(region, 3*side) {
			continue
		}
		for i, g := range grids {
			bits[i] = e.chromaBits(g, region)
		}
		for i := range grids {
			regrets[i] += min(bits[i]-slices.Min(bits), mostRegret)
		}
		left--
	}
	for range grids {
		i := slices.Index(regrets, slices.Min(regrets))
		if regrets[i] = math.MaxFloat32; !slices.ContainsFunc(ranked, func(g grid) bool { return g.sampling == grids[i].sampling }) {
			ranked = append(ranked, grids[i])
		}
	}
	return ranked
}

// showsChroma reports whether chroma in a square is nearly certain, and not flat.
func (e *evidence) showsChroma(at image.Point, size int) (varies bool) {
	first := e.index(at)
	for p := range points(image.Rect(-1, -1, size+1, size+1)) {
		i := first + p.Y*e.stride + p.X
		if e.doubt[1][i]+e.doubt[2][i] > 1 {
			return false
		}
		varies = varies || magnitude(e.values[1][i]-e.values[1][first])+magnitude(e.values[2][i]-e.values[2][first]) > 1
	}
	return varies
}

// chromaBits estimates the cost of 16 × 16 pixels in a region.
func (e *evidence) chromaBits(g grid, region image.Point) (bits float32) {
	across, down := newShrinker(g.sampling.X, g.repeats), newShrinker(g.sampling.Y, g.repeats)
	first := region.Add(region.Add(g.pixels.Min).Mod(image.Rectangle{Max: g.sampling.Mul(side)}))
	var spectrum, doubt patch
	for c := 1; c < 3; c++ {
		for b := range points(image.Rect(0, 0, 2/g.sampling.X, 2/g.sampling.Y)) {
			e.gather(&spectrum, &doubt, c, first.Add(b.Mul(side)), across, down)
			forward(&spectrum, &spectrum)
			bits += 3
			for _, v := range spectrum[1:] {
				if size := magnitude(v); size > 1.3 {
					bits += 3 + log2(size)
				}
			}
		}
		for p := range points(image.Rect(0, 0, side, 2*side)) {
			bits += across.violation(e.values[c], e.index(first)+p.Y*e.stride+2*p.X, 1)
			bits += down.violation(e.values[c], e.index(first)+2*p.X*e.stride+p.Y, e.stride)
		}
	}
	return bits
}

// violation charges for a sample's two pixels, from i on, if upsampling cannot give them.
func (f shrinker) violation(values []float32, i, step int) float32 {
	const bits = 8
	if f.scale == 1 {
		return 0
	}
	difference := values[i+step] - values[i]
	if f.first == 0 && magnitude(difference) > 0.75 {
		return bits
	}
	// Smoothing makes the third difference zero, but for four roundings.
	if f.first < 0 && magnitude(3*difference-values[i+2*step]+values[i-step]) > 4.5 {
		return bits
	}
	return 0
}

// noise returns the variance that rounding leaves at each frequency of a component.
// Undoing the smoothing amplifies that of the pixels, most at high frequencies.
func noise(across, down shrinker) (variances patch) {
	for k := range variances {
		variances[k] = roundingDoubt * 1.1
		if across.first < 0 || down.first < 0 {
			variances[k] += roundingDoubt * across.gain(k%side) * down.gain(k/side)
		}
	}
	return variances
}

func (f shrinker) gain(frequency int) float32 {
	if f.first == 0 {
		return 1
	}
	return float32(1.25 - 0.75*math.Cos(math.Pi*float64(frequency)/side))
}
