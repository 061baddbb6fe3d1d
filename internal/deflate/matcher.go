package deflate

// chainWidths are the bytes hashed by each of a matcher's chains. A search
// takes the widest that the match it wants must be on.
var chainWidths = [...]int{3, 4, 6}

const (
	// lookahead bounds the bytes from a position that predicting its token reads.
	lookahead = 1 + maxMatch
	// indexBatch positions are indexed at a time.
	indexBatch = 4096
	// workPerByte search steps are allowed for each plain byte.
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

	// work counts search steps. Once it passes allowance plus workPerByte for
	// each byte so far, searches find nothing and set exhausted.
	work, allowance int64
	exhausted       bool
	blinded         bool // a token was coded without a search

	// deferred is the match at deferredAt for which a literal was predicted.
	deferred   token
	deferredAt int

	chains       [len(chainWidths)]chain
	three, four  ranking
	front, ahead []token // scratch space for fronts
	offers       []offer
	plan         plan
}

// restart begins predicting with s at pos.
func (m *matcher) restart(s strategy, pos int) {
	m.strategy, m.hash, m.deferredAt = s, newZlibHash(s.hashBits), -1
	start := max(pos-maxDistance, 0)
	for i := range m.chains {
		m.chains[i].restart(start)
	}
	m.three.next, m.four.next, m.indexed = start, start, start
	m.work += int64(len(m.chains) * (pos - start))
}

func (m *matcher) slide(n int) {
	for i := range m.chains {
		m.chains[i].slide(n)
	}
	m.three.next, m.four.next, m.indexed = max(m.three.next-n, 0), max(m.four.next-n, 0), max(m.indexed-n, 0)
	m.deferredAt = max(m.deferredAt-n, -1)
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
	for i := chainFor(m.strategy.shortest()); i < len(m.chains); i++ {
		m.chains[i].extend(m.bytes, m.indexed, chainWidths[i])
	}
}

func chainFor(length int) int {
	i := len(chainWidths) - 1
	for chainWidths[i] > length {
		i--
	}
	return i
}

func (m *matcher) overworked(pos int) bool {
	return m.work > m.allowance+workPerByte*(m.dropped+int64(pos))
}

// nearest returns the nearest match at pos that has at least length bytes and
// lies beyond distance after and within reach, or zero. No match is longer than
// room. The one at after, unless that is zero, has shared bytes.
func (m *matcher) nearest(pos, length, room, reach, after, shared int) token {
	i := chainFor(length)
	c, width := &m.chains[i], chainWidths[i]
	// The match is both on the chain of its first bytes and on that of its
	// last. Either may be far shorter, so walk them side by side.
	tailPos := pos + length - width
	head, tail := 0, 0
	if shared >= width {
		head = after
	}
	head, tail = c.back(pos, head), c.back(tailPos, tail)
	if max(head, tail) > reach {
		return 0
	}
	if m.overworked(pos) {
		m.exhausted = true
		return 0
	}
	bytes := m.bytes
	// Most candidates fail on the last bytes wanted, or on the first.
	mask := uint64(1)<<(8*min(length, wordSize)) - 1
	last := pos + max(length-wordSize, 0)
	firstWord, lastWord := word(bytes, pos), word(bytes, last)
	steps, found := 0, token(0)
	for ; max(head, tail) <= reach; steps++ {
		if (word(bytes, last-head)^lastWord)&mask == 0 && head > after {
			steps += length / 32
			if n := commonLength(bytes, pos, pos-head, room); n >= length {
				found = match(n, head)
				break
			}
		}
		if (word(bytes, pos-tail)^firstWord)&mask == 0 && tail > max(after, head) {
			steps += length / 32
			if n := commonLength(bytes, pos, pos-tail, room); n >= length {
				found = match(n, tail)
				break
			}
		}
		head, tail = c.back(pos, head), c.back(tailPos, tail)
	}
	m.work += int64(steps) + 1
	return found
}

// appendFront appends each match at pos that is longer than all nearer ones,
// nearest first. None reaches past end.
func (m *matcher) appendFront(front []token, pos, end int) []token {
	room, reach := min(end-pos, maxMatch), min(pos, maxDistance)
	for best := match(minMatch-1, 0); best.length() < room; {
		if best = m.nearest(pos, best.length()+1, room, reach, best.distance(), best.length()); best == 0 {
			break
		}
		front = append(front, best)
	}
	return front
}
