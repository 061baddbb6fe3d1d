package kernel

import (
	"math/rand/v2"
	"testing"
)

func BenchmarkNetwork(b *testing.B) {
	const lanes, inputs, outputs = 256, 48, 16
	rng := rand.New(rand.NewPCG(1, 1))
	rows, layers, weights := randomWords(rng, lanes*(inputs+outputs)), []DenseLayer{{0, inputs, outputs}}, make([]int16, inputs*outputs)
	for b.Loop() {
		Network(rows, lanes, lanes, layers, weights)
	}
	b.ReportMetric(float64(b.N)*lanes*inputs*outputs/float64(b.Elapsed().Nanoseconds()), "products/ns")
}

func BenchmarkMultiply(b *testing.B) {
	const rows, inner = 32, 44
	rng := rand.New(rand.NewPCG(1, 1))
	left, right, dst := randomFloats(rng, rows*inner), randomFloats(rng, inner*PatchSamples), make([]float32, rows*PatchSamples)
	for b.Loop() {
		Multiply(dst, left, right, rows, inner, PatchSamples, 0)
	}
	b.ReportMetric(float64(b.N)*rows*inner*PatchSamples/float64(b.Elapsed().Nanoseconds()), "products/ns")
}
