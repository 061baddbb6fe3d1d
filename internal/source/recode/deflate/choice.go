package deflate

import (
	"math"
	"math/bits"

	"github.com/mdlz/mdlz/internal/entropy"
)

// An offer is a match with a score; the encoder likely took the lowest.
type offer struct {
	token token
	score int32
}

// A choice is what a learner knows about one position.
type choice struct {
	*matcher
	pos    int
	front  []token
	next   token // the longest match at pos+1
	offers []offer
}

func longestOf(front []token) token {
	if len(front) == 0 {
		return 0
	}
	return front[len(front)-1]
}

func (ch *choice) search(prices *prices) {
	m, pos := ch.matcher, ch.pos
	if m.strategy.parser == optimalParser {
		if m.replan(pos, prices); m.exhausted {
			return
		}
		if ch.front = m.plan.front(pos); m.plan.inherited[pos-m.plan.start] {
			m.front = m.appendFront(m.front[:0], anywhere(pos, m.limit))
			ch.front = m.front
		}
		if len(ch.front) > 0 {
			ch.next = longestOf(m.plan.front(pos + 1))
		}
		return
	}
	m.index(pos + lookahead)
	if m.aheadAt == pos {
		m.front, m.ahead = m.ahead, m.front
	} else {
		m.front = m.appendFront(m.front[:0], anywhere(pos, m.limit))
	}
	if ch.front = m.front; len(ch.front) > 0 {
		m.ahead, m.aheadAt = m.appendFront(m.ahead[:0], anywhere(pos+1, m.limit)), pos+1
		ch.next = longestOf(m.ahead)
	}
}

// makeOffers lists every length at its nearest distance, shortest first.
func (ch *choice) makeOffers(prices *prices) {
	offers, n := ch.matcher.offers[:0], minMatch
	for _, t := range ch.front {
		for far := prices.distance(t.distance()); n <= t.length(); n++ {
			score := int32(maxMatch-n+maxMatch*entropy.ToBit(n < t.length())) * oneBit
			if ch.strategy.parser == optimalParser {
				score = prices.lengths[n] + far + ch.plan.priceFrom(ch.pos+n)
			}
			offers = append(offers, offer{match(n, t.distance()), score})
		}
	}
	ch.offers, ch.matcher.offers = offers, offers
}

const withdrawn = math.MaxInt32

// bestOffer returns the shortest offer of the lowest score.
func (ch *choice) bestOffer() *offer {
	best := &ch.offers[0]
	for i := range ch.offers {
		if ch.offers[i].score < best.score {
			best = &ch.offers[i]
		}
	}
	return best
}

// bucket is the number of bits in n.
func bucket(n int) int { return bits.Len(uint(n)) }

// lengthClass sorts lengths into 16 classes.
func lengthClass(n int) int { return min(n, 5+bucket(n)) + entropy.ToBit(n == maxMatch) }

func distanceClass(t token) int {
	symbol, _ := distanceCode(t.distance())
	return symbol
}

// gainClass sorts differences of price into 64 classes, finest near zero.
func gainClass(gain int32) int {
	size := int(max(gain, -gain))
	class := min((size+31)/32, 7+(size+127)/128, 16+size/512, 31)
	return class*2 + entropy.ToBit(gain < 0)
}

// rankClasses tells how deep in hash chains of three and of four bytes t lies,
// each in 16 classes.
func (ch *choice) rankClasses(pos int, t token) (three, four int) {
	if t.length() >= 3 {
		three = 1 + min(bucket(ch.three.rank(pos, t.distance())-1), 14)
	}
	if t.length() >= 4 {
		four = 1 + min(bucket(ch.four.rank(pos, t.distance())-1), 14)
	}
	return three, four
}

// coarse merges gain classes into 8.
func coarse(class int) int { return min((class/2+3)/4, 3)*2 + class%2 }

// Where in its token a byte lay. Quick encoders index only some of these.
const (
	inLiteral = iota
	inFirst
	inSecond
	inMiddle
	inNextToLast
	inLast
)

// place records where the bytes of the token at pos lay.
func (m *matcher) place(pos int, t token) {
	n := t.length()
	if n == 1 {
		m.places[uint16(pos)] = inLiteral
		return
	}
	for i := 2; i < n; i++ {
		m.places[uint16(pos+i)] = inMiddle
	}
	m.places[uint16(pos+n-2)], m.places[uint16(pos+n-1)] = inNextToLast, inLast
	m.places[uint16(pos)], m.places[uint16(pos+1)] = inFirst, inSecond
}

// origin sorts matches into 16 classes: by the place of the first byte they
// repeat, and by whether they could have started a byte earlier.
func (ch *choice) origin(t token) int {
	from := ch.pos - t.distance()
	return int(ch.places[uint16(from)])*2 + entropy.ToBit(from > 0 && ch.bytes[from-1] == ch.bytes[ch.pos-1])
}
