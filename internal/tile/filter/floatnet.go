package filter

import (
	"math"
	"math/bits"
	"slices"

	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

// A floatNetwork is a network in training, with the Adam optimiser.
type floatNetwork struct {
	denseLayers []*floatDenseLayer
	constant    int // the row of values that holds 1
	// means of the features are taken off them, for a better conditioned descent.
	means []float32
	// values and slopes have a row of batchSize for each of the network's values.
	values, slopes []float32
	transposed     []float32
}

// A floatDenseLayer's slices have a row of stride for each unit.
type floatDenseLayer struct {
	denseLayer
	stride, bias                int
	initial, changes, weights   []float32
	gradient, momentum, squares []float32
	// steps holds each unit's quantiser step once that is chosen, and frozen
	// counts the columns whose changes have been rounded to it.
	steps  []int32
	frozen int
}

func newFloatNetwork(n *network, means []float32) *floatNetwork {
	f := &floatNetwork{constant: len(n.features), means: means}
	rows, units := 0, n.units
	for _, l := range n.denseLayers() {
		fl := &floatDenseLayer{denseLayer: l, stride: roundUp(l.inputs, 4), bias: f.constant - l.firstInput}
		for _, field := range []*[]float32{&fl.initial, &fl.changes, &fl.weights, &fl.gradient, &fl.momentum, &fl.squares} {
			*field = make([]float32, roundUp(l.units*fl.stride, 16))
		}
		for u, weights := range units[:l.units] {
			for i, weight := range weights {
				fl.initial[u*fl.stride+i] = float32(weight) / weightOne
			}
		}
		f.denseLayers, rows, units = append(f.denseLayers, fl), l.firstValue+l.units, units[l.units:]
	}
	f.values, f.slopes = make([]float32, rows*batchSize), make([]float32, rows*batchSize)
	for lane := range batchSize {
		f.values[f.constant*batchSize+lane] = 1
	}
	return f
}

// settle adds the changes to the initial weights. The changes act on centred features.
func (f *floatNetwork) settle(l *floatDenseLayer) {
	copy(l.weights, l.initial)
	kernel.Accumulate(l.weights, l.changes, 1)
	for u := range l.units {
		changes, offset := l.changes[u*l.stride:], float32(0)
		for i, mean := range f.means[l.firstInput:] {
			offset += mean * changes[i]
		}
		l.weights[u*l.stride+l.bias] -= offset
	}
}

// forward returns the outputs, a row each. The caller replaces them by their slopes.
func (f *floatNetwork) forward(features []int16) (results []float32) {
	kernel.Widen(f.values[:len(features)], features, 1.0/one)
	for _, l := range f.denseLayers {
		f.settle(l)
		floor := float32(0)
		if results = f.values[l.firstValue*batchSize:]; l.isOutput {
			floor, results = noFloor, f.slopes[l.firstValue*batchSize:]
		}
		kernel.Multiply(results, l.weights, f.values[l.firstInput*batchSize:], l.units, l.stride, batchSize, floor)
	}
	return results
}

// backward finds every dense layer's gradient from the outputs' slopes.
func (f *floatNetwork) backward() {
	for i, l := range slices.Backward(f.denseLayers) {
		slopes := f.slopes[l.firstValue*batchSize:]
		if !l.isOutput {
			f.transposeReaders(l, f.denseLayers[i+1:])
			kernel.Multiply(slopes, f.transposed, slopes[l.units*batchSize:], l.units, len(f.transposed)/l.units, batchSize, noFloor)
			kernel.Gate(slopes[:l.units*batchSize], f.values[l.firstValue*batchSize:])
		}
		kernel.Dots(l.gradient, l.stride, slopes, f.values[l.firstInput*batchSize:], l.units, l.stride, batchSize)
	}
}

// transposeReaders lists, for each unit of l, the weights that later units give it.
func (f *floatNetwork) transposeReaders(l *floatDenseLayer, readers []*floatDenseLayer) {
	f.transposed = f.transposed[:0]
	for u := range l.units {
		for _, r := range readers {
			for v := range r.units {
				f.transposed = append(f.transposed, r.weights[v*r.stride+l.firstValue-r.firstInput+u])
			}
		}
	}
}

// descend takes one step of Adam (Kingma and Ba), with g the gradient of the penalised codelength:
//
//	m += 0.1·(g − m);  v += 0.01·(g² − v);  change −= pace·m/√v
func (f *floatNetwork) descend(steps int, rate float64, anchor, shrink float32) {
	const forgetMomentum, forgetSquares = 0.1, 0.01
	pace := float32(rate * math.Sqrt(1-math.Pow(1-forgetSquares, float64(steps))) / (1 - math.Pow(1-forgetMomentum, float64(steps))))
	for _, l := range f.denseLayers {
		kernel.Accumulate(l.gradient, l.weights, shrink*batchSize)
		for u := range l.units {
			row := func(field []float32) []float32 { return field[u*l.stride:][:l.inputs] }
			gradient, changes, momentum, squares := row(l.gradient), row(l.changes), row(l.momentum), row(l.squares)
			for i, mean := range f.means[l.firstInput:] {
				gradient[i] -= mean * gradient[l.bias]
			}
			for i, g := range gradient {
				if i >= l.frozen || i == l.bias {
					// The tiny term keeps an idle unit's sums out of the slow denormal range.
					g = g/batchSize + anchor*changes[i] + 1e-12
					momentum[i] += forgetMomentum * (g - momentum[i])
					squares[i] += forgetSquares * (g*g - squares[i])
					changes[i] -= pace * momentum[i] / (float32(math.Sqrt(float64(squares[i]))) + 1e-5)
				}
			}
		}
	}
}

// average leaves both copies of a network with the mean of what they have learned.
func (f *floatNetwork) average(other *floatNetwork) {
	for i, l := range f.denseLayers {
		o := other.denseLayers[i]
		for _, both := range [][2][]float32{{l.changes, o.changes}, {l.momentum, o.momentum}, {l.squares, o.squares}} {
			for j, v := range both[1] {
				both[0][j] = (both[0][j] + v) / 2
			}
			copy(both[1], both[0])
		}
	}
}

// freeze rounds the changes in a share of each dense layer's columns for good, while the
// others can still make up for it.
func (f *floatNetwork) freeze(share, pixels float64) {
	for _, l := range f.denseLayers {
		for u := len(l.steps); u < l.units; u++ {
			// The squared gradients that Adam keeps estimate the codelength's curvature.
			curvature := 0.0
			for _, square := range l.squares[u*l.stride:][:l.inputs] {
				curvature += float64(square) * batchSize * pixels / float64(l.inputs)
			}
			l.steps = append(l.steps, balancedStep(curvature/3, weightOne))
		}
		for ; l.frozen < min(l.inputs, int(share*float64(l.inputs))); l.frozen++ {
			for u, step := range l.steps {
				if change := &l.changes[u*l.stride+l.frozen]; l.frozen != l.bias {
					*change = float32(math.Round(float64(*change)*weightOne/float64(step))) * float32(step) / weightOne
				}
			}
		}
	}
}

// balancedStep returns the power of two, in 1/unit, at which halving a quantiser's
// step would cost as many bits as it saves.
func balancedStep(curvature, unit float64) int32 {
	step := int32(1)
	for ideal := unit * math.Sqrt(12/curvature); float64(step)*math.Sqrt2 < ideal && float64(step) < unit/4; {
		step *= 2
	}
	return step
}

func log2(step int32) int { return bits.Len32(uint32(step)) - 1 }

// changes rounds what training did to each unit. A unit whose weights would
// leave the format's range stays as it was.
func (f *floatNetwork) changes() (units []vector) {
	for _, l := range f.denseLayers {
		f.settle(l)
		for u := range l.units {
			v, total, largest := vector{step: 1, values: make([]int32, l.inputs)}, 0.0, 0.0
			if l.steps != nil {
				v.step = l.steps[u]
			}
			for i, initial := range l.initial[u*l.stride:][:l.inputs] {
				value := math.Round(float64(l.weights[u*l.stride+i]-initial) * weightOne / float64(v.step))
				size := math.Abs(float64(initial)*weightOne + value*float64(v.step))
				v.values[i], total, largest = int32(value), total+size, max(largest, size)
			}
			if fits := total <= maxRowWeight && largest <= math.MaxInt16; !fits {
				clear(v.values)
			}
			units = append(units, v)
		}
	}
	return units
}
