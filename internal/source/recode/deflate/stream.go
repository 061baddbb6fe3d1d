package deflate

import (
	"hash"
	"hash/adler32"
	"math"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/entropy"
)

const (
	// Corrections are cut into segments, each a range coder stream. One ends
	// when its tokens, and pieceWeight for each piece, reach segmentWeight.
	segmentWeight = 1 << 20
	pieceWeight   = 256
	maxSegment    = 1 << 26 // bytes

	// A Rebuilder repeats only searches that an Analyzer could afford, so this
	// leeway is never used up by honest corrections.
	analyzeLeeway = 1
	rebuildLeeway = 2
)

// models is all that is learned from one stream for the next.
type models struct {
	zlibHeader habit
	final      arith.Bit
	lastKind   blockKind
	stored     [3]arith.Bit
	fixed      [3]arith.Bit
	padding    arith.Number
	storedSize habit
	empty      [2]arith.Bit

	strategy    strategy
	newStrategy arith.Bit
	counted     arith.Bit
	count, size habit
	fenced      arith.Bit
	missed      arith.Bit
	hits        arith.Number
	spelling    spelling
	repriced    arith.Bit
	learners    [2]learner
	anyLonghand arith.Bit
	longhand    arith.Bit
	header      headerModel
}

func (m *models) learner(p parser) *learner { return &m.learners[p-lookaheadParser] }

// A scheme says how the tokens of a piece are predicted.
type scheme struct {
	strategy strategy
	restart  bool
	// count, unless it is zero, is the piece's length in tokens. Its size is
	// then not given, and matches are not predicted to stop at its end.
	count int
	// fenced keeps predicted matches clear of the bytes before the last flush.
	fenced bool
	roots  *roots // new prices for the optimalParser
	misses []miss // of one of zlib's parsers; known only when encoding
}

// A stream is the state that an Analyzer and a Rebuilder keep in step.
type stream struct {
	coder
	*models
	window  window
	matcher *matcher
	pos     int
	flush   int // the position of the last empty piece, or of the start
	weight  int // of the current segment
	adler   hash.Hash32
	guess   header
}

func (s *stream) begin(leeway int64) {
	if s.models == nil {
		s.models = &models{strategy: untuned(literalParser)}
	}
	if s.matcher == nil {
		s.matcher, s.adler = newMatcher(&s.window), adler32.New()
	}
	s.pos, s.flush, s.weight, s.damaged = 0, 0, 0, false
	s.adler.Reset()
	s.matcher.work, s.matcher.leeway, s.matcher.exhausted = 0, leeway, false
	s.matcher.restart(s.strategy, 0)
}

// codeOpening codes all of a piece up to its scheme, and reports whether it has tokens.
func (s *stream) codeOpening(p *piece) bool {
	if p.opens {
		p.final = s.flag(&s.final, p.final)
		switch {
		case s.flag(&s.stored[s.lastKind], p.kind == storedBlock):
			p.kind = storedBlock
		case s.flag(&s.fixed[s.lastKind], p.kind == fixedBlock):
			p.kind = fixedBlock
		default:
			p.kind = dynamicBlock
		}
		s.lastKind = p.kind
	}
	if p.kind == storedBlock {
		p.padding = s.codePadding(p.padding)
	}
	if s.flag(&s.empty[entropy.ToBit(p.kind == storedBlock)], p.size == 0) {
		p.size, s.flush = 0, s.pos
		return false
	}
	if p.kind == storedBlock {
		p.size = s.storedSize.code(&s.coder, p.size, 1, math.MaxUint16)
	}
	return p.kind != storedBlock
}

func (s *stream) codePadding(bits uint32) uint32 { return uint32(s.number(&s.padding, int(bits), 127)) }

func (s *stream) codeScheme(l *scheme, p *piece) {
	if l.restart = s.flag(&s.newStrategy, l.restart); l.restart {
		s.strategy = l.strategy.code(&s.coder)
	}
	l.strategy = s.strategy
	fromZlib := s.strategy.parser.fromZlib()
	if fromZlib && s.flag(&s.counted, l.count > 0) {
		l.count = s.count.code(&s.coder, l.count, 1, pieceTokens)
	} else {
		l.count, p.size = 0, s.size.code(&s.coder, p.size, 1, pieceTokens*maxMatch)
	}
	l.fenced = fromZlib && s.flag(&s.fenced, l.fenced)
	if s.strategy.parser == optimalParser && s.flag(&s.repriced, l.roots != nil) {
		if s.Reading() {
			l.roots = new(roots)
		}
		s.learner(optimalParser).prices.code(&s.coder, l.roots)
	}
}

// bound sets up m for the piece at s.pos.
func (s *stream) bound(m *matcher, l *scheme, p *piece) {
	m.limit, m.floor, m.plan.end, m.aheadAt = s.pos+p.size, 0, 0, -1
	if l.count > 0 {
		m.limit = math.MaxInt
	}
	if l.fenced {
		m.floor = max(s.flush+1, 0)
	}
}

// codeMiss codes the next miss of a piece. After the last, its token is zero.
func (s *stream) codeMiss(next miss) miss {
	if !s.flag(&s.missed, next.actual != 0) {
		return miss{hits: math.MaxInt}
	}
	return miss{s.number(&s.hits, next.hits, pieceTokens-1), s.spelling.code(&s.coder, next.actual)}
}

// codeClosing codes what follows a piece's tokens.
func (s *stream) codeClosing(p *piece) {
	var all token
	for _, t := range p.tokens {
		all |= t
	}
	if len(p.tokens) > 0 && s.flag(&s.anyLonghand, all&longhand != 0) {
		for i, t := range p.tokens {
			if t.length() == maxMatch && s.flag(&s.longhand, t&longhand != 0) {
				p.tokens[i] |= longhand
			}
		}
	}
	if p.opens && p.kind == dynamicBlock {
		s.header.code(&s.coder, &p.header, &s.guess, p.tokens)
	}
}

// pass moves beyond a piece, and reports whether that ends the segment.
func (s *stream) pass(p *piece) bool {
	_, _ = s.adler.Write(s.window.bytes[s.pos:][:p.size])
	s.pos += p.size
	n := s.window.slide(s.pos)
	s.matcher.slide(n)
	s.pos, s.flush = s.pos-n, max(s.flush-n, -1)
	if s.weight += len(p.tokens) + pieceWeight; s.weight < segmentWeight {
		return false
	}
	s.weight = 0
	return true
}
