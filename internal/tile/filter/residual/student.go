package residual

import (
	"math"

	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

// freedom holds the degrees of freedom of model 3's shapes.
var freedom = [kernel.Shapes]int{1, 2, 3, 4, 6, 9, 16, 48}

// Student is the family of model 3: Student's t, from heavy tails to light.
var Student = newFamily(studentSums, func(shape int, z float64) float64 { return 1 - 2*studentCDF(z, freedom[shape]) })

// studentSums integrates the density (1 + z²/ν)^(-(ν+1)/2) by the midpoint rule.
func studentSums(shape int) (sums halfCurve) {
	nu := uint64(freedom[shape])
	for i := range uint64(middleKnot) {
		root := isqrt((nu << 40 / (nu<<10 + (2*i+1)*(2*i+1))) << 30)
		density := root
		for n := uint64(0); n < nu && density > 0; n++ {
			density = density * root >> 30
		}
		sums[i+1] = sums[i] + density
	}
	return sums
}

func isqrt(n uint64) uint64 {
	// The estimate saves time; the loops alone decide the result.
	root := uint64(math.Sqrt(float64(n)))
	for root*root > n {
		root--
	}
	for (root+1)*(root+1) <= n {
		root++
	}
	return root
}

// studentCDF returns the mass of Student's t below z, less one half, by the
// finite series for whole degrees of freedom.
func studentCDF(z float64, nu int) float64 {
	spread := float64(nu) + z*z
	sine, cosineSquared := z/math.Sqrt(spread), float64(nu)/spread
	sum, term := 0.0, 1.0
	for k := 2 + nu%2; k <= nu; k += 2 {
		sum += term
		term *= cosineSquared * float64(k-1) / float64(k)
	}
	if nu%2 == 0 {
		return sine * sum / 2
	}
	return (math.Asin(sine) + sine*math.Sqrt(cosineSquared)*sum) / math.Pi
}
