package filter

import (
	"math"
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

// odds returns the probability of a 1, in 65536ths, for log-odds within ±maxLogOdds.
func odds(logOdds int32) uint16 { return oddsTable[logOdds>>8+176] }

// oddsTable holds 1/(1 + 2^−x) for log-odds x in 16ths of a bit, with the power of two
// taken on a straight line through each octave.
var oddsTable = func() (table [352]uint16) {
	for i := range 176 {
		small := uint16(1 << 21 / (32 + (33+2*(i%16))<<(i/16)))
		table[175-i], table[176+i] = small, -small
	}
	return table
}()

// A logisticCoder codes the supports, signs and magnitudes of a plane in model 3.
// A support is told as the neighbours' atoms that it keeps, then those it adds.
type logisticCoder struct {
	*stream
	all                                 uint64
	counts                              [maxAtoms]uint32 // of each atom being added
	keptByAtom, signByAtom, largeByAtom [maxAtoms]bias
	keptByContext                       [crowds][8]bias
	moreByContext                       [crowds][sizes]bias
	moreByAdded                         [sizes]bias
	signByContext                       [7]bias
	largeByContext                      [strengths][strengths]bias
}

func newLogisticCoder(s *stream, atoms int) *logisticCoder {
	m := &logisticCoder{stream: s, all: 1<<atoms - 1}
	for k := range m.counts {
		m.counts[k] = 2
	}
	for added := range m.moreByAdded {
		m.moreByAdded[added].value = -1 << 13
	}
	for lean := range m.signByContext {
		m.signByContext[lean].value = int32(noLean-lean) << 13
	}
	return m
}

// decide codes a decision whose log-odds are the sum of two biases.
func (m *logisticCoder) decide(part tile.Component, yes bool, a, b *bias) bool {
	logOdds := min(max(a.value+b.value, -maxLogOdds), maxLogOdds)
	bit := m.Bit(toBit(yes), odds(logOdds))
	if m.tracer != nil {
		m.tracer.charge(part, math.Log2(1+math.Exp2(float64(logOdds)/4096*float64(1-2*bit))))
	}
	miss := int32(bit)<<16 - int32(odds(logOdds))
	a.learn(miss)
	b.learn(miss)
	return bit == 1
}

// pick codes one of the candidates, by how often each was picked before.
func (m *logisticCoder) pick(atom int, candidates uint64) int {
	total := sumOver(candidates, &m.counts)
	if !m.Reading() {
		m.Encoder.Encode(sumOver(candidates&(1<<atom-1), &m.counts), m.counts[atom], total)
		return atom
	}
	target, start := m.Decoder.Target(total), uint32(0)
	for atom = range atomsOf(candidates) {
		if target < start+m.counts[atom] {
			break
		}
		start += m.counts[atom]
	}
	m.Decoder.Consume(start, m.counts[atom])
	if m.tracer != nil {
		m.tracer.charge(tile.Supports, math.Log2(float64(total)/float64(m.counts[atom])))
		m.tracer.Bits[tile.Supports].CodersOwn = true // these counts are the coder's frequencies
	}
	return atom
}

// code writes or reads one patch's code.
func (m *logisticCoder) code(c *code, around neighbours) {
	for k := range atomsOf(m.codeSupport(c.support, around)) {
		known, sign := c.coefficients[k], int8(1)
		if m.decide(tile.Signs, known < 0, &m.signByAtom[k], &m.signByContext[around.lean(k)]) {
			sign = -1
		}
		larger, magnitude := &m.largeByContext[min(around.strength(k, sign), strengths-1)], int8(1)
		for magnitude < maxCoefficient &&
			m.decide(tile.Magnitudes, sign*known > magnitude, &m.largeByAtom[k], &larger[min(magnitude, strengths)-1]) {
			magnitude++
		}
		c.set(k, sign*magnitude)
	}
}

func (m *logisticCoder) codeSupport(known uint64, around neighbours) (support uint64) {
	crowd := min(bits.OnesCount64(around.support()), crowds-1)
	for k := range atomsOf(around.support()) {
		if m.decide(tile.Supports, known>>k&1 != 0, &m.keptByAtom[k], &m.keptByContext[crowd][around.pattern(k)]) {
			support |= 1 << k
		}
	}
	for added, candidates := 0, m.all&^around.support(); candidates != 0; added++ {
		context := &m.moreByContext[crowd][min(bits.OnesCount64(support), sizes-1)]
		if !m.decide(tile.Supports, known&candidates != 0, &m.moreByAdded[min(added, sizes-1)], context) {
			break
		}
		k := m.pick(bits.TrailingZeros64(known&candidates), candidates)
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
