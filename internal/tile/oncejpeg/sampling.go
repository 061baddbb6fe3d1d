package oncejpeg

import (
	"image"
	"math"
	"slices"
)

// samplings completes a grid that has luma's offset, in every way. The usual one
// comes first, and wins if chroma is flat.
func samplings(luma grid) (grids []grid) {
	for _, sampling := range []image.Point{{2, 2}, {2, 1}, {1, 2}, {1, 1}} {
		for shift := range points(image.Rectangle{Max: sampling}) {
			for _, repeats := range []bool{false, true}[:min(sampling.X*sampling.Y, 2)] {
				grids = append(grids, grid{luma.pixels.Add(shift.Mul(side)), sampling, repeats})
			}
		}
	}
	return grids
}

// chromaRegions returns the corners of some regions that hold a cell at every offset.
func (e *evidence) chromaRegions(luma grid, count int) (regions []image.Point) {
	corners := image.Rectangle{Max: image.Pt(e.tile.Width, e.tile.Height).Div(side).Sub(image.Pt(5, 5))}
	for corner := range scatter(corners, 8*count) {
		if at := corner.Mul(side).Add(image.Pt(side, side)).Sub(luma.pixels.Min); len(regions) < count && e.showsChroma(at, 3*side) {
			regions = append(regions, at)
		}
	}
	return regions
}

// rankSamplings returns a grid for each subsampling. Those under which chroma seems
// to have the shortest description come first.
func (e *evidence) rankSamplings(luma grid) (ranked []grid) {
	// No region counts for more bits than this, since it may have been edited.
	const mostRegret = 60
	grids := samplings(luma)
	bits, regrets := make([]float32, len(grids)), make([]float32, len(grids))
	for _, region := range e.chromaRegions(luma, 48) {
		for i, g := range grids {
			bits[i] = e.chromaBits(g, region)
		}
		for i := range grids {
			regrets[i] += min(bits[i]-slices.Min(bits), mostRegret)
		}
	}
	for range grids {
		i := slices.Index(regrets, slices.Min(regrets))
		if regrets[i] = math.MaxFloat32; !slices.ContainsFunc(ranked, func(g grid) bool { return g.sampling == grids[i].sampling }) {
			ranked = append(ranked, grids[i])
		}
	}
	return ranked
}

// wholeSampling returns the grid on which chroma's coefficients lie near integers, if
// there is one. That finds it where the steps are too small to leave many zeros.
func (e *evidence) wholeSampling(luma grid) (best grid, found bool) {
	regions, most := e.chromaRegions(luma, 300), float32(leastSignificance)
	for _, g := range samplings(luma) {
		var wholeness, large float32
		for _, region := range regions {
			e.eachSpectrum(g, region, func(spectrum *patch) {
				_, w, n := rate(spectrum)
				wholeness, large = wholeness+w, large+n
			})
		}
		if significance := standardize(wholeness, large); significance > most {
			best, most, found = g, significance, true
		}
	}
	return best, found
}

// eachSpectrum visits the chroma blocks of 16 × 16 pixels in a region, and returns the first pixel.
func (e *evidence) eachSpectrum(g grid, region image.Point, visit func(*patch)) (first image.Point) {
	across, down := newShrinker(g.sampling.X, g.repeats), newShrinker(g.sampling.Y, g.repeats)
	first = region.Add(region.Add(g.pixels.Min).Mod(image.Rectangle{Max: g.sampling.Mul(side)}))
	var spectrum, doubt patch
	for c := 1; c < 3; c++ {
		for b := range points(image.Rect(0, 0, 2/g.sampling.X, 2/g.sampling.Y)) {
			e.gather(&spectrum, &doubt, c, first.Add(b.Mul(side)), across, down)
			forward(&spectrum, &spectrum)
			visit(&spectrum)
		}
	}
	return first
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
	first := e.eachSpectrum(g, region, func(spectrum *patch) {
		bits += 3
		for _, v := range spectrum[1:] {
			if size := magnitude(v); size > 1.3 {
				bits += 3 + log2(size)
			}
		}
	})
	across, down := newShrinker(g.sampling.X, g.repeats), newShrinker(g.sampling.Y, g.repeats)
	for c := 1; c < 3; c++ {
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
