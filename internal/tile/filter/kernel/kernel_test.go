package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomWords(rng *rand.Rand, n int) []int16 {
	words, shift := make([]int16, n), rng.IntN(12)
	for i := range words {
		words[i] = int16(rng.Uint32()) >> shift
		if shift == 0 && rng.IntN(4) == 0 {
			words[i] = [...]int16{math.MinInt16, math.MaxInt16}[rng.IntN(2)]
		}
	}
	return words
}

// randomPositions lie close together, at or near the limits of the portable kernels' short cuts.
func randomPositions(rng *rand.Rand, n, middle int) []int16 {
	words, spread := make([]int16, n), 1<<rng.IntN(15)
	for i := range words {
		words[i] = int16(min(max(middle+rng.IntN(spread)-spread/2, 0), math.MaxUint16) - PositionBias)
	}
	return words
}

func randomTaps(rng *rand.Rand, n int) []int32 {
	taps := make([]int32, n)
	for i := range taps {
		taps[i] = rng.Int32N(200) - 100
	}
	return taps
}

func randomFloats(rng *rand.Rand, n int) []float32 {
	values := make([]float32, n)
	for i := range values {
		values[i] = float32(rng.NormFloat64())
	}
	return values
}

func TestIntegerKernelsEqualTheirTwins(t *testing.T) {
	for seed := range uint64(1200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		lanes, count := Lanes*(1+rng.IntN(4)), 4*(1+rng.IntN(15))
		if seed%16 < 2 {
			lanes += 16 * Lanes // more than a portable kernel takes at once
		}
		field, taps := randomWords(rng, 400+lanes), randomTaps(rng, count)
		a, b := randomWords(rng, lanes*count), randomWords(rng, lanes*count)
		if seed%2 == 1 {
			middle := []int{0, 1 << 12, 1 << 13, 1<<14 - 64, 1 << 15}[rng.IntN(5)]
			field, a = randomPositions(rng, len(field), middle), randomPositions(rng, len(a), middle)
		}
		check := func(name string, size int, run func(dst []int16), twins ...func(dst []int16)) {
			before := randomWords(rng, size+1)
			got := slices.Clone(before)
			run(got[:size])
			for i, twin := range twins {
				want := slices.Clone(before)
				if twin(want[:size]); !slices.Equal(got, want) {
					t.Fatalf("seed %d: %s gives\n%v, its twin %d\n%v", seed, name, got, i, want)
				}
			}
		}
		check("Predict", lanes,
			func(dst []int16) { Predict(dst, field, 100, taps, a, b[0]) },
			func(dst []int16) { predictGeneric(dst, field, 100, taps, a, b[0]) },
			func(dst []int16) { predictPlain(dst, field, 100, taps, a, b[0]) })
		check("AddScaled", 1+rng.IntN(count),
			func(dst []int16) { AddScaled(dst, a, b[0]) },
			func(dst []int16) { addScaledGeneric(dst, a, b[0]) })
		few, floor := taps[:1+rng.IntN(count)], uint16(1+rng.IntN(64))
		from := [][]int16{a, a, make([]int16, lanes)}[rng.IntN(3)] // zero has its own portable code
		check("LogDistance", lanes,
			func(dst []int16) { LogDistance(dst, field, 100, few, from, b, floor) },
			func(dst []int16) { logDistanceGeneric(dst, field, 100, few, from, b, floor) },
			func(dst []int16) { logDistancePlain(dst, field, 100, few, from, b, floor) })
		logs, octaves := make([]int16, lanes), 15+rng.IntN(2)
		for i := range logs {
			logs[i] = int16(rng.IntN(octaves << 8))
		}
		rows := []int32{int32(lanes), 0}
		check("Normalize", 2*lanes,
			func(dst []int16) { Normalize(dst, rows, field, 100, taps[:2], b, logs) },
			func(dst []int16) { normalizeGeneric(dst, rows, field, 100, taps[:2], b, logs) },
			func(dst []int16) { normalizePlain(dst, rows, field, 100, taps[:2], b, logs) })
		voters, guide := randomTaps(rng, EchoTaps), 100*rng.IntN(2)
		other := guide - guide/2*rng.IntN(2)
		check("FindEcho", 3*lanes,
			func(dst []int16) {
				FindEcho(dst[:lanes], dst[lanes:], dst[2*lanes:], field, 100, voters, guide, other, a, b[0])
			},
			func(dst []int16) {
				findEchoGeneric(dst[:lanes], dst[lanes:], dst[2*lanes:], field, 100, voters, guide, other, a, b[0])
			},
			func(dst []int16) {
				findEchoPlain(dst[:lanes], dst[lanes:], dst[2*lanes:], field, 100, voters, guide, other, a, b[0])
			})
		check("Transpose", 8*20,
			func(dst []int16) { Transpose(dst, field, 20, 9, 11, 100, 2) },
			func(dst []int16) { transposeGeneric(dst, field, 20, 9, 11, 100, 2) })
		values, twinValues, stretch := make([]uint16, lanes), make([]uint16, lanes), rng.Int32N(7)
		Levels(values, a, stretch, floor)
		if levelsGeneric(twinValues, a, stretch, floor); !slices.Equal(values, twinValues) {
			t.Fatalf("seed %d: Levels gives %v, its twin %v", seed, values, twinValues)
		}
		layers := []DenseLayer{{0, count, 8}, {count - 4, 12, 4}, {0, count + 12, 4}}
		weights := randomWords(rng, 20*(count+12))
		for i := range weights {
			weights[i] >>= 6
		}
		outputs := func(dst []int16, apply func(rows []int16)) {
			rows := append(slices.Clone(a), make([]int16, 16*lanes)...)
			apply(rows)
			copy(dst, rows[(count+12)*lanes:])
		}
		check("Network", 4*lanes,
			func(dst []int16) { outputs(dst, func(rows []int16) { Network(rows, lanes, lanes, layers, weights) }) },
			func(dst []int16) {
				outputs(dst, func(rows []int16) { networkByLayer(rows, lanes, lanes, layers, weights, densePlain) })
			},
			func(dst []int16) {
				outputs(dst, func(rows []int16) { networkGeneric(rows, lanes, lanes, layers, weights) })
			})
	}
}

