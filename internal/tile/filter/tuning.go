package filter

import (
	"math"
	"slices"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

const weightOne = 1 << kernel.WeightBits

// A tuning is a network as stored: a standard one, and changes to its weights.
type tuning struct {
	size int
	// changes has a vector for each unit, or is empty.
	changes []vector
}

type tuningModels struct {
	step   arith.Number
	change [2]arith.Number // in hidden units, and in outputs
}

func (t *tuning) code(s *stream, references int, models *tuningModels) {
	t.size = s.within(s.bits(t.size, 2), 0, networkSizes-1, "a network's size")
	if !s.flag(len(t.changes) > 0) {
		return
	}
	standard := standardNetwork(t.size, references).units
	t.changes = resize(t.changes, len(standard))
	for u, weights := range standard {
		v := &t.changes[u]
		v.step = 1 << s.unsigned(log2(v.step), kernel.WeightBits, &models.step, "a unit's step")
		v.values = resize(v.values, len(weights))
		total := int64(0)
		for i, weight := range weights {
			v.values[i] = s.signed(v.values[i], &models.change[toBit(u >= len(standard)-outputs)])
			changed := int64(weight) + int64(v.step)*int64(v.values[i])
			s.require(max(changed, -changed) <= math.MaxInt16, "a network weight")
			total += max(changed, -changed)
		}
		s.require(total <= maxRowWeight, "the sum of a unit's weights")
	}
}

func (t *tuning) network(references int) *network {
	return standardNetwork(t.size, references).changed(t.changes)
}

func (n network) changed(changes []vector) *network {
	n.units = slices.Clone(n.units)
	for u, change := range changes {
		n.units[u] = slices.Clone(n.units[u])
		for i, value := range change.values {
			n.units[u][i] += int16(value * change.step)
		}
	}
	return &n
}
