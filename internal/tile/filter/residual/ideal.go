package residual

import (
	"math"

	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

// exactCurves holds the logarithm of each shape's P(|X| > z) at the knots. The
// formulas are too slow to work out for every sample, and smooth enough to interpolate.
type exactCurves [kernel.Shapes][middleKnot + 4]float64

func newExactCurves(tail func(shape int, z float64) float64) *exactCurves {
	curves := new(exactCurves)
	for shape := range curves {
		logs := &curves[shape]
		for i := 1; i < len(logs); i++ {
			logs[i] = math.Log(max(tail(shape, float64(i-1)/knotsPerScale), 1e-30))
		}
		logs[0] = math.Log(2 - math.Exp(logs[2])) // the knot before the mean
	}
	return curves
}

// below returns the mass below z of a shape that is cut off at ±reach.
func (c *exactCurves) below(shape int, z float64) float64 {
	place, t := math.Modf(min(math.Abs(z), reach) * knotsPerScale)
	y := c[shape][int(place):][:4]
	// The cubic through four knots, in Newton's form.
	logTail := y[1] + t*(y[2]-y[1]+(t-1)/2*(y[2]-2*y[1]+y[0]+(t+1)/3*(y[3]-3*y[2]+3*y[1]-y[0])))
	return 0.5 + math.Copysign((1-math.Exp(logTail))/2/(1-math.Exp(c[shape][middleKnot+1])), z)
}

// An Ideal gives probabilities by the floating-point formula, not the coder's tables.
// Its zero value is ready.
type Ideal struct {
	alphabet *Alphabet
	colours  *Colours
	blocks   []kernel.Block
}

// Load sets the run of lanes that the other methods speak of. If colours is not nil,
// it has just coded that run and kept its windows.
func (ideal *Ideal) Load(lanes int, o *kernel.Outputs, a *Alphabet, colours *Colours) {
	ideal.alphabet, ideal.colours, ideal.blocks = a, colours, a.prepare(ideal.blocks, lanes, o)
}

func (ideal *Ideal) distribution(lane int) (mean, scale float64, shape int) {
	return ideal.blocks[lane/kernel.BlockLanes].Distribution(lane % kernel.BlockLanes)
}

// Expected returns the level in which a lane's mean lies.
func (ideal *Ideal) Expected(lane int) int {
	mean, _, _ := ideal.distribution(lane)
	position := min(max(mean+0.5, 0), float64(ideal.alphabet.axis.Total-1))
	return ideal.alphabet.Level(int16(int(position) - kernel.PositionBias))
}

// Probabilities stores a lane's probability of each level from first on.
func (ideal *Ideal) Probabilities(dst []float64, first, lane int) {
	ideal.unweighted(dst, first, lane)
	if ideal.colours == nil {
		return
	}
	var p [windowLevels]float64
	w, before, after := &ideal.colours.kept[lane], 0.0, 0.0
	ideal.unweighted(p[:], w.first, lane)
	for j, weight := range w.weights {
		before, after = before+p[j], after+p[j]*float64(weight)
	}
	for level := max(first, w.first); level < min(first+len(dst), w.first+windowLevels); level++ {
		dst[level-first] *= float64(w.weights[level-w.first]) * before / after
	}
}

func (ideal *Ideal) unweighted(dst []float64, first, lane int) {
	const evenShare = float64(floorMass) / totalMass
	a, curves := ideal.alphabet, ideal.alphabet.family.exact()
	mean, scale, shape := ideal.distribution(lane)
	echo, share := ideal.blocks[lane/kernel.BlockLanes].Echo(lane % kernel.BlockLanes)
	below := func(edge int32) float64 {
		if edge == 0 || edge == a.axis.Total {
			return float64(edge / a.axis.Total)
		}
		curve := curves.below(shape, (float64(edge)-0.5-mean)/scale)
		if curve *= 1 - share; echo < edge {
			curve += share
		}
		return curve*(1-evenShare) + float64(edge*a.axis.Floor)/totalMass
	}
	edge, _ := a.axis.Span(a.Centers[first])
	low := below(edge)
	for i := range dst {
		edge, width := a.axis.Span(a.Centers[first+i])
		high := below(edge + width)
		dst[i], low = high-low, high
	}
}
