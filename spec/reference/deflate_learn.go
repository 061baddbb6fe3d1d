package reference

import (
	"cmp"
	"slices"
)

// Section 5 of deflate.md.

// A zlibLearner is what parsers 6 and 7 each have their own copy of.
type zlibLearner struct {
	zlibValues
	history, literals int64
	last              zlibToken
}

type zlibOffer struct {
	zlibToken
	score int64
}

// A zlibChoice is the decision of one token that is not blind.
type zlibChoice struct {
	*zlibLearner
	z      *zlibStream
	p      int64
	front  zlibFront
	offers []zlibOffer // the best first
}

func (z *zlibStream) learnedToken(p int64) zlibToken {
	l, t := &z.learners[z.parser-6], zlibLiteral
	if l.flag("blind") {
		t, z.plan = l.spelled("spelling"), nil
	} else {
		if z.parser == 7 {
			z.renewPlan(p)
		}
		c, outcome := z.newChoice(l, p), int64(0)
		if len(c.front) > 0 {
			if outcome = 1; c.isMatch() {
				t.n = c.length()
				t.d = c.distance(t.n)
				l.last, outcome = t, 2+one(t != c.front.longest())
			}
		}
		l.history = (4*l.history + outcome) % 64
	}
	z.checkToken(p, t)

	if t == zlibLiteral {
		l.literals = min(l.literals+1, 16384)
		return t
	}
	l.literals = 0
	places := z.places[p:][:t.n]
	for i := range places {
		places[i] = 3
	}
	places[t.n-1], places[t.n-2] = 5, 4
	places[0], places[1] = 1, 2
	return t
}

// offers yields each offer, and whether its entry of the front is longer.
func (f zlibFront) offers(yield func(zlibToken, bool) bool) {
	n := int64(3)
	for _, entry := range f {
		for ; n <= entry.n; n++ {
			if !yield(zlibToken{n, entry.d}, entry.n > n) {
				return
			}
		}
	}
}

func (z *zlibStream) newChoice(l *zlibLearner, p int64) zlibChoice {
	c := zlibChoice{zlibLearner: l, z: z, p: p, front: z.front(p)}
	for t, isCut := range c.front.offers {
		score := 256 * (258 - t.n + 258*one(isCut))
		if z.parser == 7 {
			score = z.price(t) + z.plan.restAt(p+t.n)
		}
		c.offers = append(c.offers, zlibOffer{t, score})
	}
	slices.SortFunc(c.offers, func(a, b zlibOffer) int { return cmp.Or(cmp.Compare(a.score, b.score), cmp.Compare(a.n, b.n)) })
	return c
}

func zlibLengthClass(n int64) int64 { return min(n, 5+bitLen(n)) + one(n == 258) }

func zlibGapClass(g int64) int64 {
	return min((abs(g)+31)/32, 7+(abs(g)+127)/128, 16+abs(g)/512, 31)
}

// zlibClasses are lc, dc, origin, r3 and r4 of a match.
type zlibClasses struct{ lc, dc, origin, r3, r4 int64 }

func (c zlibChoice) classes(t zlibToken) zlibClasses {
	z, from := c.z, c.p-t.d
	origin := 2*int64(z.places[from]) + one(from > 0 && z.plain[from-1] == z.plain[c.p-1])
	return zlibClasses{zlibLengthClass(t.n), zlibDistanceSymbol(t.d).value, origin, z.rankClass(3, t, c.p), z.rankClass(4, t, c.p)}
}

