package deflate

// A tuning is what zlib's compression level sets.
type tuning struct {
	good  int // a match this long quarters the search for a better one
	lazy  int // a match this long is taken at once; greedy: a longer one is not indexed
	nice  int // a match this long ends a search
	chain int // the most candidates in a search
}

var tunings = [...]tuning{
	1: {4, 4, 8, 4}, 2: {4, 5, 16, 8}, 3: {4, 6, 32, 32},
	4: {4, 4, 16, 16}, 5: {8, 16, 32, 32}, 6: {8, 16, 128, 128},
	7: {8, 32, 128, 256}, 8: {32, 128, 258, 1024}, 9: {32, 258, 258, 4096},
}

const (
	// zlib keeps this much of its window for bytes not yet coded.
	windowMargin = 262
	// tooFar is the distance past which a lazy parser drops a match of minMatch.
	tooFar = 4096
)

// predict returns the token that zlib would write at pos.
func (m *matcher) predict(pos int) token {
	var t token
	switch m.strategy.parser {
	case lazyParser, farParser, filteredParser:
		t = m.lazyMatch(pos)
	case greedyParser:
		t = m.greedyMatch(pos)
	case runParser:
		if pos > 0 && pos >= m.floor {
			if n := commonLength(m.bytes, pos, pos-1, m.room(pos)); n >= minMatch {
				t = match(n, 1)
			}
		}
	}
	if t == 0 {
		return literal(m.bytes[pos])
	}
	return t
}

// sureLiterals returns how many of the next most tokens predict would make
// literals, or fewer. It is far quicker than predict.
func (m *matcher) sureLiterals(pos, most int) int {
	end := min(pos+most, m.indexed-wordSize)
	switch {
	case end <= pos || m.strategy.parser == greedyParser:
		return 0
	case m.strategy.parser == literalParser:
		return end - pos
	case m.strategy.parser == runParser:
		p := pos
		for p > 0 && p < end && uint32(word(m.bytes, p-1)) != uint32(m.bytes[p])*0x01010101 {
			p++
		}
		return p - pos
	}
	shortest := m.strategy.shortest()
	return m.chains[m.chainFor(shortest)].unmatched(m.bytes, pos, end, shortest)
}

func (m *matcher) room(pos int) int { return min(min(m.limit, m.size)-pos, maxMatch) }

// reach returns the largest distance at pos, and the one that only the first
// candidate may have.
func (m *matcher) reach(pos int) (reach, edge int) {
	edge = 1<<m.strategy.windowBits - windowMargin
	return min(edge, pos-m.floor), edge
}

func (m *matcher) lazyMatch(pos int) token {
	tune := &tunings[m.strategy.level]
	t := m.deferred
	if m.deferredAt != pos {
		t = m.longest(pos, m.strategy.shortest(), tune.chain)
	}
	if t == 0 || t.length() >= tune.lazy {
		return t
	}
	chain := tune.chain
	if t.length() >= tune.good {
		chain /= 4
	}
	if next := m.longest(pos+1, t.length()+1, chain); next != 0 {
		m.deferred, m.deferredAt = next, pos+1
		return 0
	}
	return t
}

// longest returns the best match of at least length bytes among zlib's first
// chain candidates, or zero.
func (m *matcher) longest(pos, length, chain int) token {
	reach, edge := m.reach(pos)
	q, nice := query{pos, m.room(pos), reach, chain}, tunings[m.strategy.level].nice
	var best token
	for length <= q.room && best.length() < nice {
		t := m.nearest(&q, length, best)
		if t == 0 {
			break
		}
		if rank := m.three.rank(pos, t.distance()); rank > chain || rank > 1 && t.distance() == edge {
			break
		}
		best, length = t, t.length()+1
	}
	if best.length() == minMatch && best.distance() > tooFar && m.strategy.parser == lazyParser {
		return 0
	}
	return best
}

// greedyMatch walks zlib's own chain, which is short at these levels and lacks
// the positions that passed skips.
func (m *matcher) greedyMatch(pos int) token {
	room, tune, c := m.room(pos), &tunings[m.strategy.level], &m.chains[0]
	if room < minMatch {
		return 0
	}
	for ; c.next <= pos; c.next++ {
		c.link(c.next, m.hash.of(m.bytes, c.next))
	}
	reach, edge := m.reach(pos)
	length, distance := minMatch-1, 0
	for rank, d := 1, c.back(pos, 0); rank <= tune.chain && d <= reach && length < tune.nice; rank, d = rank+1, c.back(pos, d) {
		if n := commonLength(m.bytes, pos, pos-d, room); n > length && (rank == 1 || d < edge) {
			length, distance = n, d
		}
	}
	if distance == 0 {
		return 0
	}
	return match(length, distance)
}

// passed tells the matcher the real token at pos, after predict.
func (m *matcher) passed(pos int, t token) {
	if m.strategy.parser == greedyParser && t.length() > tunings[m.strategy.level].lazy {
		m.chains[0].next = pos + t.length()
	}
}

// A miss is a token that predict got wrong.
type miss struct {
	hits   int // tokens predicted since the previous miss
	actual token
}

// appendMisses predicts the tokens from pos on. It gives up, and reports false,
// at more than most misses or when the search is exhausted.
func (m *matcher) appendMisses(misses []miss, tokens []token, pos, most int) ([]miss, bool) {
	hits := 0
	m.exhausted = false
	for literals := 0; len(tokens) > 0; literals-- {
		if literals <= 0 {
			literals = leadingLiterals(tokens[:len(tokens)-1])
		}
		n := m.sureLiterals(pos, literals)
		tokens, pos, hits, literals = tokens[n:], pos+n, hits+n, literals-n
		t := tokens[0] &^ longhand
		m.index(pos + lookahead)
		if m.predict(pos) == t {
			hits++
		} else if misses, hits = append(misses, miss{hits, t}), 0; len(misses) > most {
			return misses, false
		}
		m.passed(pos, t)
		tokens, pos = tokens[1:], pos+t.length()
	}
	return misses, !m.exhausted
}

func leadingLiterals(tokens []token) int {
	for i, t := range tokens {
		if !t.isLiteral() {
			return i
		}
	}
	return len(tokens)
}
