package filter

import (
	"math"
	"math/bits"

	"github.com/mdlz/mdlz/internal/tile"
)

const maxCoefficient = 15

// A code is a patch's sparse code: a coefficient for each atom.
type code struct {
	support      uint64
	coefficients [maxAtoms]int8
}

func (c *code) set(atom int, coefficient int8) {
	c.coefficients[atom] = coefficient
	c.support = c.support&^(1<<atom) | uint64(toBit(coefficient != 0))<<atom
}

func (c *code) size() int { return bits.OnesCount64(c.support) }

// atoms visits the support in order.
func (c *code) atoms(yield func(atom int) bool) {
	for rest := c.support; rest != 0 && yield(bits.TrailingZeros64(rest)); {
		rest &= rest - 1
	}
}

// A codeMap holds the codes of a plane. Patches without samples have empty codes.
type codeMap struct {
	perRow int
	codes  []code
}

func (m *codeMap) reset(g *grid) {
	_, columns := g.columnsOf(0)
	m.perRow = columns + slope + 3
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

// crowd classes how many atoms the neighbours use.
func (n neighbours) crowd() int { return min(bits.Len(uint(n.left.size()+n.top.size())), crowds-1) }

// lean sums the neighbours' signs for an atom, from 0 for all negative.
func (n neighbours) lean(atom int) int {
	sign := func(c *code) int { return int(min(max(c.coefficients[atom], -1), 1)) }
	return sign(n.left) + sign(n.top) + sign(n.topLeft) + 3
}

// strength classes the neighbours' largest magnitude for an atom, given its sign.
func (n neighbours) strength(atom int, sign int8) int {
	return int(min(max(sign*n.left.coefficients[atom], sign*n.top.coefficients[atom], 0), strengths-1))
}

const (
	crowds    = 5
	strengths = 5
	sizes     = 4
)

// A bias is an adaptive term of a decision's log-odds, in 4096ths of a bit.
type bias struct {
	value int32
	uses  int32
}

const maxLogOdds = 11<<12 - 1

// odds returns the probability, in 65536ths, for summed biases.
func odds(logOdds int32) uint16 { return oddsTable[oddsIndex(logOdds)] }

func oddsIndex(logOdds int32) int32 { return min(max(logOdds, -maxLogOdds), maxLogOdds)>>8 + 176 }

// oddsTable has 16 entries an octave.
var oddsTable = func() (table [352]uint16) {
	for i := range 176 {
		// 33 + 2m over 32 is a straight line through the octave.
		small := uint16(1 << 21 / (32 + (33+2*(i%16))<<(i/16)))
		table[175-i], table[176+i] = small, -small
	}
	return table
}()

func (b *bias) learn(miss int32) {
	b.value = min(max(b.value+miss*(2+2048/(b.uses+64))>>9, -maxLogOdds), maxLogOdds)
	b.uses = min(b.uses+1, 2048)
}

// A codeModel learns the Markov supports, signs and magnitudes of a plane's codes.
// Each decision sums a bias of the atom and one of the context.
type codeModel struct {
	atoms                   int
	usedByAtom              [maxAtoms]bias
	usedByContext           [crowds][sizes][8]bias
	signByAtom, largeByAtom [maxAtoms]bias
	signByContext           [7]bias
	largeByContext          [strengths][strengths]bias
}

func newCodeModel(atoms int) *codeModel {
	m := &codeModel{atoms: atoms}
	for k := range m.usedByAtom {
		m.usedByAtom[k].value = -4 << 12
	}
	for crowd := range crowds {
		for size := range sizes {
			for pattern := range 8 {
				m.usedByContext[crowd][size][pattern].value = int32(bits.OnesCount(uint(pattern))) * 3 << 11
			}
		}
	}
	for lean := range m.signByContext {
		m.signByContext[lean].value = int32(3-lean) << 13
	}
	return m
}

// A decider carries out one binary decision of a code, given its probability.
type decider func(part tile.Component, bit int, logOdds int32) int

func decide(d decider, part tile.Component, bit int, a, b *bias) int {
	logOdds := a.value + b.value
	bit = d(part, bit, logOdds)
	miss := int32(bit)<<16 - int32(odds(logOdds))
	a.learn(miss)
	b.learn(miss)
	return bit
}

// walk passes the decisions of a code to d, and stores the code that d decides on.
func (m *codeModel) walk(c *code, around neighbours, d decider) {
	contexts, size := &m.usedByContext[around.crowd()], 0
	for k := range m.atoms {
		known := c.coefficients[k]
		if decide(d, tile.Supports, toBit(known != 0), &m.usedByAtom[k], &contexts[size][around.pattern(k)]) == 0 {
			continue
		}
		size = min(size+1, sizes-1)
		sign := int8(1 - 2*decide(d, tile.Signs, toBit(known < 0), &m.signByAtom[k], &m.signByContext[around.lean(k)]))
		larger, magnitude := &m.largeByContext[around.strength(k, sign)], int8(1)
		for magnitude < maxCoefficient &&
			decide(d, tile.Magnitudes, toBit(sign*known > magnitude), &m.largeByAtom[k], &larger[min(magnitude, strengths)-1]) == 1 {
			magnitude++
		}
		c.set(k, sign*magnitude)
	}
}

// oddsBits returns the ideal codelength of a decision, without the table.
func oddsBits(bit int, logOdds int32) float64 {
	logOdds = min(max(logOdds, -maxLogOdds), maxLogOdds)
	return math.Log2(1 + math.Exp2(float64(logOdds)/4096*float64(1-2*bit)))
}

// code writes or reads the codes of a plane.
func (m *codeMap) code(s *stream, g *grid, atoms int) {
	model := newCodeModel(atoms)
	transfer := func(_ tile.Component, bit int, logOdds int32) int { return s.bit(bit, odds(logOdds)) }
	for column, row := range g.patches {
		model.walk(m.at(column, row), m.neighbours(column, row), transfer)
	}
}
