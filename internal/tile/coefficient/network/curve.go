package network

import (
	"math"
	"sync"

	"github.com/mdlz/mdlz/internal/tile/coefficient/lanes"
	"github.com/mdlz/mdlz/model"
	"github.com/mdlz/mdlz/spec/coefficient"
)

// Shape returns the MOEG of a curve. The first has the heaviest tail, and the last
// is nearly a Gaussian.
func Shape(n int) model.ShapedMOEG {
	x := float64(n) / (lanes.Shapes - 1)
	return model.ShapedMOEG{
		Kappa: model.FixedOf(1 / (0.55 - 0.51*x)),
		Theta: model.FixedOf(0.85 - 0.55*x),
		Sigma: model.FixedOf(0.45 + 0.5*x),
	}
}

// Knot returns the distance from the mean, in scales, of a curve's knot.
func Knot(n int) float64 { return math.Ldexp(1+float64(n%32)/32, n/32) - 1 }

// Tails returns the curves.
var Tails = sync.OnceValue(func() *lanes.Tails {
	t, tail := new(lanes.Tails), int32(0)
	for i := range t {
		if i%lanes.Knots == 0 {
			tail = lanes.Escape / 2
		}
		fall := int32(coefficient.Curves[2*i])<<8 | int32(coefficient.Curves[2*i+1])
		t[i] = tail<<lanes.FallBits | fall
		tail -= tail * fall >> lanes.FallBits
	}
	return t
})

// Quantiles returns the inverse of the curves.
var Quantiles = sync.OnceValue(func() *lanes.Quantiles {
	q := new(lanes.Quantiles)
	knot := func(n int) int64 { return int64(32+n%32)<<(n/32+lanes.ZBits-5) - 1<<lanes.ZBits }
	for first := 0; first < len(q); first += lanes.Knots {
		tailAt := func(n int) int64 { return int64(Tails()[first+n] >> lanes.FallBits) }
		n, next := 0, int64(0)
		for j := lanes.Knots - 1; j >= 0; j-- {
			tail := int64(16+j%16) << (j/16 + 1)
			for n < lanes.Knots-2 && tailAt(n+1) > tail {
				n++
			}
			z := knot(n) + (knot(n+1)-knot(n))*(tailAt(n)-tail)/max(tailAt(n)-tailAt(n+1), 1)
			z = min(z, 1<<(31-lanes.QuantileFallBits)-1)
			q[first+j], next = int32(z<<lanes.QuantileFallBits|min(z-next, 1<<lanes.QuantileFallBits-1)), z
		}
	}
	return q
})
