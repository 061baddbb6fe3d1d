package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// numbers returns values of every size, the extremes among them.
func numbers[T int16 | int32](rng *rand.Rand, n, bits int) []T {
	values := make([]T, n)
	for i := range values {
		v := int32(rng.Uint32()) >> (32 - bits + rng.IntN(bits))
		if rng.IntN(8) == 0 {
			v = -1<<(bits-1) ^ -rng.Int32N(2)
		}
		values[i] = T(v)
	}
	return values
}

func TestProductsFollowTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, s := range []Shape{{1, 5, 240, 0, 1}, {8, 3, 112, 3, 1}, {12, 2, 32, 1, 12}, {3, 1, 16, 1, 1}} {
		a, b := numbers[int16](rng, 2*s.Rows*s.Pairs, 16), numbers[int16](rng, 2*s.Pairs*s.Columns, 16)
		want, paired := make([]int32, s.Rows*s.Columns), make([]int16, len(b))
		for i := range want {
			for k := range 2 * s.Pairs {
				want[i] += int32(a[2*(i/s.Columns*s.RowStep+k/2*s.PairStep)+k%2]) * int32(b[k*s.Columns+i%s.Columns])
			}
		}
		PairRows(paired, b, s.Columns)
		for _, k := range available() {
			got := numbers[int32](rng, len(want), 32)
			if k.multiply(got, a, paired, s); !slices.Equal(got, want) {
				t.Errorf("%s: wrong product of shape %v", k.name, s)
			}
		}
	}
}

// results runs a set's element-wise kernels on seeded numbers.
func results(k set) (halves [4][]int16, words [3][]int32) {
	const n = 1024
	rng := rand.New(rand.NewPCG(3, 4))
	sums, a, b := numbers[int32](rng, n, 32), numbers[int16](rng, n, 16), numbers[int16](rng, n, 16)
	halves = [4][]int16{make([]int16, n), make([]int16, n), make([]int16, 2*n), make([]int16, n)}
	words = [3][]int32{numbers[int32](rng, n, 31), make([]int32, n), numbers[int32](rng, n, 32)}
	for i := range words[1] {
		words[1][i] = rng.Int32N(24<<24) >> rng.IntN(12)
	}
	k.activate(halves[0], sums)
	k.gate(halves[1], sums, a)
	k.pairRows(halves[2], a, 32)
	k.pairColumns(halves[2][n:], b, 32)
	k.update(halves[3], words[0], words[1], sums, 1000)
	k.blend(words[2], sums, 3)
	return halves, words
}

func TestSetsAgree(t *testing.T) {
	wantHalves, wantWords := results(portable)
	for _, k := range available() {
		halves, words := results(k)
		if !slices.EqualFunc(halves[:], wantHalves[:], slices.Equal) || !slices.EqualFunc(words[:], wantWords[:], slices.Equal) {
			t.Errorf("%s differs from the portable kernels", k.name)
		}
	}
}

// fitted returns what a set's kernels make of a regression whose target is twice its
// first term less its second.
func fitted(k set, bits int) (fit Vector, guess int64, inputs [Terms]int16) {
	rng := rand.New(rand.NewPCG(5, 6))
	var terms Vector
	var sums, fresh, all Moments
	var scaled [Terms]int16
	stencil := NewStencil([][2]int{{-1, 0}, {2, -2}, {1, 0}, {-2, 0}})
	for range 100 {
		copy(terms[:], numbers[int32](rng, Terms, bits))
		k.subtract(terms[:stencil.Len()], numbers[int32](rng, stencil.span, bits), stencil.pairs)
		terms[Terms-1] = 2*terms[0] - terms[1]
		k.normalize(&scaled, &terms, 40)
		for i := range fresh {
			fresh[i] = int32(scaled[i/Terms]) * int32(scaled[i%Terms])
		}
		k.blend(sums[:], fresh[:], 6)
	}
	for i := range sums {
		sums[i] >>= 2
	}
	k.window(all[:], sums[:], fresh[:], sums[:], sums[:])
	fit[Terms-1] = -1 << 16
	k.solve(&fit, &all, Terms-1, 100)
	shift, inverse := divisor(32 + 1<<bits>>7)
	k.compand(inputs[:], terms[:], shift, inverse)
	return fit, k.dot(&fit, &terms), inputs
}

func TestRegressionFindsItsCoefficients(t *testing.T) {
	for _, bits := range []int{10, 17, 24} {
		wantFit, wantGuess, wantInputs := fitted(portable, bits)
		if d0, d1 := wantFit[0]-2<<16, wantFit[1]+1<<16; max(d0, -d0, d1, -d1) > 1<<14 {
			t.Errorf("%d bits: the coefficients are %v", bits, wantFit[:2])
		}
		for _, k := range available() {
			if fit, guess, inputs := fitted(k, bits); fit != wantFit || guess != wantGuess || inputs != wantInputs {
				t.Errorf("%d bits: %s differs from the portable kernels", bits, k.name)
			}
		}
	}
}
