package residual

import (
	"sync"

	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
	"github.com/mdlz/mdlz/model"
)

const (
	totalMass = 1 << kernel.ProbabilityBits
	curveMass = kernel.CurveMass
	floorMass = totalMass - curveMass

	knotsPerScale = 1 << 16 >> kernel.KnotBits
	middleKnot    = kernel.MiddlePlace >> kernel.KnotBits
	// reach is how many scales from the mean a curve ends.
	reach = middleKnot / knotsPerScale
)

// A Family is the shapes that a network chooses among, from heavy tails to light.
// Its tables are built when first needed.
type Family struct {
	curves func() *kernel.Curves // for the coder
	smooth func() *smoothCurves  // for training
	exact  func() *exactCurves   // for the cost report
}

// A halfCurve holds the mass between the mean and each knot, in any unit.
type halfCurve [middleKnot + 1]uint64

// newFamily takes each shape as integers, and as a formula for P(|X| > z).
func newFamily(sums func(shape int) halfCurve, tail func(shape int, z float64) float64) *Family {
	table := sync.OnceValue(func() *kernel.Curves { return new(kernel.Curves) })
	fill := parallel.Together(kernel.Shapes, func(shape int) {
		knots := knotsOf(table(), shape)
		mirror(knots, sums(shape))
		invert(table()[(2*shape+1)*kernel.Knots:], knots)
	})
	curves := func() *kernel.Curves {
		fill()
		return table()
	}
	return &Family{
		curves: curves,
		smooth: sync.OnceValue(func() *smoothCurves { return newSmoothCurves(curves()) }),
		exact:  sync.OnceValue(func() *exactCurves { return newExactCurves(tail) }),
	}
}

// MOEGs returns the family of those distributions, whose unit is the sample's scale.
func MOEGs(shapes [kernel.Shapes]model.ShapedMOEG) *Family {
	return newFamily(func(shape int) (sums halfCurve) {
		tails := shapes[shape].Curve(model.One/knotsPerScale, middleKnot)
		for i, tail := range tails {
			sums[i] = uint64(tails[0] - tail)
		}
		return sums
	}, func(shape int, z float64) float64 { return shapes[shape].Tail(z) })
}

func knotsOf(curves *kernel.Curves, shape int) []uint32 {
	return curves[2*shape*kernel.Knots:][:kernel.Knots]
}

// mirror makes a symmetric distribution function that rises from 0 to curveMass.
func mirror(knots []uint32, sums halfCurve) {
	for i, sum := range sums {
		mass := uint32(sum * (curveMass / 2) / sums[middleKnot])
		knots[middleKnot+i], knots[middleKnot-i] = curveMass/2+mass, curveMass/2-mass
	}
	knots[kernel.Knots-1] = curveMass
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
