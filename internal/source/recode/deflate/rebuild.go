package deflate

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/fault"
)

// maxZlibHeader bounds the two bytes of a zlib header divided by 31.
const maxZlibHeader = 0x7fff / 31

// A Source supplies corrections. A *bufio.Reader is one.
type Source interface {
	io.Reader
	io.ByteReader
}

// A Rebuilder puts together the streams that an Analyzer took apart, in the
// same order. The zero value is ready. After an error it must be Reset.
type Rebuilder struct {
	stream
	segment             bytes.Buffer
	out                 bitWriter
	piece               piece
	literals, distances codebook
}

// Reset forgets earlier streams.
func (r *Rebuilder) Reset() { r.models = nil }

// Rebuild writes one zlib stream. It reads plain to its end, and of the
// untrusted corrections only those of this stream.
func (r *Rebuilder) Rebuild(stream io.Writer, plain io.Reader, corrections Source) error {
	r.window.reset(plain)
	r.begin(rebuildLeeway)
	if err := r.readSegment(corrections); err != nil {
		return err
	}
	head := 31 * r.zlibHeader.code(&r.coder, 0, 0, maxZlibHeader)
	r.out = bitWriter{out: binary.BigEndian.AppendUint16(r.out.out[:0], uint16(head))}
	p := &r.piece
	for p.opens = true; ; p.opens = p.closes() {
		if err := r.decodePiece(p); err != nil {
			return cmp.Or(r.window.err, err)
		}
		r.writePiece(p)
		endsSegment := r.pass(p)
		if p.final && p.closes() {
			return r.writeTrailer(stream)
		}
		if len(r.out.out) >= bufferSize {
			if _, err := stream.Write(r.out.out); err != nil {
				return err
			}
			r.out.out = r.out.out[:0]
		}
		if endsSegment {
			if err := r.readSegment(corrections); err != nil {
				return err
			}
		}
	}
}

func (r *Rebuilder) readSegment(corrections Source) error {
	size, err := readSize(corrections)
	if err == nil {
		r.segment.Reset()
		_, err = io.CopyN(&r.segment, corrections, size)
	}
	if errors.Is(err, io.EOF) {
		return fault.Invalid("deflate corrections are cut short")
	}
	r.Stream = entropy.NewReader(r.segment.Bytes())
	return err
}

// readSize reads a varint of at most four bytes, up to maxSegment.
func readSize(src io.ByteReader) (size int64, err error) {
	for shift := 0; shift < 28 && size <= maxSegment; shift += 7 {
		b, err := src.ReadByte()
		if size |= int64(b&0x7f) << shift; err != nil || b < 0x80 && size <= maxSegment {
			return size, err
		}
	}
	return 0, errCorrections
}

func (r *Rebuilder) decodePiece(p *piece) error {
	p.tokens = p.tokens[:0]
	if r.codeOpening(p) {
		if err := r.decodeTokens(p); err != nil {
			return err
		}
	}
	r.codeClosing(p)
	if r.window.load(r.pos + p.size); r.damaged || r.pos+p.size > r.window.size {
		return errCorrections
	}
	return nil
}

func (r *Rebuilder) decodeTokens(p *piece) error {
	var l scheme
	r.codeScheme(&l, p)
	m := r.matcher
	if l.count == 0 {
		if m.load(r.pos + p.size); r.pos+p.size > m.size {
			return errCorrections
		}
	}
	if l.restart {
		m.restart(l.strategy, r.pos)
	}
	r.bound(m, &l, p)
	decode := r.decodeLearned
	if l.strategy.parser.fromZlib() {
		decode = r.decodePredicted
	}
	end, ok := decode(p, cmp.Or(l.count, pieceTokens))
	switch {
	case m.exhausted || m.overworked(end+planSize):
		return fault.Unsupported("deflate corrections ask for more searching than their data can need")
	case !ok || l.count == 0 && end != m.limit:
		return errCorrections
	}
	p.size = end - r.pos
	return nil
}

// decodePredicted decodes up to most tokens, and returns where they end.
func (r *Rebuilder) decodePredicted(p *piece, most int) (pos int, ok bool) {
	m := r.matcher
	next := r.codeMiss(miss{})
	for pos, ok = r.pos, true; ok && pos < m.limit && len(p.tokens) < most; {
		n := m.sureLiterals(pos, min(next.hits, most-len(p.tokens)-1, m.limit-pos-1))
		for _, b := range m.bytes[pos:][:n] {
			p.tokens = append(p.tokens, literal(b))
		}
		pos, next.hits = pos+n, next.hits-n
		if m.index(pos + lookahead); pos >= m.size {
			return pos, false
		}
		t := m.predict(pos)
		if next.hits--; next.hits < 0 {
			t, next = next.actual, r.codeMiss(miss{})
		}
		m.passed(pos, t)
		pos, ok = r.accept(p, pos, t)
	}
	return pos, ok && next.actual == 0
}

func (r *Rebuilder) decodeLearned(p *piece, most int) (pos int, ok bool) {
	l := r.learner(r.strategy.parser)
	for pos, ok = r.pos, true; ok && pos < r.matcher.limit && len(p.tokens) < most; {
		pos, ok = r.accept(p, pos, l.code(&r.coder, r.matcher, pos, 0))
	}
	return pos, ok
}

// accept appends a decoded token if it fits at pos, and returns where it ends.
func (r *Rebuilder) accept(p *piece, pos int, t token) (end int, ok bool) {
	if t.isLiteral() {
		t = literal(r.window.bytes[pos])
	} else if t == 0 || t.length() > r.matcher.room(pos) || t.distance() > pos {
		return pos, false
	}
	p.tokens = append(p.tokens, t)
	return pos + t.length(), true
}

func (r *Rebuilder) writePiece(p *piece) {
	w := &r.out
	if p.opens {
		w.write(uint32(entropy.ToBit(p.final))|uint32(p.kind)<<1, 3)
		switch p.kind {
		case storedBlock:
			w.align(p.padding)
			w.write(uint32(p.size)|^uint32(p.size)<<16, 32)
			w.out = append(w.out, r.window.bytes[r.pos:][:p.size]...)
			return
		case fixedBlock:
			r.literals.assign(fixedLiterals)
			r.distances.assign(fixedDistances)
		default:
			p.header.write(w)
			r.literals.assign(p.header.literalLengths())
			r.distances.assign(p.header.distanceLengths())
		}
	}
	w.writeTokens(p.tokens, &r.literals, &r.distances)
	if p.closes() {
		w.writeSymbol(&r.literals, endOfBlock)
	}
}

func (r *Rebuilder) writeTrailer(stream io.Writer) error {
	r.out.align(r.codePadding(0))
	if r.window.load(r.pos + 1); r.window.err != nil || r.window.size > r.pos || r.damaged {
		return cmp.Or(r.window.err, errCorrections)
	}
	_, err := stream.Write(r.adler.Sum(r.out.out))
	return err
}
