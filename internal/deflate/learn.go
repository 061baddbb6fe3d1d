package deflate

import (
	"math"
	"math/bits"

	"github.com/mdlz/mdlz/arith"
)

// A spelling codes tokens without predicting them.
type spelling struct {
	isMatch          arith.Bit
	length, distance arith.Number
}

// code returns a literal without its value.
func (s *spelling) code(c *coder, t token) token {
	if !c.flag(&s.isMatch, !t.isLiteral()) {
		return literal(0)
	}
	length := minMatch + c.number(&s.length, t.length()-minMatch, maxMatch-minMatch)
	return match(length, s.codeDistance(c, t))
}

func (s *spelling) codeDistance(c *coder, t token) int {
	return 1 + c.number(&s.distance, t.distance()-1, maxDistance-1)
}

const (
	// maxOffers lengths are offered one by one before a length is spelled out.
	maxOffers = 12
	// maxHops bounds how many nearer matches may be passed over by counting.
	maxHops = 255
)

// A learner codes each token as choices among the matches that exist, and
// learns how the encoder chooses.
type learner struct {
	blind     arith.Bit
	isMatch   mixer
	isLength  mixer
	isNearest mixer
	isLast    arith.Bit
	shortfall arith.Number
	hops      arith.Number
	spelling  spelling
	prices    prices

	history      int // two bits a token, the latest lowest
	lastDistance int
}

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

// code codes the token at pos. A literal is returned without its value.
func (l *learner) code(c *coder, m *matcher, pos int, t token) token {
	// Only an encoder can tell whether searching is affordable.
	ch := choice{matcher: m, pos: pos}
	if !c.decoding() {
		m.exhausted = false
		ch.search(&l.prices)
	}
	if c.flag(&l.blind, !c.decoding() && m.exhausted) {
		m.plan.end = 0
		m.blinded = true
		return l.spelling.code(c, t)
	}
	if c.decoding() {
		ch.search(&l.prices)
	}
	outcome := 0
	if len(ch.front) == 0 {
		t = literal(0)
	} else if ch.makeOffers(&l.prices); !l.codeIsMatch(c, &ch, t) {
		t, outcome = literal(0), 1
	} else {
		t = l.codeDistance(c, &ch, l.codeLength(c, &ch, t.length()), t)
		l.lastDistance, outcome = t.distance(), 2+btoi(t != longestOf(ch.front))
	}
	l.history = (l.history*4 + outcome) % 64
	return t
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
		if m.replan(pos, prices); !m.exhausted {
			if ch.front = m.plan.front(pos); len(ch.front) > 0 {
				ch.next = longestOf(m.plan.front(pos + 1))
			}
		}
		return
	}
	m.index(pos + lookahead)
	m.front = m.appendFront(m.front[:0], pos, m.limit)
	if ch.front = m.front; len(ch.front) > 0 {
		m.ahead = m.appendFront(m.ahead[:0], pos+1, m.limit)
		ch.next = longestOf(m.ahead)
	}
}

// makeOffers lists every length at its nearest distance, shortest first.
func (ch *choice) makeOffers(prices *prices) {
	offers, n := ch.matcher.offers[:0], minMatch
	for _, t := range ch.front {
		for far := prices.distance(t.distance()); n <= t.length(); n++ {
			score := int32(maxMatch-n+maxMatch*btoi(n < t.length())) * oneBit
			if ch.strategy.parser == optimalParser {
				score = prices.lengths[n] + far + ch.plan.priceFrom(ch.pos+n)
			}
			offers = append(offers, offer{match(n, t.distance()), score})
		}
	}
	ch.offers, ch.matcher.offers = offers, offers
}

const withdrawn = math.MaxInt32

// bestOffer returns the longest offer of the lowest score.
func (ch *choice) bestOffer() *offer {
	best := &ch.offers[0]
	for i := range ch.offers {
		if ch.offers[i].score <= best.score {
			best = &ch.offers[i]
		}
	}
	return best
}

// bucket is the number of bits in n.
func bucket(n int) int { return bits.Len(uint(n)) }

// lengthClass sorts lengths into 16 classes.
func lengthClass(n int) int { return min(n, 4+bucket(n)+btoi(n > 7)*2+btoi(n == maxMatch)-1, 15) }

func distanceClass(t token) int {
	symbol, _ := distanceCode(t.distance())
	return symbol
}

