package deflate

import (
	"math"

	"github.com/mdlz/mdlz/internal/entropy"
)

// chainWidths are the bytes hashed by each of a matcher's chains. A search
// takes the widest that the match it wants must be on.
var chainWidths = [...]int{3, 4, 6, 8, 12}

const (
	// lookahead bounds the bytes from a position that predicting its token reads.
	lookahead = 1 + maxMatch
	// indexBatch positions are indexed at a time.
	indexBatch = 4096
	// A stream's budget of search steps starts at baseWork and grows with each byte.
	baseWork    = 1 << 24
	workPerByte = 256
)

// A matcher finds earlier occurrences of the bytes at a position. What it finds
// is part of the format; how it searches is not.
type matcher struct {
	*window
	strategy strategy
	hash     zlibHash
	// limit is where matches must end, and floor where they may start.
	limit, floor int
	indexed      int // the end of the bytes in the chains

	// work counts search steps. Once it passes the budget, times leeway,
	// searches find nothing and set exhausted.
	work, leeway int64
	exhausted    bool
	blinded      bool // a token was coded without a search

	// deferred is the match at deferredAt for which a literal was predicted.
	deferred   token
	deferredAt int

	chains             [len(chainWidths)]chain
	three, four        ranking
	front, ahead, hops []token // scratch space
	aheadAt            int     // the position of ahead
	placed             int     // where the tokens in places end
	places             [ringSize]uint8
	offers             []offer
	plan               plan
}

// restart begins predicting with s at pos.
func (m *matcher) restart(s strategy, pos int) {
	m.strategy, m.hash, m.deferredAt = s, newZlibHash(s.hashBits), -1
	start := max(pos-maxDistance, 0)
	for i := range m.chains {
		m.chains[i].restart(start)
	}
	m.three.next, m.four.next, m.indexed = start, start, start
	m.placed = -1
	m.work += int64(len(m.chains) * (pos - start))
}

func (m *matcher) slide(n int) {
	for i := range m.chains {
		m.chains[i].slide(n)
	}
	m.three.next, m.four.next, m.indexed = max(m.three.next-n, 0), max(m.four.next-n, 0), max(m.indexed-n, 0)
	m.deferredAt, m.placed = max(m.deferredAt-n, -1), max(m.placed-n, -1)
}

// index makes the bytes before end ready to search, as far as there are any.
func (m *matcher) index(end int) {
	if end > m.indexed {
		m.indexMore(end)
	}
}

func (m *matcher) indexMore(end int) {
	m.load(end + indexBatch)
	m.indexed = min(end+indexBatch, m.size)
	switch m.strategy.parser {
	case literalParser, runParser, greedyParser:
		return
	case lookaheadParser, optimalParser:
		m.four.extendFour(m.bytes, m.indexed)
	}
	m.three.extendThree(m.bytes, m.indexed, m.hash)
	for i := m.chainFor(m.strategy.shortest()); i <= m.chainFor(maxMatch); i++ {
		m.chains[i].extend(m.bytes, m.indexed, chainWidths[i])
	}
}

// chainFor spares the parsers that search little the cost of the widest chains.
func (m *matcher) chainFor(length int) int {
	narrow := entropy.ToBit(length >= chainWidths[1]) + entropy.ToBit(length >= chainWidths[2])
	if m.strategy.parser.fromZlib() {
		return narrow
	}
	return narrow + entropy.ToBit(length >= chainWidths[3]) + entropy.ToBit(length >= chainWidths[4])
}

func (m *matcher) overworked(pos int) bool {
	return m.work > m.leeway*(baseWork+workPerByte*(m.dropped+int64(pos)))
}

// A query bounds a search.
type query struct {
	pos   int
	room  int // the greatest length
	reach int // the greatest distance
	depth int // the greatest rank in zlib's chain
}

// anywhere asks for all matches at pos that end by end.
func anywhere(pos, end int) query {
	return query{pos, min(end-pos, maxMatch), min(pos, maxDistance), ringSize}
}

// nearest returns the nearest match of at least length bytes that lies beyond
// the match after, or zero.
func (m *matcher) nearest(q *query, length int, after token) token {
	i := m.chainFor(length)
	c, width, pos := &m.chains[i], chainWidths[i], q.pos
	// The match is both on the chain of its first bytes and on that of its
	// last. Either may be far shorter, so walk them side by side.
	tailPos, passed := pos+length-width, after.distance()
	head, tail := c.back(pos, passed*entropy.ToBit(after.length() >= width)), c.back(tailPos, 0)
	if max(head, tail) > q.reach {
		return 0
	}
	if m.overworked(pos) {
		m.exhausted = true
		return 0
	}
	bytes := m.bytes
	// Most candidates fail on the last bytes wanted, or on the first.
	mask := uint64(math.MaxUint64) >> (8 * max(wordSize-length, 0) & 63)
	last := pos + max(length-wordSize, 0)
	firstWord, lastWord := word(bytes, pos), word(bytes, last)
	for ; max(head, tail) <= q.reach; head, tail = c.back(pos, head), c.back(tailPos, tail) {
		m.work++
		if m.three.rank(pos, head) > q.depth && (word(bytes, pos-head)^firstWord)<<40 == 0 {
			break
		}
		if (word(bytes, last-head)^lastWord)&mask == 0 && head > passed {
			if found := m.measure(q, head); found.length() >= length {
				return found
			}
		}
		if (word(bytes, pos-tail)^firstWord)&mask == 0 && tail > max(passed, head) {
			if found := m.measure(q, tail); found.length() >= length {
				return found
			}
		}
	}
	return 0
}

func (m *matcher) measure(q *query, distance int) token {
	n := commonLength(m.bytes, q.pos, q.pos-distance, q.room)
	m.work += int64(n / 32)
	return match(n, distance)
}

// appendFront appends each match that is longer than all nearer ones, nearest first.
func (m *matcher) appendFront(front []token, q query) []token {
	for best := match(minMatch-1, 0); best.length() < q.room; {
		if best = m.nearest(&q, best.length()+1, best); best == 0 {
			break
		}
		front = append(front, best)
	}
	return front
}
