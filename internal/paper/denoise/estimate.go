package denoise

import (
	"cmp"
	"image"
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/paper/patches"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/tile/sparse"
)

// EstimateSigma returns the noise's deviation, from the energy at the highest
// frequencies of the smoothest patches. Smoothness is judged at the other
// frequencies, whose noise is independent, so the choice brings no bias.
func EstimateSigma(page source.Page) float64 {
	const highFrequencies, smoothShare = 21, 5
	cosines := sparse.StartingAtoms(nil, sparse.Size-1)
	type energy struct{ high, low float32 }
	var energies []energy
	for _, w := range unclippedSample(patches.Convert(page, direct)) {
		var p sparse.Patch
		w.Load(w.Bounds.Min, &p)
		var high float32
		for k := len(cosines) - highFrequencies; k < len(cosines); k++ {
			c := dot(&p, &cosines[k])
			high += c * c
		}
		energies = append(energies, energy{high, dot(&p, &p) - high})
	}
	slices.SortStableFunc(energies, func(a, b energy) int { return cmp.Compare(a.low, b.low) })
	smooth := energies[:(len(energies)+smoothShare-1)/smoothShare]
	sum := 0.0
	for _, e := range smooth {
		sum += float64(e.high)
	}
	return math.Sqrt(sum / float64(len(smooth)*highFrequencies))
}

// unclippedSample leaves out patches that touch an end of the range, where noise
// is cut short, unless that is nearly all of them.
func unclippedSample(page source.Page) []patches.Window {
	const sampleSize, leastShare = 16000, 8
	channels := source.Page{Samples: patches.NewImage(page, 1).Samples()}
	all := patches.NewImage(channels, 1).SampleWindows(sampleSize, image.Pt(sparse.Side, sparse.Side))
	unclipped := slices.DeleteFunc(slices.Clone(all), func(w patches.Window) bool {
		return slices.Min(w.Values) == 0 || slices.Max(w.Values) >= float32(page.Info.FullScale())
	})
	if len(unclipped)*leastShare < len(all) {
		return all
	}
	return unclipped
}
