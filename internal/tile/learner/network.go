package learner

import (
	"slices"

	"github.com/mdlz/mdlz/internal/tile/learner/kernel"
)

const (
	outputs = 16
	// batch is how many samples each update of the weights is for, in coding.
	batch = 32
	// firstEnergy suits the usual size of a gradient.
	firstEnergy = 9 << 24
)

// widths has the number of units at each level of the network.
var widths = []int{inputs, 128, 32, outputs}

// A stage is the weights from one level to the next.
type stage struct {
	// weights are in units of 2^−28. Their energies are kernel.Update's.
	weights, energies []int32
	from, to          int
	// rounded is the weights in 4096ths. forward is that with its rows paired, and
	// backward its transpose likewise.
	rounded, forward, backward []int16
	// in and deltas have a row for each sample of the batch.
	in, deltas []int16
	momenta    []int32
}

// A network is a perceptron that learns by back-propagation as it is used.
type network struct {
	stages []stage
	// rate is the step of an update, in units of 2^−20.
	rate int32
	// inertia, if not zero, has gradients summed over about 2^inertia batches, in pretraining.
	inertia int32
	// Of a batch of samples, pending have been learned from.
	batch, pending int

	sums                   []int32
	pairedIn, pairedDeltas []int16
}

// newNetwork starts from a copy of the matrices.
func newNetwork(matrices [][]int32, batch int) *network {
	most := slices.Max(widths)
	n := &network{
		batch: batch, sums: make([]int32, most*max(most, batch)),
		pairedIn: make([]int16, batch*most), pairedDeltas: make([]int16, batch*most),
	}
	for i, m := range matrices {
		size := len(m)
		s := stage{
			weights: slices.Clone(m), energies: slices.Repeat([]int32{firstEnergy}, size), from: widths[i], to: widths[i+1],
			rounded: make([]int16, size), forward: make([]int16, size),
			in: make([]int16, batch*widths[i]), deltas: make([]int16, batch*widths[i+1]),
		}
		if i > 0 {
			s.backward = make([]int16, size)
		}
		for j, w := range m {
			s.rounded[j] = int16(w >> 16)
		}
		s.arrange()
		n.stages = append(n.stages, s)
	}
	return n
}

func (s *stage) arrange() {
	kernel.PairRows(s.forward, s.rounded, s.to)
	if s.backward != nil {
		kernel.PairColumns(s.backward, s.rounded, s.to)
	}
}

// input returns the place for the inputs of the i-th next sample.
func (n *network) input(i int) *[inputs]int16 {
	return (*[inputs]int16)(n.stages[0].in[(n.pending+i)*inputs:])
}

// run finds the outputs for the next samples.
func (n *network) run(samples int) {
	for i := range n.stages {
		s := &n.stages[i]
		in := s.in[n.pending*s.from:][:samples*s.from]
		if i > 0 {
			kernel.Activate(in, n.sums)
		}
		kernel.Multiply(n.sums, in, s.forward, kernel.Shape{Rows: samples, Pairs: s.from / 2, Columns: s.to, RowStep: s.from / 2, PairStep: 1})
	}
}

// output returns a sample's outputs, in units of 2^−20.
func (n *network) output(i int) *[outputs]int32 { return (*[outputs]int32)(n.sums[i*outputs:]) }

// gradient returns the place for the slopes of a sample's log probability with
// respect to the outputs, in 2048ths.
func (n *network) gradient(i int) *[outputs]int16 {
	return (*[outputs]int16)(n.stages[len(n.stages)-1].deltas[(n.pending+i)*outputs:])
}

// learn ends the samples that were run, and updates the weights if that ends a batch.
func (n *network) learn(samples int) {
	if n.pending += samples; n.pending < n.batch {
		return
	}
	n.pending = 0
	for i := len(n.stages) - 1; i >= 0; i-- {
		s := &n.stages[i]
		if i > 0 {
			kernel.Multiply(n.sums, s.deltas, s.backward, kernel.Shape{Rows: n.batch, Pairs: s.to / 2, Columns: s.from, RowStep: s.to / 2, PairStep: 1})
			kernel.Gate(n.stages[i-1].deltas, n.sums, s.in)
		}
		kernel.PairRows(n.pairedIn, s.in, s.from)
		kernel.PairRows(n.pairedDeltas, s.deltas, s.to)
		kernel.Multiply(n.sums, n.pairedIn, n.pairedDeltas, kernel.Shape{Rows: s.from, Pairs: n.batch / 2, Columns: s.to, RowStep: 1, PairStep: s.from})
		gradients := n.sums
		if n.inertia > 0 {
			if s.momenta == nil {
				s.momenta = make([]int32, len(s.weights))
			}
			kernel.Blend(s.momenta, gradients, n.inertia)
			gradients = s.momenta
		}
		kernel.Update(s.rounded, s.weights, s.energies, gradients, n.rate)
		s.arrange()
	}
}
