package residual

import (
	"math"
	"sync"
)

// Shapes is the number of tail shapes, heaviest first.
const Shapes = 8

// freedom holds each shape's degrees of freedom. Student's t is to the Gaussian
// what the paper's MOE is to the exponential: a Gamma mixture over its scale.
var freedom = [Shapes]int{1, 2, 3, 4, 6, 9, 16, 48}

const (
	probabilityBits = 28
	totalMass       = 1 << probabilityBits
	// floorMass is shared evenly by the levels, so that each can be coded.
	floorMass = 1 << 16
	curveMass = totalMass - floorMass

	// A curve has knots a sixteenth of the scale apart, out to Reach scales.
	knotsPerScale = 16
	Reach         = 32
	middleKnot    = Reach * knotsPerScale
	lastKnot      = 2 * middleKnot

	// Scales come in 16 steps an octave, from a sixteenth of a position.
	scaleSteps = 19 * 16

	quantileBits = 10
)

// A curve is one shape's cumulative distribution, and an estimate of its inverse.
type curve struct {
	knots     [lastKnot + 2]uint32
	quantiles [1<<quantileBits + 1]int32 // in 4096ths of the scale
}

type scale struct {
	sigma   int64 // in 256ths of a position
	inverse int64 // 2^36 / sigma
}

type tables struct {
	curves [Shapes]curve
	scales [scaleSteps]scale
}

var sharedTables = sync.OnceValue(func() *tables {
	t := new(tables)
	for shape := range t.curves {
		t.curves[shape].integrate(uint64(freedom[shape]))
		t.curves[shape].invert()
	}
	for step := range t.scales {
		sigma := int64(16+step%16) << (step / 16)
		t.scales[step] = scale{sigma, 1 << 36 / sigma}
	}
	return t
})

// integrate sums the density (1 + z²/ν)^(-(ν+1)/2) by the midpoint rule.
func (c *curve) integrate(nu uint64) {
	var sums [middleKnot + 1]uint64
	for i := range uint64(middleKnot) {
		root := isqrt((nu << 40 / (nu<<10 + (2*i+1)*(2*i+1))) << 30)
		density := root
		for range nu {
			density = density * root >> 30
		}
		sums[i+1] = sums[i] + density
	}
	for i, sum := range sums {
		mass := uint32(sum * (curveMass / 2) / sums[middleKnot])
		c.knots[middleKnot+i], c.knots[middleKnot-i] = curveMass/2+mass, curveMass/2-mass
	}
	c.knots[lastKnot+1] = curveMass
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

func (c *curve) invert() {
	knot := 0
	for i := range c.quantiles {
		const margin = 1 << (probabilityBits - quantileBits - 3)
		mass := min(max(int64(i)<<(probabilityBits-quantileBits)-floorMass/2, margin), curveMass-margin)
		for int64(c.knots[knot+1]) <= mass {
			knot++
		}
		within := (mass - int64(c.knots[knot])) << 8 / int64(c.knots[knot+1]-c.knots[knot])
		c.quantiles[i] = int32(knot-middleKnot)<<8 + int32(within)
	}
}

// at returns the mass below a distance from the mean, in 2^-36ths of the scale.
func (c *curve) at(z int64) uint32 {
	place := uint32(min(max(z>>16+middleKnot<<16, 0), lastKnot<<16))
	low, high := c.knots[place>>16], c.knots[place>>16+1]
	return low + uint32(uint64(high-low)*uint64(place&0xffff)>>16)
}

// Forecasts holds, lane by lane, what the model expects of a run of samples.
type Forecasts struct {
	Position []int16 // the filter's prediction, biased
	LogScale []int16 // log2 of the nearby errors, in 256ths
	// The network's outputs, in 256ths: a shift of the mean in scales, a change of
	// LogScale, and a shape.
	Shift, Rescale, Shape []int16
}

// Limits and offsets of the network's outputs, in 256ths.
const (
	MaxShift     = 8 << 8
	ScaleOffset  = 1 << 8
	NeutralShape = 4 << 8
)

// A forecast is one lane of Forecasts, ready for coding.
type forecast struct {
	mean int64 // in 256ths of a position
	scale
	shape int
}

func (t *tables) forecast(f *Forecasts, lane int, a *Alphabet) forecast {
	s := t.scales[min(max((int(f.LogScale[lane])+int(f.Rescale[lane])+ScaleOffset)>>4, a.UnitBits<<4), scaleSteps-1)]
	shift := min(max(int64(f.Shift[lane]), -MaxShift), MaxShift)
	return forecast{
		mean:  (int64(f.Position[lane])+positionBias)<<8 + shift*s.sigma>>8,
		scale: s,
		shape: min(max((int(f.Shape[lane])+NeutralShape+128)>>8, 0), Shapes-1),
	}
}

// below returns the mass of all levels under the given one.
func (t *tables) below(level int, f forecast, a *Alphabet) uint32 {
	switch level {
	case 0:
		return 0
	case len(a.Centers):
		return totalMass
	}
	return t.curves[f.shape].at((int64(a.edges[level])-f.mean)*f.inverse) + uint32(level)*a.floor
}
