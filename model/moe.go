package model

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// MOE is the mixture of exponentials κβ^κ·(u+β)^−(κ+1) on u >= 0, with the
// paper's κ = 3. Its mean is β/2.
type MOE struct {
	Beta Fixed
}

// Bits returns the ideal codelength of v, which must not be negative.
func (m MOE) Bits(v int) float64 {
	return binBits(func(t float64) float64 { return math.Log(m.tail(t)) }, v)
}

// Table builds the integer frequencies of 0 to MaxMagnitude.
func (m MOE) Table() *Table { return newTable(m.integerTail, false) }

// tail is P(U > t) = (β/(t+β))^κ.
func (m MOE) tail(t float64) float64 {
	r := m.Beta.Float() / (t + m.Beta.Float())
	return r * r * r
}

func (m MOE) integerTail(t Fixed) uint64 {
	r := uint64(m.Beta) << 30 / uint64(t+m.Beta)
	return (r * r >> 30) * r >> 28
}

// MOEG is a MOE with a random sign, plus Gaussian noise of deviation Sigma.
type MOEG struct {
	Sigma, Beta Fixed
}

// Bits returns the ideal codelength of v.
func (m MOEG) Bits(v int) float64 { return symmetricBits(m.logTail, v) }

// Table builds the integer frequencies of −MaxMagnitude to MaxMagnitude.
func (m MOEG) Table() *Table {
	return newTable(integerTail(MOE{m.Beta}.integerTail).withNoise(m.Sigma), true)
}

func (m MOEG) logTail(t float64) float64 {
	return noisyLogTail(paperKappa, m.Beta.Float(), m.Sigma.Float(), t)
}

const paperKappa = 3

// noisyLogTail is the logarithm of a MOEG's P(|X| > t), which is
// 2Q(t/σ) + ∫ S(u)·(φ(t−u) − φ(t+u)) du, with S the MOE's tail and φ the noise's density.
func noisyLogTail(kappa, beta, sigma, t float64) float64 {
	const reach = 9 // deviations, past which φ is below rounding error
	logS := func(u float64) float64 { return -kappa * math.Log1p(u/beta) }
	from := max(0, t-reach*sigma)
	// The sum is kept relative to its largest term, since S itself may underflow.
	gaussian := math.Log(math.Erfc(t / sigma / math.Sqrt2))
	largest := max(gaussian, logS(from))
	sum := math.Exp(gaussian - largest)
	for from < t+reach*sigma {
		// A panel is narrow enough for both factors to be smooth on it.
		width := min(2*sigma, (from+beta)*min(1, 3/kappa))
		for i, node := range legendre.nodes {
			u := from + node*width
			noise := (normal((t-u)/sigma) - normal((t+u)/sigma)) / sigma
			sum += legendre.weights[i] * width * math.Exp(logS(u)-largest) * noise
		}
		from += width
	}
	return largest + math.Log(sum)
}

// legendre is the Gauss-Legendre rule on [0, 1].
var legendre = func() (rule struct{ nodes, weights [8]float64 }) {
	quad.Legendre{}.FixedLocations(rule.nodes[:], rule.weights[:], 0, 1)
	return rule
}()

func normal(x float64) float64 { return math.Exp(-x*x/2) / math.Sqrt(2*math.Pi) }
