package model

import "math"

// LG is a Laplacian of scale Theta (its mean magnitude) plus Gaussian noise of
// deviation Sigma.
type LG struct {
	Sigma, Theta Fixed
}

// Bits returns the ideal codelength of v.
func (m LG) Bits(v int) float64 { return symmetricBits(m.logTail, v) }

// Table builds the integer frequencies of −MaxMagnitude to MaxMagnitude.
func (m LG) Table() *Table {
	return newTable(integerTail(m.laplacianTail).withNoise(m.Sigma), true)
}

// logTail is the logarithm of P(|X| > t) = φ(a)·(2M(a) + M(b−a) − M(b+a)), with
// a = t/σ, b = σ/θ and M the Mills ratio.
func (m LG) logTail(t float64) float64 {
	a, b := t/m.Sigma.Float(), m.Sigma.Float()/m.Theta.Float()
	if a-b > 9 { // only the Laplacian is left
		return b*b/2 - a*b
	}
	return -a*a/2 + math.Log((2*mills(a)+mills(b-a)-mills(b+a))*normal(0))
}

// mills returns Q(x)/φ(x), by its series where both would underflow.
func mills(x float64) float64 {
	if x > 30 {
		r := 1 / (x * x)
		return (1 - r*(1-3*r*(1-5*r))) / x
	}
	return math.Erfc(x/math.Sqrt2) / 2 / normal(x)
}

// laplacianTail is exp(−t/θ).
func (m LG) laplacianTail(t Fixed) uint64 {
	if t >= 24*m.Theta {
		return 0
	}
	return decay(uint64(t) << 24 / uint64(m.Theta))
}