// gainClass sorts differences of price into 64 classes, finest near zero.
func gainClass(gain int32) int {
	size := int(max(gain, -gain))
	class := min((size+31)/32, 7+(size+127)/128, 16+size/512, 31)
	return class*2 + btoi(gain < 0)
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

func (l *learner) codeIsMatch(c *coder, ch *choice, t token) bool {
	best, first := ch.bestOffer(), ch.front[0]
	length := lengthClass(best.token.length())
	lead := clamp(ch.next.length()-longestOf(ch.front).length(), -2, 3) + 2
	three, four := ch.rankClasses(ch.pos, best.token)
	if ch.strategy.parser == optimalParser {
		gain := l.prices.literals[ch.bytes[ch.pos]] + ch.plan.priceFrom(ch.pos+1) - best.score
		class := gainClass(gain)
		return l.isMatch.code(c, !t.isLiteral(), 8*gain, contexts{
			class*16 + length,
			class*16 + l.history%16,
			(min(length, 6)-3)*256 + distanceClass(best.token)*8 + coarse(class),
			class*8 + lead,
			(three*8+coarse(class))*4 + min(length, 6) - 3,
			int(ch.bytes[ch.pos])*4 + coarse(class)%4,
		})
	}
	nextThree, nextFour := ch.rankClasses(ch.pos+1, ch.next)
	farther := clamp(bucket(ch.next.distance())-bucket(best.token.distance()), -8, 7) + 8
	return l.isMatch.code(c, !t.isLiteral(), 0, contexts{
		(length*8+lead)*8 + l.history%4*2 + btoi(len(ch.front) > 1),
		(length*32+distanceClass(best.token))*2 + btoi(lead > 2),
		(three*16+nextThree*btoi(lead > 2))*4 + min(length, 6) - 3,
		(four*16+nextFour*btoi(lead > 2))*4 + min(length, 6) - 3,
		(lead*16+farther)*8 + min(length, 10) - 3,
		(min(first.length(), 6)-3)*256 + min(bucket(first.distance()-1), 15)*16 + l.history%16,
	})
}

// coarse merges gain classes into 8.
func coarse(class int) int { return min((class/2+3)/4, 3)*2 + class%2 }

// codeLength returns the nearest match of the length coded.
func (l *learner) codeLength(c *coder, ch *choice, length int) token {
	longest := longestOf(ch.front).length()
	best := ch.bestOffer()
	for turn := range maxOffers {
		t, score := best.token, best.score
		if turn == len(ch.offers)-1 {
			return t
		}
		best.score = withdrawn
		best = ch.bestOffer()
		n, gain := t.length(), best.score-score
		three, four := ch.rankClasses(ch.pos, t)
		class, order := gainClass(gain)/2, min(turn, 3)
		hint := 8 * gain * int32(btoi(ch.strategy.parser == optimalParser))
		if l.isLength.code(c, length == n, hint, contexts{
			(class*4+order)*8 + min(longest-n, 3)*2 + btoi(best.token.length() > n),
			(lengthClass(n)*16+lengthClass(best.token.length()))*4 + min(class/2, 3),
			(three*4+order)*16 + lengthClass(n),
			(four*4+order)*16 + l.history%16,
			distanceClass(t)*32 + distanceClass(best.token),
			(class*2+btoi(best.token.distance() == t.distance()))*16 + lengthClass(n),
		}) {
			return t
		}
	}
	return ch.offers[longest-minMatch-c.number(&l.shortfall, longest-length, longest-minMatch)].token
}

// codeDistance returns t, which is as long as nearest.
func (l *learner) codeDistance(c *coder, ch *choice, nearest, t token) token {
	n, pos := nearest.length(), ch.pos
	three, four := ch.rankClasses(pos, nearest)
	lastFits := l.lastDistance > nearest.distance() && l.lastDistance <= pos &&
		commonLength(ch.bytes, pos, pos-l.lastDistance, n) == n
	if l.isNearest.code(c, t == nearest, 8*oneBit, contexts{
		lengthClass(n)*32 + distanceClass(nearest),
		three*16 + four,
		l.history*2 + btoi(lastFits),
		min(longestOf(ch.front).length()-n, 7)*16 + lengthClass(n),
		min(nearest.distance(), 511)*2 + btoi(lastFits),
		0,
	}) {
		return nearest
	}
	if lastFits && c.flag(&l.isLast, t.distance() == l.lastDistance) {
		return match(n, l.lastDistance)
	}
	hop := func(from token) token {
		return ch.nearest(pos, n, n, min(pos, maxDistance), from.distance(), n)
	}
	hops := 0
	if !c.decoding() {
		for from := nearest; from != t; hops++ {
			if from = hop(from); from == 0 || hops == maxHops {
				hops = 0
				break
			}
		}
	}
	if hops = c.number(&l.hops, hops, maxHops); hops == 0 {
		return match(n, l.spelling.codeDistance(c, t))
	}
	if c.decoding() {
		for t = nearest; hops > 0 && t != 0; hops-- {
			t = hop(t)
		}
	}
	return t
}
