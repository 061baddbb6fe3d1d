package model

import (
	"math"

	"github.com/mdlz/mdlz/arith"
)

// Neighbours holds the supports of the left, top and top-left patches. One
// that does not exist is empty.
type Neighbours [3]Support

// MarkovStates is the number of states of an atom. Bit i of a state says
// whether Neighbours[i] uses the atom.
const MarkovStates = 8

// Markov conditions the use of each atom on its use by a patch's Neighbours.
// It learns the probabilities as it goes, by the Krichevsky-Trofimov estimator.
type Markov struct {
	counts [][MarkovStates]counts
	states []uint8
}

// NewMarkov returns a model that has seen nothing.
func NewMarkov(atoms int) *Markov {
	return &Markov{counts: make([][MarkovStates]counts, atoms), states: make([]uint8, atoms)}
}

// Probability returns the chance that an atom in that state is used.
func (m *Markov) Probability(atom, state int) float64 {
	return m.counts[atom][state].probability()
}

// Chance returns Probability in 65536ths, by integers alone. With Observe it serves
// a coder that works out the states itself.
func (m *Markov) Chance(atom, state int) uint16 { return m.counts[atom][state].chance() }

// Observe learns that an atom in that state was used (1) or not (0).
func (m *Markov) Observe(atom, state, used int) { m.counts[atom][state].update(used) }

// Bits returns the ideal codelength of a support, without learning from it.
func (m *Markov) Bits(s Support, n Neighbours) float64 {
	sum := 0.0
	for atom, state := range m.statesOf(n) {
		p := m.counts[atom][state].probability()
		if s.take(atom) == 0 {
			p = 1 - p
		}
		sum -= math.Log2(p)
	}
	return sum
}

// Update learns from a support without coding it.
func (m *Markov) Update(s Support, n Neighbours) {
	for atom, state := range m.statesOf(n) {
		m.counts[atom][state].update(s.take(atom))
	}
}

// Encode codes a support and learns from it.
func (m *Markov) Encode(e *arith.Encoder, s Support, n Neighbours) {
	for atom, state := range m.statesOf(n) {
		c, used := &m.counts[atom][state], s.take(atom)
		e.EncodeBit(used, c.chance())
		c.update(used)
	}
}

// Decode appends the next support to dst and learns from it.
func (m *Markov) Decode(d *arith.Decoder, dst Support, n Neighbours) Support {
	for atom, state := range m.statesOf(n) {
		c := &m.counts[atom][state]
		used := d.DecodeBit(c.chance())
		c.update(used)
		if used == 1 {
			dst = append(dst, atom)
		}
	}
	return dst
}

// DecodeSet is Decode for at most 64 atoms, with each support as a set of bits.
func (m *Markov) DecodeSet(d *arith.Decoder, neighbours [3]uint64) (set uint64) {
	left, top, topLeft := neighbours[0], neighbours[1], neighbours[2]
	for atom := range m.counts {
		c := &m.counts[atom][left&1|top&1<<1|topLeft&1<<2]
		used := d.DecodeBit(c.chance())
		c.update(used)
		set |= uint64(used) << (atom & 63)
		left, top, topLeft = left>>1, top>>1, topLeft>>1
	}
	return set
}

func (m *Markov) statesOf(n Neighbours) []uint8 {
	clear(m.states)
	for i, support := range n {
		for _, atom := range support {
			m.states[atom] |= 1 << i
		}
	}
	return m.states
}

type counts struct {
	used, seen uint16
}

func (c counts) probability() float64 { return (float64(c.used) + 0.5) / (float64(c.seen) + 1) }

// chance is probability in 65536ths.
func (c counts) chance() uint16 {
	return uint16((2*uint32(c.used) + 1) << 15 / (uint32(c.seen) + 1))
}

// update halves the counts before chance could round to zero.
func (c *counts) update(used int) {
	c.used += uint16(used)
	if c.seen++; c.seen == 1<<15 {
		c.used >>= 1
		c.seen >>= 1
	}
}
