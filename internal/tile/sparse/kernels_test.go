package sparse

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func noise(random *rand.Rand, n int, scale float64) []float32 {
	values := make([]float32, n)
	for i := range values {
		values[i] = float32(scale * random.NormFloat64())
	}
	return values
}

func TestKernelsEqualTheirPortableTwins(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 200 {
		n, scale := block*(1+trial%5), float64(int(1)<<(trial%23))
		e, atom := (*Patch)(noise(random, Size, scale)), (*Patch)(noise(random, Size, 1))
		a := float32(random.NormFloat64())
		same := func(name string, got, want []float32) {
			if !slices.Equal(got, want) {
				t.Fatalf("%s gives %v, its twin %v", name, got, want)
			}
		}

		got, want, columns := noise(random, n, 1), noise(random, n, 1), noise(random, n*Size, 1)
		correlate(got, columns, e)
		correlateGeneric(want, columns, e)
		same("correlate", got, want)

		subtract(got, columns, a)
		subtractGeneric(want, columns, a)
		same("subtract", got, want)

		prices := noise(random, n, scale)
		for range n {
			prices[random.IntN(n)] = unaffordable
		}
		var rows, wantRows [lanes]int32
		shortlist(&rows, got, prices, abs(a))
		shortlistGeneric(&wantRows, got, prices, abs(a))
		if rows != wantRows {
			t.Fatalf("shortlist gives %v, its twin %v", rows, wantRows)
		}

		table := (*[cells]float32)(noise(random, cells, 1))
		same("absoluteSum", []float32{absoluteSum(e, atom, a)}, []float32{absoluteSumGeneric(e, atom, a)})
		same("tableSum", []float32{tableSum(e, atom, a, table)}, []float32{tableSumGeneric(e, atom, a, table)})

		got = noise(random, 2*Size, 1)
		want = slices.Clone(got)
		huberSums((*Patch)(got), (*Patch)(got[Size:]), e, a, 3, 2)
		huberSumsGeneric((*Patch)(want), (*Patch)(want[Size:]), e, a, 3, 2)
		same("huberSums", got, want)
	}
}
