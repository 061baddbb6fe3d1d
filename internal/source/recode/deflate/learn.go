package deflate

import (
	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/entropy"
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
	maxOffers = 32
	// maxHops bounds how many nearer matches may be refused before a distance is spelled out.
	maxHops = 255
)

// A learner codes each token as choices among the matches that exist, and
// learns how the encoder chooses.
type learner struct {
	blind      arith.Bit
	isMatch    mixer
	isLength   [2]mixer
	isDistance [2]mixer
	spelled    arith.Bit
	shortfall  arith.Number
	spelling   spelling
	prices     prices

	history  int   // two bits a token, the latest lowest
	literals int   // since the last match
	last     token // the latest match
}

// code codes the token at pos. A literal is returned without its value.
func (l *learner) code(c *coder, m *matcher, pos int, t token) token {
	for p := max(m.placed, pos-maxDistance, 0); p < pos; p++ {
		m.places[uint16(p)] = inLiteral
	}
	t = l.codeChoice(c, m, pos, t)
	m.place(pos, t)
	m.placed, l.literals = pos+t.length(), min(l.literals+1, 1<<14)*entropy.ToBit(t.isLiteral())
	return t
}

func (l *learner) codeChoice(c *coder, m *matcher, pos int, t token) token {
	// Only an encoder can tell whether searching is affordable.
	ch := choice{matcher: m, pos: pos}
	if !c.Reading() {
		m.exhausted = false
		ch.search(&l.prices)
	}
	if c.flag(&l.blind, !c.Reading() && m.exhausted) {
		m.plan.end, m.aheadAt = 0, -1
		m.blinded = true
		return l.spelling.code(c, t)
	}
	if c.Reading() {
		c.damaged = c.damaged || m.strategy.parser == optimalParser && !l.prices.known
		ch.search(&l.prices)
	}
	outcome := 0
	if len(ch.front) == 0 {
		t = literal(0)
	} else if ch.makeOffers(&l.prices); !l.codeIsMatch(c, &ch, t) {
		t, outcome = literal(0), 1
	} else {
		t = l.codeDistance(c, &ch, l.codeLength(c, &ch, t.length()), t)
		l.last, outcome = t, 2+entropy.ToBit(t != longestOf(ch.front))
	}
	l.history = (l.history*4 + outcome) % 64
	return t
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
			(ch.origin(best.token)*8+coarse(class))*4 + l.history%4,
			length*32 + distanceClass(best.token),
		})
	}
	nextThree, nextFour := ch.rankClasses(ch.pos+1, ch.next)
	farther := clamp(bucket(ch.next.distance())-bucket(best.token.distance()), -8, 7) + 8
	return l.isMatch.code(c, !t.isLiteral(), 0, contexts{
		(length*8+lead)*8 + l.history%4*2 + entropy.ToBit(len(ch.front) > 1),
		(ch.origin(best.token)*16+length)*4 + l.history%4,
		(bucket(l.literals)*2+ch.origin(best.token)%2)*16 + length,
		(length*32+distanceClass(best.token))*2 + entropy.ToBit(lead > 2),
		(three*16+nextThree*entropy.ToBit(lead > 2))*4 + min(length, 6) - 3,
		(four*16+nextFour*entropy.ToBit(lead > 2))*4 + min(length, 6) - 3,
		(lead*16+farther)*8 + min(length, 10) - 3,
		(min(first.length(), 6)-3)*256 + bucket(first.distance()-1)*16 + l.history%16,
	})
}

// codeLength returns the nearest match of the length coded.
func (l *learner) codeLength(c *coder, ch *choice, length int) token {
	longest := longestOf(ch.front).length()
	// In a long repeat many orders of tokens cost the same, so ask about the
	// usual one first.
	next := ch.bestOffer()
	if longest == maxMatch {
		next = &ch.offers[maxMatch-minMatch]
	}
	for turn := range maxOffers {
		current := *next
		if turn == len(ch.offers)-1 {
			return current.token
		}
		next.score = withdrawn
		next = ch.bestOffer()
		if l.codeIsLength(c, ch, current, *next, turn, length) {
			return current.token
		}
	}
	return ch.offers[longest-minMatch-c.number(&l.shortfall, longest-length, longest-minMatch)].token
}

