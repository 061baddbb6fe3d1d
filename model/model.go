// Package model holds the probability models of Ramírez and Sapiro, "Sparse
// coding and dictionary learning based on the MDL principle".
//
// Each comes in two forms. Its Bits method gives the ideal codelength from the
// paper's formula, in floating point. Its Table, or its Encode and Decode
// methods, drive a range coder from an integer-only procedure that is the same
// on every machine and is defined by spec/patch.md and spec/distributions.md.
package model

import "math"

// Fixed is a parameter of a distribution, in 65536ths. Parameters must be
// above zero and at most 131072·One.
type Fixed int64

const (
	// One is 1 as a Fixed.
	One Fixed = 1 << 16
	// RoundingNoise is √(1/12), the deviation that rounding to integers adds.
	RoundingNoise Fixed = 18919
)

// FixedOf returns the positive Fixed nearest to x.
func FixedOf(x float64) Fixed { return max(1, Fixed(math.Round(x*float64(One)))) }

// Float returns the value of f.
func (f Fixed) Float() float64 { return float64(f) / float64(One) }

// A Distribution is a density made discrete by rounding to the nearest integer.
type Distribution interface {
	// Bits returns the ideal codelength of v, which is −log2 P(v).
	Bits(v int) float64
	// Table builds the integer frequencies.
	Table() *Table
}

// binBits returns −log2 of the mass that rounds to magnitude v, given the
// natural logarithm of P(|X| > t).
func binBits(logTail func(t float64) float64, v int) float64 {
	inner, outer := 0.0, logTail(float64(v)+0.5)
	if v > 0 {
		inner = logTail(float64(v) - 0.5)
	}
	return -(inner + math.Log(-math.Expm1(outer-inner))) / math.Ln2
}

// symmetricBits is binBits with the mass shared between v and −v.
func symmetricBits(logTail func(t float64) float64, v int) float64 {
	if v == 0 {
		return binBits(logTail, 0)
	}
	return 1 + binBits(logTail, max(v, -v))
}

// certain is probability 1 in the integer procedures.
const certain = 1 << 32

// An integerTail returns P(|X| > t) for t >= 0, in units of 1/certain.
type integerTail func(t Fixed) uint64

// withNoise returns the tail of a symmetric variable plus Gaussian noise. The
// noise is a binomial of 16 steps of σ/2, which has the same variance.
func (tail integerTail) withNoise(sigma Fixed) integerTail {
	const steps = 16
	return func(t Fixed) uint64 {
		sum, weight := uint64(0), uint64(1)
		for j := range uint64(steps + 1) {
			if u := t + (Fixed(j)-steps/2)*(sigma/2); u >= 0 {
				sum += weight * tail(u)
			} else {
				sum += weight * (2*certain - tail(-u))
			}
			weight = weight * (steps - j) / (j + 1)
		}
		return sum >> steps
	}
}
