package learner

import (
	"sync"

	"github.com/mdlz/mdlz/internal/tile/learner/kernel"
	"github.com/mdlz/mdlz/model"
)

const (
	components = 3
	// certain is probability 1.
	certain = 1 << 30

	// A curve has 32 knots a unit, and reaches 32 units each way.
	knotShift = 11
	knots     = 1024
	reach     = knots<<knotShift - 1
)

// shapes are the components' MOEGs, from nearly Gaussian to heavy-tailed.
var shapes = [components]model.ShapedMOEG{
	{Kappa: model.Exponential, Theta: model.One * 3 / 8, Sigma: model.One * 7 / 8},
	{Kappa: 16 * model.One, Theta: model.One * 5 / 8, Sigma: model.One * 3 / 4},
	{Kappa: 4 * model.One, Theta: model.One * 3 / 4, Sigma: model.One * 5 / 8},
}

// A curve has a shape's distribution function and density at each knot.
type curve [2*knots + 1]struct{ below, density int32 }

var curves = sync.OnceValue(func() *[components]curve {
	all := new([components]curve)
	for k, shape := range shapes {
		c := &all[k]
		for i, tail := range shape.Curve(1<<knotShift, knots) {
			c[knots-i].below = int32(tail >> 3)
			c[knots+i].below = certain - int32(tail>>3)
		}
		for i := 1; i < 2*knots; i++ {
			c[i].density = (c[i+1].below - c[i-1].below) * 16
		}
	}
	return all
})

// below returns the probability of less than t/65536, which must be within reach.
func (c *curve) below(t int64) int64 {
	i := t>>knotShift + knots
	return int64(c[i].below) + int64(c[i+1].below-c[i].below)*(t&(1<<knotShift-1))>>knotShift
}

func (c *curve) density(t int64) int64 {
	i := t>>knotShift + knots
	return int64(c[i].density) + int64(c[i+1].density-c[i].density)*(t&(1<<knotShift-1))>>knotShift
}

// limits bound a component's outputs: its log weight, its mean as a multiple of the
// site's scale from the guess, and the log of its scale over the site's.
var limits = [3]int32{5 * one, 16 * one, 6 * one}

type component struct {
	outputs [3]int32
	weight  int64 // in 65536ths
	mean    int64 // in 256ths of a level
	inverse int64 // of its scale in levels, in units of 2^−24
	// narrowing is the site's scale over the component's, in 65536ths.
	narrowing int64
}

// standard returns the lower edge of a level in the units of the component's curve.
func (c *component) standard(level int32) int64 {
	return clamp((int64(level)*one-one/2-c.mean)*c.inverse>>16, reach)
}

// A mixture is the distribution of a sample over the levels 0 to levels − 1. The
// first and the last take in the tails.
type mixture struct {
	parts  [components]component
	curves *[components]curve
	levels int32
	mean   int32
}

// set reads the network's outputs.
func (m *mixture) set(out *[outputs]int32, guess, scale int32) {
	inverse, total, mean := 1<<36/int64(scale), int64(0), int64(0)
	for k := range m.parts {
		c := &m.parts[k]
		for i, limit := range limits {
			c.outputs[i] = clamp(out[3*k+i]>>12, limit)
		}
		c.weight = exp2(c.outputs[0])
		c.mean = int64(guess) + int64(c.outputs[1])*int64(scale)>>8
		c.narrowing = exp2(-c.outputs[2])
		c.inverse = inverse * c.narrowing >> 20
		total += c.weight
	}
	share := 1 << 48 / total
	for k := range m.parts {
		c := &m.parts[k]
		c.weight = c.weight * share >> 32
		mean += c.weight * (c.mean - int64(guess))
	}
	m.mean = int32(min(max(int64(guess)+mean>>16, 0), int64(m.levels-1)*one))
}

// centre returns the level nearest to the mean.
func (m *mixture) centre() int32 { return (m.mean + one/2) >> 8 }

// below returns the probability of the levels under one.
func (m *mixture) below(level int32) int32 {
	if level <= 0 {
		return 0
	}
	if level >= m.levels {
		return certain
	}
	sum := int64(0)
	for k := range m.parts {
		sum += m.parts[k].weight * m.curves[k].below(m.parts[k].standard(level))
	}
	return int32(sum >> 16)
}

// slopes sets the gradient of ln P(level) with respect to the outputs, but for factors
// of ln 2. With a component's weight w, curve F, density f and the level's edges a and b:
//
//	log weight: w·(F(b) − F(a))/P − w
//	mean:       w·(f(a) − f(b))/P · narrowing
//	log scale:  w·(a·f(a) − b·f(b))/P
func (m *mixture) slopes(gradient *[outputs]int16, level int32) {
	var mass, shift, stretch [components]int64
	total := int64(0)
	for k := range m.parts {
		c, curve := &m.parts[k], &m.curves[k]
		mass[k] = certain
		if level+1 < m.levels {
			b := c.standard(level + 1)
			f := curve.density(b)
			mass[k], shift[k], stretch[k] = curve.below(b), -f, -b*f
		}
		if level > 0 {
			a := c.standard(level)
			f := curve.density(a)
			mass[k], shift[k], stretch[k] = mass[k]-curve.below(a), shift[k]+f, stretch[k]+a*f
		}
		total += c.weight * mass[k] >> 16
	}
	for k := range m.parts {
		c, g := &m.parts[k], gradient[3*k:][:3]
		if total < 16 { // beyond the curves, where all that can be said is that they are too narrow
			g[0], g[1], g[2] = 0, 0, kernel.MaxDelta
		} else {
			share := c.weight << 27 / total
			g[0] = toDelta(mass[k]*share - c.weight<<27)
			g[1] = toDelta(shift[k] * c.narrowing >> 16 * share)
			g[2] = toDelta(stretch[k] >> 16 * share)
		}
		// Past its limit an output has no effect, and nothing else would bring it back.
		for i, limit := range limits {
			if abs(c.outputs[i]) == limit {
				g[i] = int16(-clamp(c.outputs[i], 128))
			}
		}
	}
}

func toDelta(slope int64) int16 { return int16(clamp((slope+1<<31)>>32, kernel.MaxDelta)) }
