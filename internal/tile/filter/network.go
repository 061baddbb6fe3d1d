package filter

import (
	"math"

	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

const (
	// outputs are the shift of the mean, the change of scale, the shape, and the
	// trust in the echo.
	outputs = 4
	// maxRowWeight bounds the sum of a unit's |weights|, so no sum overflows.
	maxRowWeight = math.MaxUint16
)

// A network maps features to the distribution of a sample. Its values form one
// list: the features, the constant one, each hidden layer, and the outputs.
type network struct {
	features []feature
	hidden   []int // units in each hidden layer, a multiple of 4
	// units holds the weights of each hidden unit, then of each output.
	units [][]int16
}

// A denseLayer is a run of units that read the same run of values.
type denseLayer struct {
	firstInput, inputs int
	firstValue, units  int
	isOutput           bool
}

// denseLayers numbers the values. The first hidden layer reads the features, the
// second reads the first, and the outputs read everything. All read the constant.
func (n *network) denseLayers() []denseLayer {
	var denseLayers []denseLayer
	first, end := 0, len(n.features)+1
	for _, units := range n.hidden {
		denseLayers = append(denseLayers, denseLayer{first, end - first, end, units, false})
		first, end = len(n.features), end+units
	}
	return append(denseLayers, denseLayer{0, end, end, outputs, true})
}

// compile arranges the weights for the kernel. The features and the constant are a
// multiple of 4, so only the second hidden layer needs padding, at its start.
func (n *network) compile() (denseLayers []kernel.DenseLayer, weights []int16) {
	units := n.units
	for _, l := range n.denseLayers() {
		padding := l.firstInput % 4
		padded := kernel.DenseLayer{First: l.firstInput - padding, Inputs: l.inputs + padding, Units: l.units}
		placed := make([]int16, padded.Inputs*padded.Units)
		for u, unit := range units[:l.units] {
			for i, weight := range unit {
				placed[kernel.WeightIndex(padding+i, u, padded.Inputs)] = weight
			}
		}
		denseLayers, weights, units = append(denseLayers, padded), append(weights, placed...), units[l.units:]
	}
	return denseLayers, weights
}
