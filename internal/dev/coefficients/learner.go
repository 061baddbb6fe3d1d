package main

import (
	"encoding/binary"
	"math"
	"math/rand/v2"

	"github.com/mdlz/mdlz/internal/tile/coefficient/lanes"
	"github.com/mdlz/mdlz/internal/tile/coefficient/network"
)

type row = lanes.Row

const (
	count = lanes.Count
	// unit is 1 in the integer network's inputs, hidden units and biases.
	unit = 1 << (lanes.OutputShift - lanes.WeightShift)
	// outputs is the width of the last layer, padded to a vector.
	outputs = 16
)

// A parameter is an array of weights and what Adam keeps of it.
type parameter struct{ value, gradient, first, second []float32 }

func newParameter(n int) parameter {
	return parameter{make([]float32, n), make([]float32, n), make([]float32, n), make([]float32, n)}
}

// A group is a network.Group in floats. Each set of weights is a matrix of inputs by outputs.
type group struct {
	network.Group
	in, out         int // padded
	weights, biases parameter
	transposed      []float32 // for the groups that pass the gradient back
	pace            float32   // of learning, relative to the others'
}

// A learner is a network being trained.
type learner struct {
	network.Size
	groups                                       [6]group
	steps, context, hidden, deep, output, update *group
}

func newLearner(size network.Size, guided bool, random *rand.Rand) *learner {
	l := &learner{Size: size}
	spreads := [...]float64{0.02, 0.02, 0.2, 1 / math.Sqrt(float64(size.State)), 0, 0.02}
	paces := [...]float32{0.3, 0.25, 1, 1, 0.5, 0.7}
	for i, shape := range size.Groups(guided) {
		g := &l.groups[i]
		*g = group{Group: shape, in: (2*shape.Pairs + 3) &^ 3, out: (shape.Outputs + 15) &^ 15, pace: paces[i]}
		g.weights, g.biases = newParameter(g.Weights*g.in*g.out), newParameter(g.Biases*g.out)
		for j := range g.weights.value {
			// All sets start alike, so that a unit means the same for every coefficient.
			if g.weights.value[j] = g.weights.value[j%(g.in*g.out)]; j < g.in*g.out {
				g.weights.value[j] = float32(spreads[i] * random.NormFloat64())
			}
		}
	}
	l.steps, l.context, l.hidden, l.deep, l.output, l.update = &l.groups[0], &l.groups[1], &l.groups[2], &l.groups[3], &l.groups[4], &l.groups[5]
	for _, g := range []*group{l.deep, l.output} {
		g.transposed = make([]float32, len(g.weights.value))
		g.transpose()
	}
	return l
}

func (g *group) transpose() {
	for first := 0; first < len(g.transposed); first += g.in * g.out {
		for n := range g.Outputs {
			column, row := g.weights.value[first+n:], g.transposed[first+n*g.in:][:g.in]
			for j := range row {
				row[j] = column[j*g.out]
			}
		}
	}
}

// forward adds coefficient k's layer of x, which is lanes by inputs, to y.
func (g *group) forward(y []float32, x matrix, k int) {
	multiply(y, x, g.weights.value[g.Set(k)*g.in*g.out:], count, g.out, g.in)
	if g.Biases > 0 {
		multiply(y, ones, g.biases.value[k*g.out:], count, g.out, 1)
	}
}

var ones = matrix{data: []float32{1}}

// learn adds to the gradient, given that of the layer's output.
func (g *group) learn(x matrix, dy []float32, k int) {
	multiply(g.weights.gradient[g.Set(k)*g.in*g.out:], x.transposed(), dy, g.in, g.out, count)
	if g.Biases > 0 {
		var sums [4 * network.MaxUnits]float32
		multiply(sums[:], ones, dy, 4, g.out, count)
		add(g.biases.gradient[k*g.out:][:g.out], sums[:])
	}
}

// backward sets dx to the gradient of the sums whose rectified values x were the layer's input.
func (g *group) backward(dx, x, dy []float32, k int) {
	clear(dx)
	multiply(dx, matrix{dy, g.out, 1}, g.transposed[g.Set(k)*g.in*g.out:], count, g.in, g.Outputs)
	gate(dx, x)
}

// step moves the weights down the gradient, for the nth time.
func (l *learner) step(rate float32, n int) {
	const decay1, decay2, weightDecay = 0.9, 0.995, 0.02
	rate *= float32(math.Sqrt(1 - math.Pow(decay2, float64(n))))
	for i := range l.groups {
		g := &l.groups[i]
		for _, p := range []*parameter{&g.weights, &g.biases} {
			if len(p.value) > 0 {
				adam(p.value, p.gradient, p.first, p.second, &adamRates{decay1, 1 - decay1, decay2, 1 - decay2, rate * g.pace, 1e-2, 1 - rate*g.pace*weightDecay})
			}
		}
		g.transpose()
	}
}

// export returns the network's file.
func (l *learner) export() (data []byte) {
	put := func(v float32, one float64) {
		data = binary.BigEndian.AppendUint16(data, uint16(int16(max(min(math.Round(float64(v)*one), 32767), -32767))))
	}
	for _, g := range l.groups {
		for set := range g.Weights {
			for j := range g.Pairs {
				for n := range g.Outputs {
					at := (set*g.in+2*j)*g.out + n
					put(g.weights.value[at], 1<<lanes.WeightShift)
					put(g.weights.value[at+g.out], 1<<lanes.WeightShift)
				}
			}
		}
		for set := range g.Biases {
			for _, b := range g.biases.value[set*g.out:][:g.Outputs] {
				put(b, unit)
			}
		}
	}
	return data
}
