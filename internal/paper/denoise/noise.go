package denoise

import (
	"math"
	"math/rand/v2"

	"github.com/mdlz/mdlz/internal/source"
)

// AddNoise returns a page with seeded Gaussian noise on every channel, rounded
// and clipped as it would be in a file.
func AddNoise(clean source.Page, sigma float64, seed uint64) source.Page {
	noisy := clone(clean)
	random := rand.New(rand.NewPCG(seed, 0))
	for _, plane := range noisy.Samples.Planes {
		for i, v := range plane {
			plane[i] = uint16(min(max(math.Round(float64(v)+sigma*random.NormFloat64()), 0), float64(clean.Info.FullScale())))
		}
	}
	return noisy
}
