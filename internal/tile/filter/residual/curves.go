package residual

import (
	"math"
	"sync"

	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

// freedom holds each shape's degrees of freedom. Student's t is to the Gaussian
// what the paper's MOE is to the exponential: a Gamma mixture over its scale.
var freedom = [kernel.Shapes]int{1, 2, 3, 4, 6, 9, 16, 48}

const (
	totalMass = 1 << kernel.ProbabilityBits
	curveMass = kernel.CurveMass
	floorMass = totalMass - curveMass

	knotsPerScale = 1 << 16 >> kernel.KnotBits
	middleKnot    = kernel.MiddlePlace >> kernel.KnotBits
	// reach is how many scales from the mean a curve ends.
	reach = middleKnot / knotsPerScale
)

var sharedCurves = sync.OnceValue(func() *kernel.Curves {
	curves := new(kernel.Curves)
	for shape, nu := range freedom {
		knots := knotsOf(curves, shape)
		integrate(knots, uint64(nu))
		invert(curves[(2*shape+1)*kernel.Knots:], knots)
	}
	return curves
})

func knotsOf(curves *kernel.Curves, shape int) []uint32 {
	return curves[2*shape*kernel.Knots:][:kernel.Knots]
}

// integrate sums the density (1 + z²/ν)^(-(ν+1)/2) by the midpoint rule.
func integrate(knots []uint32, nu uint64) {
	var sums [middleKnot + 1]uint64
	for i := range uint64(middleKnot) {
		root := isqrt((nu << 40 / (nu<<10 + (2*i+1)*(2*i+1))) << 30)
		density := root
		for n := uint64(0); n < nu && density > 0; n++ {
			density = density * root >> 30
		}
		sums[i+1] = sums[i] + density
	}
	for i, sum := range sums {
		mass := uint32(sum * (curveMass / 2) / sums[middleKnot])
		knots[middleKnot+i], knots[middleKnot-i] = curveMass/2+mass, curveMass/2-mass
	}
	knots[kernel.Knots-1] = curveMass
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

// invert tabulates the places that the decoder's guesses start from.
func invert(places, knots []uint32) {
	const step = totalMass >> kernel.QuantileBits
	knot := 0
	for i := range 1<<kernel.QuantileBits + 1 {
		mass := uint32(min(max(i*step-floorMass/2, step/8), curveMass-step/8))
		for knots[knot+1] <= mass {
			knot++
		}
		within := uint64(mass-knots[knot]) << kernel.KnotBits / uint64(knots[knot+1]-knots[knot])
		places[i] = uint32(knot)<<kernel.KnotBits + uint32(within)
	}
}