func (c zlibChoice) isMatch() bool {
	z, best := c.z, c.offers[0]
	b, h := c.classes(best.zlibToken), c.history
	l, k := b.lc, min(b.lc, 6)-3
	leadOf := func(next zlibToken) int64 { return clamp(next.n-c.front.longest().n, -2, 3) + 2 }

	if z.parser == 6 {
		next, f := z.front(c.p+1).longest(), c.front[0]
		lead := leadOf(next)
		ahead := one(lead > 2)
		return c.mix(0, [8]int64{
			(8*l+lead)*8 + h%4*2 + one(len(c.front) > 1),
			(16*b.origin+l)*4 + h%4,
			(2*bitLen(c.literals)+b.origin%2)*16 + l,
			(32*l+b.dc)*2 + ahead,
			(16*b.r3+z.rankClass(3, next, c.p+1)*ahead)*4 + k,
			(16*b.r4+z.rankClass(4, next, c.p+1)*ahead)*4 + k,
			(16*lead+clamp(bitLen(next.d)-bitLen(best.d), -8, 7)+8)*8 + min(l, 10) - 3,
			(min(f.n, 6)-3)*256 + bitLen(f.d-1)*16 + h%16,
		}, "isMatch")
	}

	lead, literal := leadOf(z.plan.fronts[c.p+1-z.plan.start].longest()), int64(z.plain[c.p])
	g := z.prices[literal] + z.plan.restAt(c.p+1) - best.score
	gap, e := 2*zlibGapClass(g)+one(g < 0), 2*min((zlibGapClass(g)+3)/4, 3)+one(g < 0)
	return c.mix(8*g, [8]int64{
		16*gap + l, 16*gap + h%16, 256*k + 8*b.dc + e, 8*gap + lead, (8*b.r3+e)*4 + k,
		4*literal + e%4, (8*b.origin+e)*4 + h%4, 32*l + b.dc,
	}, "isMatch")
}

func (c zlibChoice) length() int64 {
	longest, left := c.front.longest().n, c.offers
	if i := slices.IndexFunc(left, func(o zlibOffer) bool { return o.n == 258 }); i > 0 {
		left = slices.Concat(left[i:i+1], left[:i], left[i+1:])
	}
	for turn := range int64(32) {
		t := left[0]
		if left = left[1:]; len(left) == 0 {
			return t.n
		}
		u := left[0]
		g, o, full := u.score-t.score, min(turn, 3), t.n == 258
		gap, hint, shown := zlibGapClass(g), 8*g*one(c.z.parser == 7), t.n
		if full {
			gap, hint, shown = max(gap, 31*one(g > 0)), 0, u.n
		}
		a, b := c.classes(t.zlibToken), c.classes(u.zlibToken)
		if c.mix(hint, [8]int64{
			(4*gap+o)*8 + min(longest-t.n, 3)*2 + one(u.n > t.n),
			(16*a.lc+b.lc)*4 + min(gap/2, 3),
			(4*a.r3+o)*16 + a.lc,
			(4*a.r4+o)*16 + c.history%16,
			32*a.dc + b.dc,
			(16*a.origin+b.origin)*4 + o,
			(shown-3)*4 + 2*one(t.n == longest) + one(gap == 0),
			(2*gap+one(u.d == t.d))*16 + zlibLengthClass(c.last.n),
		}, "isLength", one(full)) {
			return t.n
		}
	}
	return longest - c.number(longest-3, "shortfall")
}

func (c zlibChoice) distance(n int64) int64 {
	turn, lc := int64(0), zlibLengthClass(n)
	for d := range c.z.distances(c.p, 15, 32768) {
		t := zlibToken{c.z.matchLength(c.p, d), d}
		if t.n < n {
			continue
		}
		a, k := c.classes(t), 2*one(t.n > n)+one(d == c.last.d)
		if c.mix(1024*one(turn == 0), [8]int64{
			(32*lc+a.dc)*2 + k/2,
			(16*a.r3+a.r4)*4 + k,
			4*c.history + k,
			(16*min(c.front.longest().n-n, 7)+lc)*4 + k,
			4*min(d, 255) + k,
			(16*a.origin+lc)*4 + k,
			(8*a.origin+min(bitLen(turn), 7))*4 + k,
			0,
		}, "isDistance", min(turn, 1)) {
			return d
		}
		if turn == 0 && c.flag("isSpelled") {
			return 1 + c.number(32767, "spelling.distance")
		}
		if turn++; turn == 256 {
			break
		}
	}
	fail(ErrInvalid, "no distance was chosen")
	return 0
}
