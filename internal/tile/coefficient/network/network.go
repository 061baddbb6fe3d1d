// Package network holds the coefficient model's standard networks and curves.
package network

import (
	"sync"

	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/tile/coefficient/lanes"
	"github.com/mdlz/mdlz/internal/tile/coefficient/wavefront"
	"github.com/mdlz/mdlz/spec/coefficient"
)

// A Size gives the units in a network's state, and in its second layer if it has one.
type Size struct{ State, Second int }

// Sizes are those of the standard networks, in the order of their numbers.
var Sizes = [...]Size{{16, 0}, {48, 32}, {96, 48}}

// MaxUnits bounds the units of a layer.
const MaxUnits = lanes.MaxOutputs

// Zones counts the sets of coefficients that share weights.
const Zones = 4

// Zone tells the DC, the rest of the first row, the rest of the first column, and the others apart.
func Zone(k int) int { return min(k%8, 1) + 2*min(k/8, 1) }

// A Network turns a block's surroundings and its coefficients so far into the distribution
// of the next one. Steps and Context start its state, and each coefficient's Update adds to it.
type Network struct {
	Size
	Steps, Context               lanes.Layer
	Hidden, Deep, Output, Update [cosine.BlockSize]lanes.Layer
}

// A Group is the layers of one kind, as they are stored: Weights sets of weights, and then
// Biases sets of biases. A set is shared by all coefficients, by a zone, or by none.
type Group struct{ Pairs, Outputs, Weights, Biases int }

// Groups lists a network's Steps, Context, Hidden, Deep, Output and Update.
func (s Size) Groups(guided bool) [6]Group {
	context, last := wavefront.PlainContext, s.State
	if guided {
		context = wavefront.GuidedContext
	}
	if s.Second > 0 {
		last = s.Second
	}
	const each = cosine.BlockSize
	return [...]Group{
		{wavefront.StepRows, s.State, 1, 0},
		{context, s.State, 1, 0},
		{lanes.Features, s.State, Zones, each},
		{s.State / 2, s.Second, 1, each},
		{last / 2, lanes.Outputs, each, each},
		{len(lanes.Outcome{}), s.State, each, 0},
	}
}

// Set returns which of its sets of weights coefficient k uses.
func (g Group) Set(k int) int {
	if g.Weights == Zones {
		return Zone(k)
	}
	return k % g.Weights
}

// read takes the group from data, which holds 16-bit numbers.
func (g Group) read(data *string, layers []lanes.Layer) {
	weights, biases := make([]int32, g.Weights*g.Pairs*g.Outputs), make([]int32, max(g.Biases, 1)*g.Outputs)
	next := func() int32 {
		v := int16((*data)[0])<<8 | int16((*data)[1])
		*data = (*data)[2:]
		return int32(v)
	}
	for i := range weights {
		weights[i] = lanes.Pair(next(), next())
	}
	for i := range g.Biases * g.Outputs {
		biases[i] = next() << lanes.WeightShift
	}
	sets := make([]*lanes.Matrix, g.Weights)
	for i := range sets {
		sets[i] = lanes.NewMatrix(weights[i*g.Pairs*g.Outputs:][:g.Pairs*g.Outputs], g.Outputs)
	}
	for k := range layers {
		layers[k].Weights = sets[g.Set(k)]
		layers[k].Bias = biases[k%max(g.Biases, 1)*g.Outputs:][:g.Outputs]
	}
}

func read(size int, guided bool) *Network {
	n, data := &Network{Size: Sizes[size]}, coefficient.Network(size, guided)
	var start [2]lanes.Layer
	for i, layers := range [][]lanes.Layer{start[:1], start[1:], n.Hidden[:], n.Deep[:], n.Output[:], n.Update[:]} {
		n.Groups(guided)[i].read(&data, layers)
	}
	n.Steps, n.Context = start[0], start[1]
	return n
}

var standard [len(Sizes)][2]struct {
	once    sync.Once
	network *Network
}

// Standard returns the network of a size for a component.
func Standard(size, component int) *Network {
	s := &standard[size][min(component, 1)]
	s.once.Do(func() { s.network = read(size, component > 0) })
	return s.network
}
