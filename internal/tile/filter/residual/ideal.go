package residual

import (
	"math"

	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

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

// An Ideal gives probabilities by the floating-point formula, not the coder's tables.
type Ideal struct {
	inReach  [kernel.Shapes]float64
	alphabet *Alphabet
	blocks   []kernel.Block
}

// NewIdeal returns the formula for the shapes of the format.
func NewIdeal() *Ideal {
	ideal := new(Ideal)
	for shape, nu := range freedom {
		ideal.inReach[shape] = 2 * studentCDF(reach, nu)
	}
	return ideal
}

// Load sets the run of lanes that the other methods speak of.
func (ideal *Ideal) Load(lanes int, o *kernel.Outputs, a *Alphabet) {
	ideal.alphabet, ideal.blocks = a, a.prepare(ideal.blocks, lanes, o)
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
	const evenShare = float64(floorMass) / totalMass
	a := ideal.alphabet
	mean, scale, shape := ideal.distribution(lane)
	echo, share := ideal.blocks[lane/kernel.BlockLanes].Echo(lane % kernel.BlockLanes)
	below := func(edge int32) float64 {
		if edge == 0 || edge == a.axis.Total {
			return float64(edge / a.axis.Total)
		}
		z := min(max((float64(edge)-0.5-mean)/scale, -reach), reach)
		curve := 0.5 + studentCDF(z, freedom[shape])/ideal.inReach[shape]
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
