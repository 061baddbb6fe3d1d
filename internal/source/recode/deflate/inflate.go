package deflate

import (
	"cmp"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
)

// An inflater parses blocks into pieces, and adds their bytes to a window.
type inflater struct {
	bitReader
	literals, distances decodeTable
	inBlock             bool
	final               bool
	kind                blockKind
}

func (f *inflater) done() bool { return f.final && !f.inBlock }

// readZlibHeader returns the two bytes that start a stream.
func (f *inflater) readZlibHeader() (int, error) {
	f.inBlock, f.final = false, false
	head := f.read(8)<<8 | f.read(8)
	fields := parseZlibHeader(head)
	switch err := f.check(); {
	case err != nil:
		return 0, err
	case fields.method != deflateMethod || fields.windowBits > 15 || head%31 != 0:
		return 0, fault.Invalid("bad zlib header %04x", head)
	case fields.presetDictionary:
		return 0, fault.Unsupported("zlib stream needs a preset dictionary")
	}
	return head, nil
}

func (f *inflater) readPiece(p *piece, w *window) error {
	start := w.size
	p.opens, p.tokens = !f.inBlock, p.tokens[:0]
	var err error
	if p.opens {
		err = f.openBlock(p, w)
	}
	if err == nil && f.inBlock {
		err = f.readTokens(p, w)
	}
	p.final, p.kind, p.size = f.final, f.kind, w.size-start
	// Running out of input is the cause of whatever else then looks wrong.
	return cmp.Or(f.check(), err)
}

func (f *inflater) openBlock(p *piece, w *window) error {
	f.final = f.read(1) == 1
	f.kind = blockKind(f.read(2))
	literals, distances := fixedLiterals, fixedDistances
	switch f.kind {
	case storedBlock:
		return f.readStored(p, w)
	case fixedBlock:
	case dynamicBlock:
		if err := p.header.read(&f.bitReader, &f.literals); err != nil {
			return err
		}
		literals, distances = p.header.literalLengths(), p.header.distanceLengths()
	default:
		return fault.Invalid("deflate block has the reserved type")
	}
	f.inBlock = true
	return cmp.Or(f.literals.build(literals), f.distances.build(distances))
}

func (f *inflater) readStored(p *piece, w *window) error {
	p.padding = f.align()
	size := f.read(16)
	if f.read(16) != size^0xffff {
		return fault.Invalid("stored deflate block has a bad length")
	}
	w.reserve(size)
	for i := range size {
		w.bytes[w.size+i] = byte(f.read(8))
	}
	w.size += size
	return nil
}

func (f *inflater) readTokens(p *piece, w *window) error {
	p.tokens = slices.Grow(p.tokens, pieceTokens)
	for len(p.tokens) < pieceTokens {
		w.reserve(maxLiteralRun + maxMatch)
		if f.readLiterals(p, w); len(p.tokens) == pieceTokens {
			break
		}
		f.fill()
		symbol := f.symbol(&f.literals)
		if symbol < endOfBlock {
			w.bytes[w.size] = byte(symbol)
			w.size++
			p.tokens = append(p.tokens, literal(byte(symbol)))
			continue
		}
		if symbol == endOfBlock {
			f.inBlock = false
			break
		}
		t, ok := f.readMatch(symbol)
		if !ok {
			return fault.Invalid("deflate block has a bad code")
		}
		if t.distance() > w.size {
			return fault.Invalid("deflate match reaches before the start of the stream")
		}
		w.repeat(t.length(), t.distance())
		p.tokens = append(p.tokens, t)
	}
	return nil
}

const maxLiteralRun = 256

// readLiterals reads common literals with the reader's state in registers, and
// stops at anything else.
func (f *inflater) readLiterals(p *piece, w *window) {
	tokens := p.tokens[len(p.tokens):min(len(p.tokens)+maxLiteralRun, pieceTokens)]
	plain := w.bytes[w.size:][:len(tokens)]
	held, count, unread := f.held, f.count, f.unread
	n := 0
	for ; n < len(tokens); n++ {
		if count < rootBits {
			if len(unread) < wordSize {
				break
			}
			held |= word(unread, 0) << (count & 63)
			unread, count = unread[(63-count)>>3:], count|56
		}
		entry := f.literals.root[held%(1<<rootBits)]
		if entry&15 == 0 || entry>>4 >= endOfBlock {
			break
		}
		held, count = held>>(entry&15), count-uint(entry&15)
		plain[n], tokens[n] = byte(entry>>4), literal(byte(entry>>4))
	}
	f.held, f.count, f.unread = held, count, unread
	p.tokens, w.size = p.tokens[:len(p.tokens)+n], w.size+n
}

func (f *inflater) readMatch(lengthSymbol int) (t token, ok bool) {
	length := maxMatch
	if n := lengthSymbol - 257; lengthSymbol < 285 {
		extra := max(n/4-1, 0)
		length = minMatch + (n-4*extra)<<extra + f.take(uint(extra))
		if length == maxMatch {
			t = longhand
		}
	}
	n := f.symbol(&f.distances)
	if lengthSymbol >= literalSymbols || n >= distanceSymbols {
		return 0, false
	}
	extra := max(n/2-1, 0)
	return t | match(length, 1+(n-2*extra)<<extra+f.take(uint(extra))), true
}