func (l *learner) codeIsLength(c *coder, ch *choice, current, next offer, turn, length int) bool {
	t, n, gain := current.token, current.token.length(), next.score-current.score
	spare := longestOf(ch.front).length() - n
	three, four := ch.rankClasses(ch.pos, t)
	class, order, hint, telling := gainClass(gain)/2, min(turn, 3), 8*gain, n
	if n == maxMatch {
		class, telling = max(class, 31*entropy.ToBit(gain > 0)), next.token.length()
	}
	if n == maxMatch || ch.strategy.parser != optimalParser {
		hint = 0
	}
	return l.isLength[entropy.ToBit(n == maxMatch)].code(c, length == n, hint, contexts{
		(class*4+order)*8 + min(spare, 3)*2 + entropy.ToBit(next.token.length() > n),
		(lengthClass(n)*16+lengthClass(next.token.length()))*4 + min(class/2, 3),
		(three*4+order)*16 + lengthClass(n),
		(four*4+order)*16 + l.history%16,
		distanceClass(t)*32 + distanceClass(next.token),
		(ch.origin(t)*16+ch.origin(next.token))*4 + order,
		(telling-minMatch)*4 + entropy.ToBit(spare == 0)*2 + entropy.ToBit(class == 0),
		(class*2+entropy.ToBit(next.token.distance() == t.distance()))*16 + lengthClass(l.last.length()),
	})
}

// codeDistance returns t, which is as long as nearest. It offers the distances
// that have such a match, nearest first.
func (l *learner) codeDistance(c *coder, ch *choice, nearest, t token) token {
	n, q := nearest.length(), anywhere(ch.pos, ch.limit)
	candidate := ch.measure(&q, nearest.distance())
	for turn := 0; turn <= maxHops && candidate != 0; turn++ {
		if l.codeIsDistance(c, ch, candidate, n, turn, t) {
			return match(n, candidate.distance())
		}
		if turn == 0 && c.flag(&l.spelled, !c.Reading() && !ch.reaches(&q, candidate, t)) {
			return match(n, l.spelling.codeDistance(c, t))
		}
		if c.Reading() {
			candidate = ch.nearest(&q, n, candidate)
		} else {
			candidate = ch.hops[turn]
		}
	}
	return 0
}

func (l *learner) codeIsDistance(c *coder, ch *choice, candidate token, n, turn int, t token) bool {
	three, four := ch.rankClasses(ch.pos, candidate)
	origin, order := ch.origin(candidate), min(bucket(turn), 7)
	// Most encoders take all of the match that they find.
	kind := entropy.ToBit(candidate.length() > n)*2 + entropy.ToBit(candidate.distance() == l.last.distance())
	return l.isDistance[min(turn, 1)].code(c, t.distance() == candidate.distance(), 4*oneBit*int32(entropy.ToBit(turn == 0)), contexts{
		(lengthClass(n)*32+distanceClass(candidate))*2 + kind/2,
		(three*16+four)*4 + kind,
		l.history*4 + kind,
		(min(longestOf(ch.front).length()-n, 7)*16+lengthClass(n))*4 + kind,
		min(candidate.distance(), 255)*4 + kind,
		(origin*16+lengthClass(n))*4 + kind,
		(origin*8+order)*4 + kind,
		0,
	})
}

// reaches reports whether t can be offered within maxHops after first, and
// keeps the candidates on the way.
func (ch *choice) reaches(q *query, first, t token) bool {
	ch.hops = ch.hops[:0]
	for next := first; next != 0 && len(ch.hops) < maxHops; {
		next = ch.nearest(q, t.length(), next)
		if ch.hops = append(ch.hops, next); next.distance() == t.distance() {
			return true
		}
	}
	return false
}
