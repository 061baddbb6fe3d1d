package deflate

import (
	"math"
	"slices"

	"github.com/mdlz/mdlz/arith"
)

const maxRoot = 1023

// roots describes how often an encoder expected each symbol, literal and length
// symbols first: in proportion to the square of its root.
type roots [literalSymbols + distanceSymbols]int

// newRoots rounds a census more coarsely the less there is to gain by it.
func newRoots(c *census) *roots {
	var r roots
	for i, count := range slices.Concat(c.literals[:], c.distances[:]) {
		if count > 0 {
			r[i] = clamp(int(math.Round(math.Sqrt(float64(count)*rootScale))), 1, maxRoot)
		}
	}
	return &r
}

var rootScale = 0.5

// prices are the costs of tokens, in units of oneBit.
type prices struct {
	roots     roots
	step      [8]arith.Number
	literals  [literalSymbols]int32
	distances [distanceSymbols]int32
	lengths   [maxMatch + 1]int32
}

// code replaces the prices with those of new roots.
func (p *prices) code(c *coder, next *roots) {
	old := p.roots
	for i := range p.roots {
		guess := (at(p.roots[:], i-1)*2 + at(p.roots[:], i-2) + 1) / 3
		if before := at(old[:], i-1) + at(old[:], i-2); before > 0 {
			now := at(p.roots[:], i-1) + at(p.roots[:], i-2)
			guess = min((old[i]*now+before/2)/before, maxRoot)
		}
		p.roots[i] = c.near(&p.step[min(bucket(guess), 7)], next[i], guess, 0, maxRoot)
	}
	setPrices(p.literals[:], p.roots[:literalSymbols])
	setPrices(p.distances[:], p.roots[literalSymbols:])
	for n := minMatch; n <= maxMatch; n++ {
		symbol, extra := match(n, 1).lengthCode()
		p.lengths[n] = p.literals[symbol] + int32(extra)*oneBit
	}
}

func setPrices(prices []int32, roots []int) {
	total := uint32(1)
	for _, root := range roots {
		total += uint32(2 * root * root)
	}
	logTotal := log2(total)
	for i, root := range roots {
		prices[i] = logTotal - log2(uint32(max(2*root*root, 1)))
	}
}

func (p *prices) distance(distance int) int32 {
	symbol, extra := distanceCode(distance)
	return p.distances[symbol] + int32(extra)*oneBit
}

const (
	// A plan spans planSize bytes, and is renewed planMargin before its end.
	planSize   = 16384
	planMargin = 512
)

// A plan holds, for each position from start to end, its front and the price of
// the cheapest tokens from there to end.
type plan struct {
	start, end int
	fronts     []token
	offsets    []int32
	remaining  []int32
}

func (p *plan) front(pos int) []token {
	return p.fronts[p.offsets[pos-p.start]:p.offsets[pos-p.start+1]]
}

func (p *plan) priceFrom(pos int) int32 { return p.remaining[pos-p.start] }

// replan makes sure that the plan serves pos.
func (m *matcher) replan(pos int, prices *prices) {
	p := &m.plan
	if pos < p.end && (p.end == m.limit || pos+planMargin <= p.end) {
		return
	}
	p.start, p.end = pos, min(pos+planSize, m.limit)
	m.index(p.end)
	p.fronts, p.offsets = p.fronts[:0], append(p.offsets[:0], 0)
	for ; pos < p.end; pos++ {
		if p.fronts = m.appendFront(p.fronts, pos, p.end); m.exhausted {
			p.end = 0
			return
		}
		p.offsets = append(p.offsets, int32(len(p.fronts)))
	}
	p.price(m.bytes[p.start:p.end], prices)
}

func (p *plan) price(bytes []byte, prices *prices) {
	p.remaining = slices.Grow(p.remaining[:0], len(bytes)+1)[:len(bytes)+1]
	p.remaining[len(bytes)] = 0
	for i := len(bytes) - 1; i >= 0; i-- {
		rest := p.remaining[i:]
		best, n := prices.literals[bytes[i]]+rest[1], minMatch
		for _, t := range p.front(p.start + i) {
			cheapest := int32(math.MaxInt32)
			for ; n <= t.length(); n++ {
				cheapest = min(cheapest, prices.lengths[n]+rest[n])
			}
			best = min(best, cheapest+prices.distance(t.distance()))
		}
		rest[0] = best
	}
}
