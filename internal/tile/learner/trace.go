package learner

import (
	"math"
	"sync"

	"github.com/mdlz/mdlz/internal/tile"
)

// The formulas' tails take a quadrature each, so they are tabulated, finely enough
// that interpolating adds nothing to a codelength.
const (
	formulaKnots = 128 // a unit
	formulaReach = 12
)

var formulaTails = sync.OnceValue(func() (tails [components][]float64) {
	for k, shape := range shapes {
		for i := range formulaKnots*formulaReach + 1 {
			tails[k] = append(tails[k], shape.Tail(float64(i)/formulaKnots)/2)
		}
		// Further out a knot a unit will do, as the logarithm is nearly straight.
		for t := formulaReach; t <= 1<<8; t++ {
			tails[k] = append(tails[k], math.Log(shape.Tail(float64(t))/2))
		}
	}
	return tails
})

// formulaBelow returns the probability that a component's MOEG is less than t.
func formulaBelow(tails []float64, t float64) float64 {
	between := func(values []float64, at float64) float64 {
		i := min(int(at), len(values)-2)
		return values[i] + (values[i+1]-values[i])*(at-float64(i))
	}
	var tail float64
	if size := math.Abs(t); size < formulaReach {
		tail = between(tails, size*formulaKnots)
	} else {
		tail = math.Exp(between(tails[formulaKnots*formulaReach+1:], min(size-formulaReach, 1<<20)))
	}
	if t < 0 {
		return tail
	}
	return 1 - tail
}

// formulaBelow is below, in floating point.
func (m *mixture) formulaBelow(level int32) float64 {
	if level <= 0 {
		return 0
	}
	if level >= m.levels {
		return 1
	}
	sum, total := 0.0, 0.0
	for k, tails := range formulaTails() {
		c := &m.parts[k]
		t := (float64(level) - 0.5 - float64(c.mean)/one) * float64(c.inverse) / (1 << 24)
		sum, total = sum+float64(c.weight)*formulaBelow(tails, t), total+float64(c.weight)
	}
	return sum / total
}

// traceSample adds a sample's ideal bits: those of the mixture's formula, with the
// levels in the window reweighted. The network and the correction give only parameters.
func traceSample(trace *tile.Trace, p *plane, level int32) {
	m, c := &p.mixture, p.correction
	weight := func(level int32) float64 {
		if j := level - c.first; j >= 0 && j < c.count {
			return float64(c.weights[j]) / (1 << 16)
		}
		return 1
	}
	var masses [2*tile.HistogramReach + 1]float64
	first := m.centre() - tile.HistogramReach
	total, edge := 1.0, m.formulaBelow(first)
	for i := range masses {
		next, w := m.formulaBelow(first+int32(i)+1), weight(first+int32(i))
		masses[i], total, edge = (next-edge)*w, total+(next-edge)*(w-1), next
	}
	for i, mass := range masses {
		trace.Expected[i] += mass / total
	}
	if i := int(level - first); i >= 0 && i < len(masses) {
		trace.Observed[i]++
	}
	const resolution = 0x1p-53
	bits := -math.Log2(max(m.formulaBelow(level+1)-m.formulaBelow(level), resolution) * weight(level) / total)
	trace.Bits[tile.Residual].Ideal += bits
	trace.PixelBits[p.site.y*p.canvas.width+p.site.x] += float32(bits)
}

// traceLayer shares a payload between the lists of levels, which are counted as a
// dictionary, and the samples.
func traceLayer(trace *tile.Trace, listBits float64, payload []byte) {
	all := 8 * float64(len(payload))
	listBits = min(listBits, all)
	trace.Bits[tile.Dictionary].Add(tile.Bits{Ideal: listBits, Actual: listBits, CodersOwn: true})
	trace.Bits[tile.Residual].Actual += all - listBits
}
