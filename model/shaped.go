package model

import "math"

// Exponential is the shape κ = ∞, at which the mixture has one component: a
// ShapedMOE is then an exponential, and a ShapedMOEG is LG.
const Exponential Fixed = math.MaxInt64

// ShapedMOE is the mixture of exponentials with any shape κ. Its tail is
// P(U > t) = (1 + t/β)^−κ. The scale is given as θ = β/κ, which stays finite as κ grows.
//
// Kappa is from One to 256·One, or Exponential. The smaller it is, the heavier the tail.
type ShapedMOE struct {
	Kappa, Theta Fixed
}

// Bits returns the ideal codelength of v, which must not be negative.
func (m ShapedMOE) Bits(v int) float64 { return binBits(m.logTail, v) }

// Table builds the integer frequencies of 0 to MaxMagnitude.
func (m ShapedMOE) Table() *Table { return newTable(m.integerTail, false) }

// Tail returns P(U > t) by the formula.
func (m ShapedMOE) Tail(t float64) float64 { return math.Exp(m.logTail(t)) }

// IntegerTail returns 2^32·P(U > t), for t from 0 to 2^20·One, by integers alone.
// It never rises with t.
func (m ShapedMOE) IntegerTail(t Fixed) uint32 { return uint32(m.integerTail(t)) }

func (m ShapedMOE) logTail(t float64) float64 {
	if m.Kappa == Exponential {
		return -t / m.Theta.Float()
	}
	return -m.Kappa.Float() * math.Log1p(t/m.beta())
}

func (m ShapedMOE) beta() float64 { return m.Kappa.Float() * m.Theta.Float() }

// integerTail is exp(−κ·ln 2·(log2(β + t) − log2 β)).
func (m ShapedMOE) integerTail(t Fixed) uint64 {
	if m.Kappa == Exponential {
		return decay(uint64(t) << 24 / uint64(m.Theta))
	}
	const ln2 = 45426 // as a Fixed
	beta := uint64(m.Kappa) * uint64(m.Theta)
	octaves := log2(beta+uint64(t)<<16) - log2(beta)
	return decay(uint64(m.Kappa) * octaves >> 24 * ln2 >> 16)
}

// ShapedMOEG is a ShapedMOE with a random sign, plus Gaussian noise of deviation Sigma.
type ShapedMOEG struct {
	Kappa, Theta, Sigma Fixed
}

// Bits returns the ideal codelength of v.
func (m ShapedMOEG) Bits(v int) float64 { return symmetricBits(m.logTail, v) }

// Table builds the integer frequencies of −MaxMagnitude to MaxMagnitude.
func (m ShapedMOEG) Table() *Table {
	return newTable(integerTail(m.moe().integerTail).withNoise(m.Sigma), true)
}

// Tail returns P(|X| > t) by the formula.
func (m ShapedMOEG) Tail(t float64) float64 { return math.Exp(m.logTail(t)) }

// Curve returns 2^32·P(|X| > i·step) for i from 0 to n, by integers alone. It starts
// at 2^32 − 1 and never rises. A coder that is given a mean and a scale for each
// sample can interpolate in one such curve, where it would need many Tables.
//
// The step should be a quarter of Sigma or less, and n steps several times Sigma.
// It takes about 2n·(Sigma/step)² additions.
func (m ShapedMOEG) Curve(step Fixed, n int) []uint32 {
	curve := make([]uint32, n+1)
	for i := range curve {
		curve[i] = m.moe().IntegerTail(Fixed(i) * step)
	}
	// Each pass adds binomial noise of variance step²/2. The distribution is
	// symmetric, so the value at zero stays as it is.
	deviation := m.Sigma << 8 / step
	for range (deviation*deviation + 1<<14) >> 15 {
		smooth(curve)
	}
	return curve
}

// smooth convolves all but the ends of a curve with (1, 2, 1)/4.
func smooth(curve []uint32) {
	if len(curve) < 3 {
		return
	}
	before, here := uint64(curve[0]), uint64(curve[1])
	inner := curve[1:]
	for i, after := range inner[1:] {
		inner[i] = uint32((before + 2*here + uint64(after) + 2) >> 2)
		before, here = here, uint64(after)
	}
}

func (m ShapedMOEG) moe() ShapedMOE { return ShapedMOE{m.Kappa, m.Theta} }

func (m ShapedMOEG) logTail(t float64) float64 {
	if m.Kappa == Exponential {
		return LG{m.Sigma, m.Theta}.logTail(t)
	}
	return noisyLogTail(m.Kappa.Float(), m.moe().beta(), m.Sigma.Float(), t)
}
