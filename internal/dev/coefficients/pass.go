package main

import (
	"github.com/mdlz/mdlz/internal/tile/coefficient/lanes"
	"github.com/mdlz/mdlz/internal/tile/coefficient/network"
	"github.com/mdlz/mdlz/internal/tile/coefficient/wavefront"
)

type units = [count * network.MaxUnits]float32

// A pass holds what the gradient of one wave needs.
type pass struct {
	steps                    [2 * wavefront.StepRows * count]float32
	context                  [(2*wavefront.GuidedContext + 2) * count]float32
	features                 [(2*lanes.Features + 2) * count]float32
	outcomes                 [64][2 * len(lanes.Outcome{}) * count]float32
	state, hidden, deep, sum units
	dDeep                    units
	dHidden                  [64]units
	output, dOutput          [count * outputs]float32
}

// unpacked converts rows of pairs, and returns them as a matrix of lanes by inputs.
func unpacked(dst []float32, src []row) matrix {
	unpack(dst, src)
	return matrix{dst, 1, count}
}

// wave adds the gradient of the walker's current wave, and returns its bits.
func (p *pass) wave(l *learner, s *stream) (bits float64) {
	w, n := &s.Walker, count*l.State
	s.extent = wavefront.ChooseExtent(w.Load(), s.extent)
	state, hidden, deep := p.state[:n], p.hidden[:n], p.deep[:count*l.Second]
	clear(state)
	steps, context := unpacked(p.steps[:], s.steps[:]), unpacked(p.context[:], w.Begin(s.extent))
	l.steps.forward(state, steps, 0)
	l.context.forward(state, context, 0)
	order := wavefront.Order(s.extent)
	for at, k := range order {
		k := int(k)
		w.Observe(k)
		features := unpacked(p.features[:], w.Features[:])
		copy(hidden, state)
		l.hidden.forward(hidden, features, k)
		gate(hidden, hidden)
		last := hidden
		if l.Second > 0 {
			clear(deep)
			l.deep.forward(deep, matrix{hidden, l.State, 1}, k)
			gate(deep, deep)
			last = deep
		}
		clear(p.output[:])
		l.output.forward(p.output[:], matrix{last, l.output.in, 1}, k)
		bits += loss(&p.dOutput, &p.output, w, k)
		l.update.forward(state, unpacked(p.outcomes[at][:], w.Absorb(k)[:]), k)

		dHidden := p.dHidden[at][:n]
		l.output.learn(matrix{last, l.output.in, 1}, p.dOutput[:], k)
		if l.Second > 0 {
			l.output.backward(p.dDeep[:len(deep)], deep, p.dOutput[:], k)
			l.deep.learn(matrix{hidden, l.State, 1}, p.dDeep[:], k)
			l.deep.backward(dHidden, hidden, p.dDeep[:], k)
		} else {
			l.output.backward(dHidden, hidden, p.dOutput[:], k)
		}
		l.hidden.learn(features, dHidden, k)
	}
	w.Finish()

	// What is added to the state reaches every later coefficient.
	later := p.sum[:n]
	clear(later)
	for at := len(order) - 1; at >= 0; at-- {
		l.update.learn(matrix{p.outcomes[at][:], 1, count}, later, int(order[at]))
		add(later, p.dHidden[at][:])
	}
	l.steps.learn(steps, later, 0)
	l.context.learn(context, later, 0)
	return bits
}