func TestFloatKernelsMatchTheirTwins(t *testing.T) {
	for seed := range uint64(50) {
		rng := rand.New(rand.NewPCG(seed, 2))
		rows, inner, columns := 4*(1+rng.IntN(4)), 1+rng.IntN(20), 32<<rng.IntN(2)
		a, b := randomFloats(rng, 32*PatchSamples), randomFloats(rng, 32*PatchSamples)
		words, taps, patch := randomWords(rng, 1200), randomTaps(rng, inner), (*Patch)(b)
		check := func(name string, size int, run, twin func(dst []float32)) {
			got := randomFloats(rng, size+1)
			want := slices.Clone(got)
			run(got[:size])
			twin(want[:size])
			for i := range got {
				if math.Abs(float64(got[i]-want[i])) > 1e-4 {
					t.Fatalf("seed %d: %s gives %v at %d, its twin %v", seed, name, got[i], i, want[i])
				}
			}
		}
		check("Gather", inner*PatchSamples,
			func(dst []float32) { Gather(dst, words, 100, 50, taps, -7) },
			func(dst []float32) { gatherGeneric(dst, words, 100, 50, taps, -7) })
		check("Multiply", rows*columns,
			func(dst []float32) { Multiply(dst, a, b, rows, inner, columns, -1) },
			func(dst []float32) { multiplyGeneric(dst, a, b, rows, inner, columns, -1) })
		check("Dots", 8*20,
			func(dst []float32) { Dots(dst, 20, a, b, 6+2*int(seed%2), rows, columns-8*int(seed%3)) },
			func(dst []float32) { dotsGeneric(dst, 20, a, b, 6+2*int(seed%2), rows, columns-8*int(seed%3)) })
		check("Correlate", rows,
			func(dst []float32) { Correlate(dst, a, patch) },
			func(dst []float32) { correlateGeneric(dst, a, patch) })
		check("Energies", rows,
			func(dst []float32) { Energies(dst, a) },
			func(dst []float32) { energiesGeneric(dst, a) })
		check("ScaleRows", inner*PatchSamples,
			func(dst []float32) { ScaleRows(dst, a, patch) },
			func(dst []float32) { scaleRowsGeneric(dst, a, patch) })
		check("Accumulate", 16*inner,
			func(dst []float32) { Accumulate(dst, a, b[0]) },
			func(dst []float32) { accumulateGeneric(dst, a, b[0]) })
		check("Widen", 16*inner,
			func(dst []float32) { Widen(dst, words, 0.25) },
			func(dst []float32) { widenGeneric(dst, words, 0.25) })
		check("Magnitudes", PatchSamples,
			func(dst []float32) { Magnitudes((*Patch)(dst), (*Patch)(a), patch) },
			func(dst []float32) { magnitudesGeneric(dst, a, patch) })
		check("RootWeights", PatchSamples,
			func(dst []float32) { RootWeights((*Patch)(dst), (*Patch)(a), patch, patch, 9, 0.5) },
			func(dst []float32) { rootWeightsGeneric(dst, a, patch[:], b, 9, 0.5) })
		check("Gate", 16*inner,
			func(dst []float32) { Gate(dst, a) },
			func(dst []float32) { gateGeneric(dst, a) })
	}
}
