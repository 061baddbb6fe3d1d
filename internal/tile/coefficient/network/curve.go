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
	t := new(lanes.Tails)
	for i := range t {
		b := coefficient.Curves[3*i:]
		t[i] = int32(b[0])<<16 | int32(b[1])<<8 | int32(b[2])
	}
	return t
})

// Quantiles returns the inverse of the curves, as lanes.Guess takes it.
var Quantiles = sync.OnceValue(func() *lanes.Tails {
	q := new(lanes.Tails)
	knot := func(n int) int64 { return int64(32+n%32)<<(n/32+lanes.ZBits-5) - 1<<lanes.ZBits }
	for first := 0; first < len(q); first += lanes.Knots {
		tails, n := Tails()[first:], lanes.Knots-2
		for j := range lanes.Knots {
			tail := int32(16+j%16) << (j/16 + 1)
			for n > 0 && tails[n] <= tail {
				n--
			}
			fall := max(tails[n]-tails[n+1], 1)
			q[first+j] = int32(knot(n) + (knot(n+1)-knot(n))*int64(min(tails[n]-tail, fall))/int64(fall))
		}
	}
	return q
})
