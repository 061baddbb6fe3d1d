package deflate

import (
	"math/bits"
	"slices"

	"github.com/mdlz/mdlz/internal/entropy"
)

const (
	// missBits is about what a miss costs.
	missBits = 28
	// maxPause bounds the pieces between attempts to find a better strategy.
	maxPause = 64
	// Learners are compared on about this many bytes.
	sampleSize = 24 << 10
)

// A detector finds the strategy that predicts a piece best. Nothing here is
// part of the format.
type detector struct {
	matcher     *matcher
	learner     *learner
	misses      []miss
	levelHint   int // FLEVEL
	windowBits  int
	pause, wait int
}

func (d *detector) begin(zlibHeader int) {
	fields := parseZlibHeader(zlibHeader)
	d.levelHint, d.windowBits = fields.levelHint, max(fields.windowBits, 9)
	if d.matcher != nil {
		d.matcher.work = 0
	}
}

// traits are what a piece's tokens give away about their encoder.
type traits struct {
	shortest, farthest int
	farShort           bool // a match of minMatch lies beyond tooFar
	earliest           int  // the first position that a match repeats
}

func traitsOf(tokens []token, pos int) traits {
	t := traits{shortest: maxMatch, earliest: pos + 1}
	for _, next := range tokens {
		if !next.isLiteral() {
			t.shortest, t.farthest = min(t.shortest, next.length()), max(t.farthest, next.distance())
			t.farShort = t.farShort || next.length() == minMatch && next.distance() > tooFar
			t.earliest = min(t.earliest, pos-next.distance())
		}
		pos += next.length()
	}
	return t
}

// chooseScheme also leaves the matcher past the piece if its parser is zlib's, and
// otherwise ready for it.
func (a *Analyzer) chooseScheme(p *piece) scheme {
	d, traits := &a.detector, traitsOf(p.tokens, a.pos)
	l := scheme{strategy: a.strategy, fenced: traits.earliest > a.flush}
	// zlib ends a block that is not flushed one short of a power of two.
	n := len(p.tokens)
	seesAhead := a.inflater.done() || a.window.size >= a.pos+p.size+lookahead
	if seesAhead && (n == pieceTokens || n >= 127 && n&(n+1) == 0) {
		l.count = n
	}
	usable := a.prepare(&l, p) && !a.matcher.blinded
	a.matcher.blinded = false
	if d.wait--; usable && (d.wait > 0 || l.strategy.parser.fromZlib() && len(l.misses) <= 1) {
		return l
	}
	best := a.detect(l, p, traits, usable)
	if best == l.strategy && (usable || !best.parser.fromZlib()) {
		d.pause = min(2*d.pause+1, maxPause)
		d.wait = d.pause
		return l
	}
	for _, s := range []strategy{best, untuned(lookaheadParser)} {
		l.strategy, l.restart = s, true
		if a.matcher.restart(s, a.pos); a.prepare(&l, p) {
			break
		}
	}
	d.wait = d.pause + 2
	return l
}

// prepare finds the misses of a scheme, and reports whether they are few enough.
func (a *Analyzer) prepare(l *scheme, p *piece) (ok bool) {
	if !l.strategy.parser.fromZlib() {
		a.bound(a.matcher, &scheme{}, p)
		return true
	}
	a.bound(a.matcher, l, p)
	a.misses, ok = a.matcher.appendMisses(a.misses[:0], p.tokens, a.pos, mostMisses(p))
	l.misses = a.misses
	return ok
}

func mostMisses(p *piece) int { return 2 + len(p.tokens)/128 }

// detect returns the best strategy for a piece. If the scheme is usable, its
// strategy stays unless another is clearly better.
func (a *Analyzer) detect(l scheme, p *piece, t traits, usable bool) strategy {
	d := &a.detector
	if d.matcher == nil {
		d.matcher = newMatcher(&a.window)
		d.matcher.leeway = analyzeLeeway
	}
	best, fewest := untuned(lookaheadParser), mostMisses(p)+1
	if usable {
		if best = l.strategy; best.parser.fromZlib() {
			fewest = len(l.misses)
		}
	}
	if a.matcher.overworked(a.pos) {
		return best
	}
	for _, s := range d.candidates(t, len(p.tokens)) {
		if fewest == 0 || d.matcher.overworked(a.pos) {
			return best
		}
		d.matcher.restart(s, a.pos)
		a.bound(d.matcher, &l, p)
		var ok bool
		if d.misses, ok = d.matcher.appendMisses(d.misses[:0], p.tokens, a.pos, fewest-1); ok {
			best, fewest = s, len(d.misses)
		}
	}
	if best.parser.fromZlib() && fewest <= 2+len(p.tokens)/1024 {
		return best
	}
	return a.detectLearner(p, best, float64(fewest*missBits))
}

// detectLearner returns the best learner, or a parser of zlib's that costs less.
func (a *Analyzer) detectLearner(p *piece, best strategy, zlibCost float64) strategy {
	d := &a.detector
	if d.learner == nil {
		d.learner = new(learner)
	}
	sample := piece{}
	for i, t := range p.tokens {
		if sample.tokens, sample.size = p.tokens[:i+1], sample.size+t.length(); sample.size >= sampleSize {
			break
		}
	}
	least, found := zlibCost, best.parser.fromZlib()
	for _, parser := range []parser{lookaheadParser, optimalParser} {
		if d.matcher.overworked(a.pos) {
			break
		}
		*d.learner = *a.learner(parser)
		c := coder{Stream: entropy.NewWriter()}
		if parser == optimalParser {
			d.learner.prices.code(&c, a.blockRoots())
		}
		setUp := c.Position()
		d.matcher.restart(untuned(parser), a.pos)
		a.bound(d.matcher, &scheme{}, &sample)
		d.learner.encode(&c, d.matcher, a.pos, sample.tokens)
		cost := setUp + float64(c.Position()-setUp)*float64(p.size)/float64(sample.size)
		if !found || cost < least {
			best, least, found = untuned(parser), cost, true
		}
	}
	return best
}

// levelsByHint lists the levels that fit each FLEVEL. Z_FIXED always gives 0.
var levelsByHint = [4][]int{{1, 6, 9, 8, 7, 5, 4, 3, 2}, {5, 4, 3, 2}, {6, 9}, {9, 8, 7, 6}}

// candidates lists the zlib strategies that could have written a piece, likeliest first.
func (d *detector) candidates(t traits, tokens int) []strategy {
	var list []strategy
	if t.farthest <= 1 && d.levelHint == 0 {
		list = append(list, untuned(runParser), untuned(literalParser))
	}
	hashSizes := []int{15, 16}
	if size := bits.Len(uint(tokens)) + 1; tokens&(tokens+1) == 0 && size >= 8 && size <= 16 {
		hashSizes = slices.Compact([]int{size, 15})
	}
	for _, windowBits := range slices.Compact([]int{d.windowBits, min(d.windowBits+1, 15), 15}) {
		if t.farthest > 1<<windowBits-windowMargin {
			continue
		}
		for _, hashBits := range hashSizes {
			for _, level := range levelsByHint[d.levelHint] {
				s := strategy{greedyParser, level, hashBits, windowBits}
				if level > 3 {
					if s.parser = filteredParser; t.shortest >= s.shortest() {
						list = append(list, s)
					}
					if s.parser = lazyParser; t.farShort {
						s.parser = farParser
					}
				}
				list = append(list, s)
			}
		}
	}
	if t.farthest <= 1 && d.levelHint != 0 {
		list = append(list, untuned(runParser), untuned(literalParser))
	}
	return list
}
