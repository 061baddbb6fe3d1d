package filter

import (
	"math/bits"

	"github.com/mdlz/mdlz/internal/tile"
)

// The numbers of classes in the contexts of a code.
const (
	crowds    = 6
	sizes     = 4
	strengths = 5
)

// A bias is an adaptive term of a decision's log-odds, in 4096ths of a bit.
type bias struct {
	value int32
	uses  int32
}

const maxLogOdds = 11<<12 - 1

// learn is a gradient step on the codelength, at a rate that falls with use:
//
//	value += (bit − p)·(2 + 1024/(uses + 32))/64
func (b *bias) learn(miss int32) {
	b.value = min(max(b.value+miss*(2+1024/(b.uses+32))>>10, -maxLogOdds), maxLogOdds)
	b.uses = min(b.uses+1, 1024)
}

// odds returns the probability of a 1, in 65536ths, for summed biases.
func odds(logOdds int32) uint16 { return oddsTable[oddsIndex(logOdds)] }

func oddsIndex(logOdds int32) int32 { return min(max(logOdds, -maxLogOdds), maxLogOdds)>>8 + 176 }

// oddsTable holds 1/(1 + 2^−x) for log-odds x in 16ths of a bit, with the power of two
// taken on a straight line through each octave.
var oddsTable = func() (table [352]uint16) {
	for i := range 176 {
		small := uint16(1 << 21 / (32 + (33+2*(i%16))<<(i/16)))
		table[175-i], table[176+i] = small, -small
	}
	return table
}()

// A codeModel learns the Markov supports, signs and magnitudes of a plane's codes.
// A support is told as the neighbours' atoms that it keeps, then those it adds.
type codeModel struct {
	all                                 uint64
	counts                              [maxAtoms]uint32 // of each atom being added
	keptByAtom, signByAtom, largeByAtom [maxAtoms]bias
	keptByContext                       [crowds][8]bias
	moreByContext                       [crowds][sizes]bias
	moreByAdded                         [sizes]bias
	signByContext                       [7]bias
	largeByContext                      [strengths][strengths]bias
}

func newCodeModel(atoms int) *codeModel {
	m := &codeModel{all: 1<<atoms - 1}
	for k := range m.counts {
		m.counts[k] = 2
	}
	for added := range m.moreByAdded {
		m.moreByAdded[added].value = -1 << 13
	}
	for lean := range m.signByContext {
		m.signByContext[lean].value = int32(3-lean) << 13
	}
	return m
}

// A decider carries out the choices that make up a code. Each method takes the
// choice that the code so far suggests, and returns the one made.
type decider interface {
	decide(part tile.Component, bit int, logOdds int32) int
	pick(atom int, candidates uint64, counts *[maxAtoms]uint32) int
}

func decide(d decider, part tile.Component, yes bool, a, b *bias) bool {
	logOdds := a.value + b.value
	bit := d.decide(part, toBit(yes), logOdds)
	miss := int32(bit)<<16 - int32(odds(logOdds))
	a.learn(miss)
	b.learn(miss)
	return bit == 1
}

// walk passes the choices of a code to d, and stores the code that d decides on.
func (m *codeModel) walk(c *code, around neighbours, d decider) {
	for k := range atomsOf(m.walkSupport(c.support, around, d)) {
		known, sign := c.coefficients[k], int8(1)
		if decide(d, tile.Signs, known < 0, &m.signByAtom[k], &m.signByContext[around.lean(k)]) {
			sign = -1
		}
		larger, magnitude := &m.largeByContext[around.strength(k, sign)], int8(1)
		for magnitude < maxCoefficient &&
			decide(d, tile.Magnitudes, sign*known > magnitude, &m.largeByAtom[k], &larger[min(magnitude, strengths)-1]) {
			magnitude++
		}
		c.set(k, sign*magnitude)
	}
}

func (m *codeModel) walkSupport(known uint64, around neighbours, d decider) (support uint64) {
	crowd := around.crowd()
	for k := range atomsOf(around.support()) {
		if decide(d, tile.Supports, known>>k&1 != 0, &m.keptByAtom[k], &m.keptByContext[crowd][around.pattern(k)]) {
			support |= 1 << k
		}
	}
	for added, candidates := 0, m.all&^around.support(); candidates != 0; added++ {
		context := &m.moreByContext[crowd][min(bits.OnesCount64(support), sizes-1)]
		if !decide(d, tile.Supports, known&candidates != 0, &m.moreByAdded[min(added, sizes-1)], context) {
			break
		}
		k := d.pick(bits.TrailingZeros64(known&candidates), candidates, &m.counts)
		m.counts[k]++
		support, candidates = support|1<<k, candidates&^(1<<k)
	}
	return support
}

func sumOver(set uint64, counts *[maxAtoms]uint32) (total uint32) {
	for k := range atomsOf(set) {
		total += counts[k]
	}
	return total
}
