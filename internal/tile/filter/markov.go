package filter

import (
	"math"
	"slices"
	"sync"

	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/model"
)

// A markovCoder codes the supports, signs and magnitudes of a plane in model 5, by the
// distributions of the paper's section 3.1.
type markovCoder struct {
	*stream
	atoms           int
	enumerative     bool
	supports, signs *model.Markov
	magnitudes      [magnitudeContexts]*magnitudeMOE
}

// newMarkovCoder starts a plane by coding the β of each context's magnitudes, which a
// writer fits to the codes.
func newMarkovCoder(s *stream, atoms int, supports supportCode, codes *codeMap, g *grid) *markovCoder {
	m := &markovCoder{
		stream: s, atoms: atoms, enumerative: supports == enumerativeSupports,
		supports: model.NewMarkov(atoms), signs: model.NewMarkov(atoms),
	}
	var distances distanceCounts
	if !s.Reading() {
		for column, row := range g.patches {
			distances.add(codes.at(column, row), codes.neighbours(column, row))
		}
	}
	for context := range m.magnitudes {
		rung := 0
		if !s.Reading() {
			rung = distances.bestRung(context)
		}
		m.magnitudes[context] = magnitudeMOEs[s.Bits(rung, rungBits)]()
		s.chargePlain(tile.Magnitudes, rungBits)
	}
	return m
}

// code writes or reads one patch's code.
func (m *markovCoder) code(c *code, around neighbours) {
	for k := range atomsOf(m.codeSupport(c.support, around)) {
		known, sign := c.coefficients[k], int8(1)
		if row, state := around.signState(k); m.decide(tile.Signs, m.signs, row, state, toBit(known < 0)) == 1 {
			sign = -1
		}
		guess, context := around.guess(k, sign)
		c.set(k, sign*m.codeMagnitude(int(sign*known), int(guess), m.magnitudes[context]))
	}
}

func (m *markovCoder) codeSupport(known uint64, around neighbours) (support uint64) {
	if m.enumerative {
		return m.enumerate(known)
	}
	if m.Reading() && m.tracer == nil {
		return m.supports.DecodeSet(m.Decoder, [3]uint64{around.left.support, around.top.support, around.topLeft.support})
	}
	for k := range m.atoms {
		support |= uint64(m.decide(tile.Supports, m.supports, k, around.pattern(k), int(known>>k&1))) << k
	}
	return support
}

func (m *markovCoder) enumerate(known uint64) (support uint64) {
	code := model.Enumerative{Atoms: m.atoms}
	if !m.Reading() {
		code.Encode(m.Encoder, slices.Collect(atomsOf(known)))
		return known
	}
	atoms := code.Decode(m.Decoder, nil)
	for _, k := range atoms {
		support |= 1 << k
	}
	if m.tracer != nil {
		m.tracer.charge(tile.Supports, code.Bits(len(atoms)))
	}
	return support
}

func (m *markovCoder) decide(part tile.Component, by *model.Markov, row, state, bit int) int {
	bit = m.Bit(bit, by.Chance(row, state))
	if m.tracer != nil {
		m.tracer.charge(part, decisionBits(by, row, state)[bit])
	}
	by.Observe(row, state, bit)
	return bit
}

// decisionBits returns the ideal codelengths of a 0 and of a 1.
func decisionBits(m *model.Markov, row, state int) [2]float64 {
	p := m.Probability(row, state)
	return [2]float64{-math.Log2(1 - p), -math.Log2(p)}
}

// codeMagnitude codes the distance from the guess by a MOE, and then its direction.
func (m *markovCoder) codeMagnitude(magnitude, guess int, by *magnitudeMOE) int8 {
	distance := max(magnitude-guess, guess-magnitude)
	if m.Reading() {
		distance = by.table.Decode(m.Decoder)
	} else {
		by.table.Encode(m.Encoder, distance)
	}
	if m.tracer != nil {
		m.tracer.charge(tile.Magnitudes, by.Bits(distance))
	}
	if distance > 0 && distance < guess {
		if m.flag(magnitude < guess) {
			distance = -distance
		}
		m.chargePlain(tile.Magnitudes, 1)
	}
	return int8(m.within(guess+distance, 1, maxCoefficient, "a coefficient"))
}

// signState returns the counts that an atom's sign is coded by. Where the neighbours
// lean one way, all atoms behave alike and share the first atom's counts.
func (n neighbours) signState(atom int) (row, state int) {
	if state = n.lean(atom); state == noLean {
		row = atom
	}
	return row, state
}

const magnitudeContexts = 5

// guess returns the magnitude that the neighbours suggest for an atom, and the context
// that says how far to trust it.
func (n neighbours) guess(atom int, sign int8) (magnitude int8, context int) {
	strength := n.strength(atom, sign)
	if strength == 0 {
		return 1, 0
	}
	return strength, 1 + toBit(strength > 1) + 2*toBit(n.left.coefficients[atom] == n.top.coefficients[atom])
}

// A magnitudeMOE is the paper's MOE at one β.
type magnitudeMOE struct {
	model.MOE
	table *model.Table
}

const rungBits = 5

// moeAt returns a MOE whose β is on the ladder of spec/patch.md: about 2^(rung/4 − 4).
func moeAt(rung int) model.MOE { return model.MOE{Beta: model.Fixed(4+rung%4) << (rung/4 + 10)} }

var magnitudeMOEs = func() (list [1 << rungBits]func() *magnitudeMOE) {
	for rung := range list {
		list[rung] = sync.OnceValue(func() *magnitudeMOE { return &magnitudeMOE{moeAt(rung), moeAt(rung).Table()} })
	}
	return list
}()
