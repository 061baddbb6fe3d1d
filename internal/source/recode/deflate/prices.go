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

// newRoots rounds a census, most finely where the counts are surest.
func newRoots(c *census) *roots {
	var r roots
	for i, count := range slices.Concat(c.literals[:], c.distances[:]) {
		if count > 0 {
			r[i] = clamp(int(math.Round(math.Sqrt(float64(count)/2))), 1, maxRoot)
		}
	}
	return &r
}

// prices are the costs of tokens, in units of oneBit.
type prices struct {
	known     bool
	roots     roots
	step      [8]arith.Number
	literals  [literalSymbols]int32
	distances [distanceSymbols]int32
	lengths   [maxMatch + 1]int32
}

// code replaces the prices with those of new roots.
func (p *prices) code(c *coder, next *roots) {
	old := p.roots
	p.known = true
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
	// Searching inside a longer match takes much time and gains little.
	longMatch = 32
)

// A plan holds, for each position from start to end, its matches and the price
// of the cheapest tokens from there to end.
type plan struct {
	start, end int
	fronts     []token
	offsets    []int32
	// inherited marks the positions inside a long match. They are not
	// searched, and their matches are only priced whole.
	inherited []bool
	remaining []int32
	carried   []token // scratch space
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
	if m.overworked(pos) {
		m.exhausted = true
		return
	}
	p.start, p.end = pos, min(pos+planSize, m.limit)
	m.index(p.end)
	p.fronts, p.offsets, p.inherited = p.fronts[:0], append(p.offsets[:0], 0), p.inherited[:0]
	var previous []token
	for ; pos < p.end; pos++ {
		inherits := longestOf(previous).length() > longMatch
		if inherits {
			p.inherit(previous, m.bytes, pos)
		} else if p.fronts = m.appendFront(p.fronts, anywhere(pos, p.end)); m.exhausted {
			p.end = 0
			return
		}
		m.work += int64(1 + len(previous))
		p.offsets, p.inherited = append(p.offsets, int32(len(p.fronts))), append(p.inherited, inherits)
		previous = p.front(pos)
	}
	p.price(m.bytes, prices)
}

// inherit appends what is left at pos of the matches at the position before.
func (p *plan) inherit(previous []token, bytes []byte, pos int) {
	longest := minMatch - 1
	for _, t := range previous {
		n := t.length() - 1
		if n == maxMatch-1 && pos+n < p.end && bytes[pos+n] == bytes[pos+n-t.distance()] {
			n++
		}
		if n > longest {
			p.fronts, longest = append(p.fronts, match(n, t.distance())), n
		}
	}
}

func (p *plan) price(bytes []byte, prices *prices) {
	size := p.end - p.start
	p.remaining = slices.Grow(p.remaining[:0], size+1)[:size+1]
	p.remaining[size], p.carried = 0, p.carried[:0]
	for i := size - 1; i >= 0; i-- {
		pos, rest := p.start+i, p.remaining[i:]
		rest[0] = prices.literals[bytes[pos]] + rest[1]
		if p.inherited[i] {
			p.carry(bytes, pos)
			rest[0] = min(rest[0], prices.whole(p.front(pos), rest), prices.whole(p.carried, rest))
		} else {
			rest[0] = min(rest[0], prices.anyPart(p.front(pos), rest))
		}
	}
}

// carry extends back to an inherited pos the matches that the next search found.
func (p *plan) carry(bytes []byte, pos int) {
	later := p.carried
	if pos+1 < p.end && !p.inherited[pos+1-p.start] {
		later = p.front(pos + 1)
	}
	p.carried = p.carried[:0]
	for _, t := range later {
		if t.distance() <= pos && bytes[pos] == bytes[pos-t.distance()] {
			p.carried = append(p.carried, match(min(t.length()+1, maxMatch), t.distance()))
		}
	}
}

// whole returns the least price of one of the matches and the rest after it.
func (p *prices) whole(matches []token, rest []int32) int32 {
	best := int32(math.MaxInt32)
	for _, t := range matches {
		best = min(best, p.lengths[t.length()]+p.distance(t.distance())+rest[t.length()])
	}
	return best
}

// anyPart is like whole, but a match of the front may be cut short.
func (p *prices) anyPart(front []token, rest []int32) int32 {
	best, n := int32(math.MaxInt32), minMatch
	for _, t := range front {
		cheapest := int32(math.MaxInt32)
		for ; n <= t.length(); n++ {
			cheapest = min(cheapest, p.lengths[n]+rest[n])
		}
		best = min(best, cheapest+p.distance(t.distance()))
	}
	return best
}
