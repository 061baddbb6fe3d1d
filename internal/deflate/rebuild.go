package deflate

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"

	"github.com/mdlz/mdlz/arith"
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
	r.begin(rebuildAllowance)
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
	r.dec = arith.NewDecoder(r.segment.Bytes())
	return err
}

// readSize reads a varint of at most four bytes.
func readSize(src io.ByteReader) (size int64, err error) {
	for shift := 0; shift < 28; shift += 7 {
		b, err := src.ReadByte()
		if size |= int64(b&0x7f) << shift; err != nil || b < 0x80 {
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
	var l layout
	r.codeLayout(&l, p)
	m, most := r.matcher, pieceTokens
	if l.count > 0 {
		most = l.count
	} else if m.load(r.pos + p.size); r.pos+p.size > m.size {
		return errCorrections
	}
	if l.restart {
		m.restart(l.strategy, r.pos)
	}
	r.bound(m, &l, p)
	mimics := l.strategy.parser.mimics()
	var next miss
	if mimics {
		next, _ = r.codeMiss(next, false)
	}
	pos := r.pos
	for pos < m.limit && len(p.tokens) < most {
		if m.index(pos + lookahead); pos >= m.size {
			return errCorrections
		}
		var t token
		if !mimics {
			t = r.learner(l.strategy.parser).code(&r.coder, m, pos, 0)
		} else if t = m.predict(pos); next.hits > 0 {
			next.hits--
		} else {
			t = next.actual
			next, _ = r.codeMiss(next, false)
		}
		if t.isLiteral() {
			t = literal(m.bytes[pos])
		} else if t == 0 || t.length() > m.room(pos) || t.distance() > pos {
			return cmp.Or(m.workError(pos), errCorrections)
		}
		m.passed(pos, t)
		p.tokens = append(p.tokens, t)
		pos += t.length()
	}
	if l.count == 0 && pos != m.limit || mimics && next.actual != 0 {
		return cmp.Or(m.workError(pos), errCorrections)
	}
	p.size = pos - r.pos
	return m.workError(pos)
}

func (m *matcher) workError(pos int) error {
	if m.exhausted || m.overworked(pos+planSize) {
		return fault.Limit("deflate corrections ask for more searching than their data can need")
	}
	return nil
}

func (r *Rebuilder) writePiece(p *piece) {
	w := &r.out
	if p.opens {
		w.write(uint32(btoi(p.final))|uint32(p.kind)<<1, 3)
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
	for _, t := range p.tokens {
		if t.isLiteral() {
			w.writeSymbol(&r.literals, int(byte(t)))
			continue
		}
		symbol, extra := t.lengthCode()
		w.writeSymbol(&r.literals, symbol)
		w.write(uint32(t.length()-minMatch)&(1<<extra-1), uint(extra))
		symbol, extra = distanceCode(t.distance())
		w.writeSymbol(&r.distances, symbol)
		w.write(uint32(t.distance()-1)&(1<<extra-1), uint(extra))
	}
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
