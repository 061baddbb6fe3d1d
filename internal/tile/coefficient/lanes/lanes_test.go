package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomRows(r *rand.Rand, n int) []Row {
	rows := make([]Row, n)
	for j := range rows {
		for i := range Count {
			rows[j][i] = int32(r.Uint32()) >> r.IntN(20)
		}
	}
	rows[0][0] = pair(-32768, -32768) // the one product that overflows
	return rows
}

func TestLayersMatchTheirFormula(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	EachInstructionSet(func(set string) {
		for _, n := range []int{4, 12, 16, 28, 36} {
			inputs, start := randomRows(r, 5), randomRows(r, n)
			weights := make([]int32, 5*n)
			l := Layer{Bias: make([]int32, n), Weights: NewMatrix(weights, n)}
			for j := range weights {
				weights[j], l.Bias[j%n] = int32(r.Uint32())>>r.IntN(12), int32(r.Uint32())>>8
			}
			weights[0] = inputs[0][0]
			for j := 1; j < len(weights); j += 2 { // odd outputs do not overflow
				weights[j] = pair(r.Int32N(2000)-1000, r.Int32N(2000)-1000)
			}
			for j := range inputs { // lanes that are sparse, empty, and in line with the weights
				inputs[j][1] = pair(r.Int32N(3)-1, r.Int32N(2)*900)
				inputs[j][2] = 0
				inputs[j][3] = pair(low(weights[j*n])/5, high(weights[j*n])/5)
				inputs[j][4] = weights[j*n]
			}
			sums, units := slices.Clone(start), make([]Row, n/2)
			l.Sum(sums, sums, inputs)
			l.Rectify(units, start, inputs)
			for o := range n {
				for i := range Count {
					want := start[o][i] + l.Bias[o]
					for j, x := range inputs {
						want += low(x[i])*low(weights[j*n+o]) + high(x[i])*high(weights[j*n+o])
					}
					if unit := low(units[o/2][i] >> (o % 2 * 16)); sums[o][i] != want || unit != min(max(want>>WeightShift, 0), 32767) {
						t.Fatalf("%s, output %d of %d: sum %d and unit %d for %d", set, o, n, sums[o][i], unit, want)
					}
				}
			}
		}
	})
}

func TestSize(t *testing.T) {
	for x, want := range map[int32]int32{0: 0, 8: 256, -16: 384, 24: 512, 32: 576, 1<<23 - 8: 20 << 8} {
		if got := Size(x); got != want {
			t.Errorf("Size(%d) = %d, want %d", x, got, want)
		}
	}
}

func TestMergeHalvesTheResolution(t *testing.T) {
	for u := range 6 {
		// A cosine over sixteen pixels is cut into two blocks, and must come back as itself.
		var a, b Block
		for m := range 8 {
			for half, block := range []*Block{&a, &b} {
				var sum float64
				for x := range 8 {
					sum += math.Cos(float64((2*(x+8*half)+1)*u)*math.Pi/32) * math.Cos(float64((2*x+1)*m)*math.Pi/16)
				}
				block[m][3] = int32(math.Round(1000 * sum / math.Sqrt(float64((8-4*min(m, 1))*(8-4*min(u, 1))))))
			}
		}
		MergeAcross(&a, &b)
		for m := range 8 {
			if want := int32(1000 * (1 - min(max(m-u, u-m), 1))); abs(a[m][3]-want) > 25 {
				t.Errorf("cosine %d has %d of cosine %d", u, a[m][3], m)
			}
		}
	}
}
