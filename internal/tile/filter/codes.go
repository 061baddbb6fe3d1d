package filter

import (
	"iter"
	"math/bits"
)

const (
	maxCoefficient = 15
	// noLean is the lean of an atom whose neighbours favour neither sign.
	noLean = 3
)

// A code is a patch's sparse code: a coefficient for each atom.
type code struct {
	support      uint64
	coefficients [maxAtoms]int8
}

func (c *code) set(atom int, coefficient int8) {
	c.coefficients[atom] = coefficient
	c.support = c.support&^(1<<atom) | uint64(toBit(coefficient != 0))<<atom
}

func (c *code) equals(other *code) bool {
	if c.support != other.support {
		return false
	}
	for k := range atomsOf(c.support) {
		if c.coefficients[k] != other.coefficients[k] {
			return false
		}
	}
	return true
}

func (c *code) size() int { return bits.OnesCount64(c.support) }

// atomsOf visits a set of atoms in order.
func atomsOf(set uint64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for set != 0 && yield(bits.TrailingZeros64(set)) {
			set &= set - 1
		}
	}
}

// A codeMap holds the codes of a plane. Patches without samples have empty codes.
type codeMap struct {
	perRow int
	codes  []code
}

func (m *codeMap) reset(g *grid) {
	_, columns := g.columnsOf(0)
	m.perRow = columns + slope + noLean
	m.codes = resize(m.codes, m.perRow*(g.patchRows()+3))
	clear(m.codes)
}

// at returns a patch's code. The row may be one beyond the plane's, and the
// column as far beyond its row's as a neighbour in the next row or the last is.
func (m *codeMap) at(column, row int) *code {
	return &m.codes[(row+1)*m.perRow+column-slope*row+1]
}

// neighbours are the patches whose codes condition a patch's own.
type neighbours struct{ left, top, topLeft *code }

func (m *codeMap) neighbours(column, row int) neighbours {
	return neighbours{m.at(column-1, row), m.at(column, row-1), m.at(column-1, row-1)}
}

// pattern says which neighbours use an atom: the state of the paper's Markov support.
func (n neighbours) pattern(atom int) int {
	return int(n.left.support>>atom&1 | n.top.support>>atom&1<<1 | n.topLeft.support>>atom&1<<2)
}

func (n neighbours) support() uint64 { return n.left.support | n.top.support | n.topLeft.support }

// lean sums the neighbours' signs for an atom, from 0 for all negative.
func (n neighbours) lean(atom int) int {
	sign := func(c *code) int { return int(min(max(c.coefficients[atom], -1), 1)) }
	return sign(n.left) + sign(n.top) + sign(n.topLeft) + noLean
}

// strength returns the larger magnitude that the left and top neighbours have for an atom,
// counting only those of the given sign.
func (n neighbours) strength(atom int, sign int8) int8 {
	return max(sign*n.left.coefficients[atom], sign*n.top.coefficients[atom], 0)
}

// code writes or reads the codes of a plane.
func (m *codeMap) code(s *stream, g *grid, atoms int, supports supportCode) {
	codeOne := func(*code, neighbours) {}
	switch {
	case atoms == 0 && s.tracer == nil:
		return
	case atoms > 0 && supports == logisticSupports:
		codeOne = newLogisticCoder(s, atoms).code
	case atoms > 0:
		codeOne = newMarkovCoder(s, atoms, supports, m, g).code
	}
	for column, row := range g.patches {
		codeOne(m.at(column, row), m.neighbours(column, row))
		if s.tracer != nil {
			s.tracer.recordPatch(m.at(column, row), column, row)
		}
	}
}
