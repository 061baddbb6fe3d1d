package model

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/mdlz/mdlz/arith"
	"gonum.org/v1/gonum/integrate"
)

// simpson integrates f over [from, to].
func simpson(f func(float64) float64, from, to float64, points int) float64 {
	xs, ys := make([]float64, points), make([]float64, points)
	for i := range xs {
		xs[i] = from + (to-from)*float64(i)/float64(points-1)
		ys[i] = f(xs[i])
	}
	return integrate.Simpsons(xs, ys)
}

// noisyBin integrates the chance that a magnitude of that density, given a
// random sign and Gaussian noise, rounds to v.
func noisyBin(density func(float64) float64, sigma float64, v int) float64 {
	beyond := func(x float64) float64 { return math.Erfc(x/sigma/math.Sqrt2) / 2 }
	lands := func(u float64) float64 { return beyond(float64(v)-0.5-u) - beyond(float64(v)+0.5-u) }
	return simpson(func(u float64) float64 { return density(u) * (lands(u) + lands(-u)) / 2 },
		max(0, float64(v)-1-10*sigma), float64(v)+1+10*sigma, 40001)
}

func checkBits(t *testing.T, d Distribution, v int, mass float64) {
	t.Helper()
	if got, want := d.Bits(v), -math.Log2(mass); !(math.Abs(got-want) < 1e-5) {
		t.Errorf("%+v.Bits(%d) = %.7f, but integration gives %.7f", d, v, got, want)
	}
}

func TestMOEIsAGammaMixtureOfExponentials(t *testing.T) {
	for _, beta := range []float64{0.5, 1, 16} {
		for _, v := range []int{0, 1, 2, 9, 40} {
			from, to := max(0, float64(v)-0.5), float64(v)+0.5
			mass := simpson(func(rate float64) float64 {
				gamma := rate * rate * beta * beta * beta * math.Exp(-beta*rate) / 2
				return gamma * (math.Exp(-rate*from) - math.Exp(-rate*to))
			}, 0, 50/(beta+from), 4001)
			checkBits(t, MOE{FixedOf(beta)}, v, mass)
		}
	}
}

func TestLGAndMOEGAreConvolutions(t *testing.T) {
	for _, sigma := range []Fixed{RoundingNoise, 2 * One, 20 * One} {
		for _, scale := range []float64{0.5, 3, 16} {
			laplacian := func(u float64) float64 { return math.Exp(-u/scale) / scale }
			moe := func(u float64) float64 { return 3 * scale * scale * scale * math.Pow(u+scale, -4) }
			for _, v := range []int{0, 1, 4, 12} {
				checkBits(t, LG{sigma, FixedOf(scale)}, -v, noisyBin(laplacian, sigma.Float(), v))
				checkBits(t, MOEG{sigma, FixedOf(scale)}, v, noisyBin(moe, sigma.Float(), v))
			}
		}
	}
}

// distributions spans the range of the parameters.
func distributions() (all []Distribution) {
	for _, scale := range []Fixed{One / 16, One, 13 * One, 900 * One, 1 << 17 * One} {
		all = append(all, MOE{scale}, MOEG{RoundingNoise, scale}, LG{RoundingNoise, scale}, LG{scale, scale})
		all = append(all, ShapedMOEG{One, scale, RoundingNoise}, ShapedMOEG{256 * One, scale, scale})
	}
	return all
}

func TestBitsStayFiniteInFarTails(t *testing.T) {
	for _, d := range distributions() {
		for v := 1; v <= MaxMagnitude; v = 2*v + 1 {
			if bits := d.Bits(v); !(bits > 0) || math.IsInf(bits, 0) {
				t.Errorf("%#v.Bits(%d) = %v", d, v, bits)
			}
		}
	}
}

func TestTablesCodeEveryMagnitude(t *testing.T) {
	for _, d := range distributions() {
		values := []int{0, MaxMagnitude}
		for v := 1; v < MaxMagnitude; v += 1 + v/20 {
			values = append(values, v)
			if _, oneSided := d.(MOE); !oneSided {
				values = append(values, -v)
			}
		}
		table, e := d.Table(), arith.NewEncoder()
		for _, v := range values {
			table.Encode(e, v)
		}
		decoder := arith.NewDecoder(e.Finish())
		for _, want := range values {
			if got := table.Decode(decoder); got != want {
				t.Fatalf("%#v: decoded %d, want %d", d, got, want)
			}
		}
	}
}

func TestTablesSpendTheIdealBits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, scale := range []float64{2, 16, 3000} {
		moe := func() float64 { return scale * (math.Cbrt(1/(1-random.Float64())) - 1) }
		noisy := func(u, sigma float64) float64 {
			return u*float64(2*random.IntN(2)-1) + sigma*random.NormFloat64()
		}
		for _, c := range []struct {
			Distribution
			draw func() float64
		}{
			{MOE{FixedOf(scale)}, moe},
			{MOEG{RoundingNoise, FixedOf(scale)}, func() float64 { return noisy(moe(), RoundingNoise.Float()) }},
			{LG{FixedOf(scale), FixedOf(scale)}, func() float64 { return noisy(scale*random.ExpFloat64(), scale) }},
		} {
			table, e, ideal := c.Table(), arith.NewEncoder(), 0.0
			for range 5000 {
				v := int(math.Round(c.draw()))
				table.Encode(e, v)
				ideal += c.Bits(v)
			}
			if math.Abs(e.Bits()/ideal-1) > 0.001 {
				t.Errorf("%#v: wrote %.0f bits, ideally %.0f", c.Distribution, e.Bits(), ideal)
			}
		}
	}
}

func ExampleMOEG() {
	residual := MOEG{Sigma: RoundingNoise, Beta: 16 * One}
	table, e := residual.Table(), arith.NewEncoder()
	ideal := 0.0
	for _, v := range []int{0, -3, 7, 1} {
		table.Encode(e, v)
		ideal += residual.Bits(v)
	}
	fmt.Printf("ideal %.1f bits, written %.1f\n", ideal, e.Bits())
	// Output: ideal 17.2 bits, written 17.2
}
