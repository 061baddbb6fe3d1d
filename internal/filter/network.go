package filter

import (
	"math"
	"slices"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/filter/kernel"
)

const (
	maxHiddenLayers = 2
	// unitGroup is what the size of a hidden layer is a multiple of.
	unitGroup = 4
	// outputs are the shift of the mean, the change of scale and the shape.
	outputs = 3
	// maxRowWeight bounds the sum of a unit's |weights|, so no sum overflows.
	maxRowWeight = math.MaxUint16
)

// A network maps features to the distribution of a sample. Its values form one
// list: the features, the constant one, each hidden layer, and the outputs.
type network struct {
	inputs []int // indices of allFeatures, ascending
	hidden []int // units in each hidden layer
	// units holds the weights of each hidden unit, then of each output.
	units []vector
}

// A layer is a run of units that read the same run of values.
type layer struct {
	firstInput, inputs int
	firstValue, units  int
	isOutput           bool
}

// layers lays the network out. The first hidden layer reads the features, the
// second reads the first, and the outputs read everything. All read the constant.
func (n *network) layers() []layer {
	var layers []layer
	first, end := 0, len(n.inputs)+1
	for _, units := range n.hidden {
		layers = append(layers, layer{first, end - first, end, units, false})
		first, end = len(n.inputs), end+units
	}
	return append(layers, layer{0, end, end, outputs, true})
}

type networkModels struct {
	step   arith.Number
	weight [maxHiddenLayers + 1]arith.Number
}

func (n *network) code(s *stream, references int, models *networkModels) {
	var inputs []int
	var used arith.Bit
	for i := range featureCount(references) {
		if s.adaptiveFlag(slices.Contains(n.inputs, i), &used) {
			inputs = append(inputs, i)
		}
	}
	n.inputs = inputs
	n.hidden = resize(n.hidden, s.within(s.bits(len(n.hidden), 2), 0, maxHiddenLayers, "the number of layers"))
	units := outputs
	for i := range n.hidden {
		n.hidden[i] = (s.bits(n.hidden[i]/unitGroup-1, 4) + 1) * unitGroup
		units += n.hidden[i]
	}
	n.units = resize(n.units, units)
	next := 0
	for i, l := range n.layers() {
		if l.isOutput {
			i = maxHiddenLayers
		}
		for range l.units {
			n.units[next].codeUnit(s, l.inputs, &models.step, &models.weight[i])
			next++
		}
	}
}

func (v *vector) codeUnit(s *stream, inputs int, step, weight *arith.Number) {
	v.step = int32(s.unsigned(int(v.step)-1, 1<<kernel.WeightBits-1, step, "a unit's step")) + 1
	v.values = resize(v.values, inputs)
	total := int64(0)
	for i := range v.values {
		v.values[i] = s.signed(v.values[i], weight)
		size := int64(v.step) * max(int64(v.values[i]), -int64(v.values[i]))
		s.require(size <= math.MaxInt16, "a network weight")
		total += size
	}
	s.require(total <= maxRowWeight, "the sum of a unit's weights")
}

// A denseLayer is a layer padded and scaled for the kernel.
type denseLayer struct {
	layer
	weights []int16
	floor   int16
}

func (n *network) compile() []denseLayer {
	var compiled []denseLayer
	units := n.units
	for _, l := range n.layers() {
		d := denseLayer{layer: l}
		d.inputs, d.units = roundUp(l.inputs, 2), roundUp(l.units, unitGroup)
		d.weights = make([]int16, d.inputs*d.units)
		for u, unit := range units[:l.units] {
			for i, value := range unit.values {
				d.weights[u*d.inputs+i] = int16(value * unit.step)
			}
		}
		if l.isOutput {
			d.floor = math.MinInt16
		}
		compiled, units = append(compiled, d), units[l.units:]
	}
	return compiled
}
