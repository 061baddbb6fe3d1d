package residual

import "math"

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
	inReach [Shapes]float64
}

// NewIdeal returns the formula for the shapes of the format.
func NewIdeal() *Ideal {
	ideal := new(Ideal)
	for shape, nu := range freedom {
		ideal.inReach[shape] = 2 * studentCDF(Reach, nu)
	}
	return ideal
}

// Expected returns the level in which a lane's mean lies.
func (*Ideal) Expected(f *Forecasts, lane int, a *Alphabet) int {
	return a.levelNear(sharedTables().forecast(f, lane, a).mean)
}

// Probabilities stores the probability of each level from first on.
func (ideal *Ideal) Probabilities(dst []float64, first int, f *Forecasts, lane int, a *Alphabet) {
	const evenShare = float64(floorMass) / totalMass
	expected := sharedTables().forecast(f, lane, a)
	below := func(level int) float64 {
		switch level {
		case 0:
			return -0.5
		case len(a.Centers):
			return 0.5
		}
		z := float64(int64(a.edges[level])-expected.mean) / float64(expected.sigma)
		return studentCDF(min(max(z, -Reach), Reach), freedom[expected.shape]) / ideal.inReach[expected.shape]
	}
	low := below(first)
	for i := range dst {
		high := below(first + i + 1)
		dst[i] = (high-low)*(1-evenShare) + evenShare/float64(len(a.Centers))
		low = high
	}
}
