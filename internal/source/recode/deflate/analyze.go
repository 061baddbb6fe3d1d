package deflate

import (
	"encoding/binary"
	"io"
	"math/bits"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/fault"
)

// An Analyzer reads ahead to the end of a block, to learn its prices, but not
// beyond these bounds.
const (
	maxQueuedBytes  = 1 << 20
	maxQueuedPieces = 64
)

// An Analyzer takes streams apart. It learns from each for the next, so a
// Rebuilder must be given them in the same order. The zero value is ready.
// After an error it must be Reset.
type Analyzer struct {
	stream
	inflater inflater
	detector detector
	queue    []*piece // parsed but not coded yet
	spare    []*piece
	misses   []miss
	priced   bool // the optimalParser has prices for the current block
}

// Reset forgets earlier streams.
func (a *Analyzer) Reset() { a.models, a.detector.pause, a.detector.wait = nil, 0, 0 }

// Analyze inflates one zlib stream to plain and writes its corrections, which
// mark their own end. It returns the size of the stream, but may read further.
func (a *Analyzer) Analyze(plain, corrections io.Writer, stream io.Reader) (size int64, err error) {
	a.inflater.reset(stream)
	head, err := a.inflater.readZlibHeader()
	if err != nil {
		return 0, err
	}
	a.window.reset(nil)
	a.begin(analyzeLeeway)
	a.detector.begin(head)
	a.Stream, a.queue = entropy.NewWriter(), a.queue[:0]
	a.zlibHeader.code(&a.coder, head/31, 0, maxZlibHeader)
	for last := false; !last; {
		if err := a.readAhead(plain); err != nil {
			return 0, err
		}
		p := a.queue[0]
		a.codePiece(p)
		a.queue, a.spare = append(a.queue[:0], a.queue[1:]...), append(a.spare, p)
		last = p.final && p.closes()
		if a.pass(p) && !last {
			if err := a.endSegment(corrections); err != nil {
				return 0, err
			}
		}
	}
	if err := a.readTrailer(); err != nil {
		return 0, err
	}
	return a.inflater.consumed(), a.endSegment(corrections)
}

// readAhead queues at least one piece.
func (a *Analyzer) readAhead(plain io.Writer) error {
	for !a.inflater.done() && len(a.queue) < maxQueuedPieces {
		if len(a.queue) > 0 {
			beyond := a.window.size - a.pos - a.queue[0].size
			if beyond >= maxQueuedBytes || beyond >= lookahead && !a.inflater.inBlock {
				break
			}
		}
		if len(a.spare) == 0 {
			a.spare = append(a.spare, new(piece))
		}
		p := a.spare[len(a.spare)-1]
		a.spare, a.queue = a.spare[:len(a.spare)-1], append(a.queue, p)
		if err := a.inflater.readPiece(p, &a.window); err != nil {
			return err
		}
		if _, err := plain.Write(a.window.bytes[a.window.size-p.size : a.window.size]); err != nil {
			return err
		}
	}
	return nil
}

func (a *Analyzer) readTrailer() error {
	a.codePadding(a.inflater.align())
	sum := uint32(a.inflater.read(16)) | uint32(a.inflater.read(16))<<16
	if err := a.inflater.check(); err != nil {
		return err
	}
	if bits.ReverseBytes32(sum) != a.adler.Sum32() {
		return fault.Invalid("zlib stream fails its Adler-32 check")
	}
	return nil
}

func (a *Analyzer) endSegment(corrections io.Writer) error {
	segment := a.Encoder.Finish()
	if len(segment) > maxSegment {
		return fault.Unsupported("deflate stream needs too many corrections")
	}
	a.Stream = entropy.NewWriter()
	_, err := corrections.Write(append(binary.AppendUvarint(nil, uint64(len(segment))), segment...))
	return err
}

func (a *Analyzer) codePiece(p *piece) {
	a.priced = a.priced && !p.opens
	if a.codeOpening(p) {
		l := a.chooseScheme(p)
		if l.strategy.parser == optimalParser && !a.priced {
			l.roots, a.priced = a.blockRoots(), true
		}
		a.codeScheme(&l, p)
		if l.strategy.parser.fromZlib() {
			for _, next := range l.misses {
				a.codeMiss(next)
			}
			a.codeMiss(miss{})
		} else {
			a.learner(l.strategy.parser).encode(&a.coder, a.matcher, a.pos, p.tokens)
		}
	}
	a.codeClosing(p)
}

func (l *learner) encode(c *coder, m *matcher, pos int, tokens []token) {
	for _, t := range tokens {
		l.code(c, m, pos, t&^longhand)
		pos += t.length()
	}
}

// blockRoots describes the symbols in the queued rest of the current block.
func (a *Analyzer) blockRoots() *roots {
	var counts census
	for _, p := range a.queue {
		if counts.add(p.tokens); p.closes() {
			break
		}
	}
	return newRoots(&counts)
}
