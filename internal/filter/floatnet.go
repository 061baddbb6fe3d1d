package filter

import (
	"math"
	"math/rand/v2"

	"github.com/mdlz/mdlz/internal/filter/kernel"
)

// A floatNetwork is a network in training, with the Adam optimiser.
type floatNetwork struct {
	layers   []*floatLayer
	constant int // the row of values that holds 1
	// means of the features are taken off them, for a better conditioned descent.
	means []float32
	// values and slopes have a row of batchSize for each of the network's values.
	values, slopes []float32
	transposed     []float32
}

type floatLayer struct {
	layer
	stride                     int
	weights, gradient          []float32
	momentum, squares, applied []float32
	// steps holds each unit's quantiser step once that is chosen, and frozen
	// counts the columns that have been rounded to it.
	steps  []int32
	frozen int
}

func newFloatNetwork(n *network, rng *rand.Rand) *floatNetwork {
	f := &floatNetwork{constant: len(n.inputs), means: make([]float32, len(n.inputs))}
	rows := 0
	for _, l := range n.layers() {
		fl := &floatLayer{layer: l, stride: roundUp(l.inputs, 4)}
		for _, field := range []*[]float32{&fl.weights, &fl.gradient, &fl.momentum, &fl.squares, &fl.applied} {
			*field = make([]float32, roundUp(l.units, unitGroup)*fl.stride)
		}
		for u := 0; u < l.units && !l.isOutput; u++ {
			for i := range l.inputs {
				fl.weights[u*fl.stride+i] = float32(rng.NormFloat64() * tune("init", 0.5) / math.Sqrt(float64(l.inputs)))
			}
		}
		f.layers, rows = append(f.layers, fl), l.firstValue+roundUp(l.units, unitGroup)
	}
	f.values, f.slopes = make([]float32, rows*batchSize), make([]float32, rows*batchSize)
	for lane := range batchSize {
		f.values[f.constant*batchSize+lane] = 1
	}
	return f
}

// offset returns what centring the features takes off a unit's bias.
func (f *floatNetwork) offset(l *floatLayer, u int) float32 {
	sum := float32(0)
	for i, mean := range f.means[l.firstInput:] {
		sum += mean * l.weights[u*l.stride+i]
	}
	return sum
}

// forward returns the outputs, a row each, in memory that the caller may change.
func (f *floatNetwork) forward(features []int16) []float32 {
	kernel.Widen(f.values[:len(features)], features, 1.0/one)
	var results []float32
	for _, l := range f.layers {
		copy(l.applied, l.weights)
		for u := range l.units {
			l.applied[u*l.stride+f.constant-l.firstInput] -= f.offset(l, u)
		}
		floor := float32(0)
		if results = f.values[l.firstValue*batchSize:]; l.isOutput {
			floor, results = noFloor, f.slopes[l.firstValue*batchSize:]
		}
		kernel.Multiply(results, l.applied, f.values[l.firstInput*batchSize:], roundUp(l.units, unitGroup), l.stride, batchSize, floor)
	}
	return results
}

// descend takes a step, given that the outputs have been replaced by their slopes.
func (f *floatNetwork) descend(_ []float32, steps int, rate, decay float64) {
	for i := len(f.layers) - 1; i >= 0; i-- {
		l := f.layers[i]
		slopes := f.slopes[l.firstValue*batchSize:]
		if !l.isOutput {
			f.backward(l, f.layers[i+1:])
		}
		kernel.Dots(l.gradient, l.stride, slopes, f.values[l.firstInput*batchSize:], roundUp(l.units, unitGroup), l.stride, batchSize)
	}
	const forgetMomentum, forgetSquares = 0.1, 0.01
	rate *= math.Sqrt(1-math.Pow(1-forgetSquares, float64(steps))) / (1 - math.Pow(1-forgetMomentum, float64(steps)))
	for _, l := range f.layers {
		bias := f.constant - l.firstInput
		for u := range l.units {
			gradient := l.gradient[u*l.stride:][:l.inputs]
			for i, mean := range f.means[l.firstInput:] {
				gradient[i] -= mean * gradient[bias]
			}
			weights, momentum, squares := l.weights[u*l.stride:][:l.inputs], l.momentum[u*l.stride:][:l.inputs], l.squares[u*l.stride:][:l.inputs]
			for i, g := range gradient {
				if i < l.frozen && i != bias {
					continue
				}
				g = g/batchSize + float32(decay)*weights[i] + 1e-12
				momentum[i] += forgetMomentum * (g - momentum[i])
				squares[i] += forgetSquares * (g*g - squares[i])
				weights[i] -= float32(rate) * momentum[i] / (float32(math.Sqrt(float64(squares[i]))) + 1e-5)
			}
		}
	}
}

// backward gathers a hidden layer's slopes from the layers that read it.
func (f *floatNetwork) backward(l *floatLayer, readers []*floatLayer) {
	f.transposed = f.transposed[:0]
	for u := range l.units {
		for _, r := range readers {
			for v := range r.units {
				f.transposed = append(f.transposed, r.weights[v*r.stride+l.firstValue-r.firstInput+u])
			}
		}
	}
	slopes := f.slopes[l.firstValue*batchSize:]
	kernel.Multiply(slopes, f.transposed, slopes[l.units*batchSize:], l.units, len(f.transposed)/l.units, batchSize, noFloor)
	kernel.Gate(slopes[:l.units*batchSize], f.values[l.firstValue*batchSize:])
}

const weightOne = 1 << kernel.WeightBits

// freeze rounds the given share of each layer's columns for good, so that the
// others can still make up for it.
func (f *floatNetwork) freeze(share, pixels float64, _ int) {
	for _, l := range f.layers {
		if l.steps == nil {
			l.chooseSteps(pixels)
		}
		for ; l.frozen < min(l.inputs, int(share*float64(l.inputs))); l.frozen++ {
			for u, step := range l.steps {
				if w := &l.weights[u*l.stride+l.frozen]; l.frozen != f.constant-l.firstInput {
					*w = float32(math.Round(float64(*w)*weightOne/float64(step))) * float32(step) / weightOne
				}
			}
		}
	}
}

// chooseSteps balances precision against its cost. The squared gradients that Adam
// keeps estimate the curvature of the codelength.
func (l *floatLayer) chooseSteps(pixels float64) {
	for u := range l.units {
		curvature := 1e-9
		for _, square := range l.squares[u*l.stride:][:l.inputs] {
			curvature += float64(square) * batchSize * pixels / float64(l.inputs)
		}
		step := int32(1)
		for float64(step)*1.4 < tune("nstep", 1.5)*weightOne*math.Sqrt(12/curvature) && step < weightOne/4 {
			step *= 2
		}
		l.steps = append(l.steps, step)
	}
}

func (f *floatNetwork) quantize() []vector {
	var units []vector
	for _, l := range f.layers {
		for u, step := range l.steps {
			weights := l.weights[u*l.stride:][:l.inputs]
			weights[f.constant-l.firstInput] -= f.offset(l, u)
			v, room := vector{step: step, values: make([]int32, l.inputs)}, float64(maxRowWeight/step)
			for i, w := range weights {
				most := min(room, float64(math.MaxInt16/step))
				if value := min(max(math.Round(float64(w)*weightOne/float64(step)), -most), most); !math.IsNaN(value) {
					v.values[i] = int32(value)
					room -= math.Abs(value)
				}
			}
			units = append(units, v)
		}
	}
	return units
}
