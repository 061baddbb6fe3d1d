package reference

import "hash/adler32"

// Sections 2 and 3 of deflate.md.

const zlibPieceTokens = 32768

// The kinds of block.
const (
	zlibStored = iota
	zlibFixed
	zlibDynamic
)

// A zlibToken is a match of n bytes at distance d, or zlibLiteral.
type zlibToken struct{ n, d int64 }

var zlibLiteral = zlibToken{1, 0}

// A zlibSequence is what lasts from one stream to the next.
type zlibSequence struct {
	zlibValues
	kind, parser                int64
	level, hashBits, windowBits int64
	learners                    [2]zlibLearner // of parsers 6 and 7
	roots, prices               []int64        // of the 316 symbols; nil until they are decoded
}

func newZlibSequence() *zlibSequence {
	segment := new(stream)
	s := &zlibSequence{zlibValues: newZlibValues(segment)}
	for i := range s.learners {
		s.learners[i].zlibValues = newZlibValues(segment)
	}
	return s
}

// A zlibStream is one stream as it is rebuilt.
type zlibStream struct {
	*zlibSequence
	zlibText
	out               bitString
	pos, flush, floor int64
	final             bool
	codes             [2]zlibCode // of the open block

	deferred   zlibToken
	deferredAt int64
	skipped    []bool
	places     []byte
	plan       *zlibPlan
}

func (s *zlibSequence) rebuild(plain []byte, corrections *fields) []byte {
	z := &zlibStream{zlibSequence: s, zlibText: zlibText{plain: plain}, out: bitString{lowFirst: true}}
	z.skipped, z.places = make([]bool, len(plain)), make([]byte, len(plain))
	z.readSegment(corrections)
	z.writeBytes(bigEndian(31*z.habit("zlibHeader", 0, 1057), 2))
	for opens, weight := true, int64(0); ; {
		tokens := z.piece(opens)
		if opens = tokens < zlibPieceTokens; opens && z.final {
			break
		}
		if weight += tokens + 256; weight >= 1<<20 {
			weight = 0
			z.readSegment(corrections)
		}
	}
	z.out.put(z.number(127, "padding"), z.out.lacking())
	must(z.pos == size(plain), "a zlib stream of all the plain bytes")
	z.writeBytes(bigEndian(int64(adler32.Checksum(plain)), 4))
	return z.out.bytes
}

// writeBytes is for a stream that is at a whole byte.
func (z *zlibStream) writeBytes(b []byte) {
	z.out.bytes = append(z.out.bytes, b...)
	z.out.length += 8 * size(b)
	if size(z.out.bytes) > maxBytes {
		fail(ErrLimit, "a zlib stream of more than 2^30 bytes")
	}
}

// piece decodes and writes a piece, and returns its number of tokens.
func (z *zlibStream) piece(opens bool) int64 {
	if opens {
		z.final = z.flag("final")
		switch {
		case z.flag("stored", z.kind):
			z.kind = zlibStored
		case z.flag("fixed", z.kind):
			z.kind = zlibFixed
		default:
			z.kind = zlibDynamic
		}
		z.out.put(one(z.final)+2*z.kind, 3)
	}
	if z.kind == zlibStored {
		z.storedPiece()
		return 0
	}

	var tokens []zlibToken
	if z.flag("empty", 0) {
		z.flush = z.pos
	} else {
		tokens = z.decodeTokens()
	}
	symbols := z.symbolsOf(tokens)
	if opens && z.kind == zlibFixed {
		z.codes = zlibFixedCodes()
	} else if opens {
		z.codes = z.header(symbols)
	}
	for _, s := range symbols {
		z.codes[s.code].write(&z.out, s)
	}
	if len(tokens) < zlibPieceTokens {
		z.codes[0].write(&z.out, zlibSymbol{value: 256})
	}
	return size(tokens)
}

func (z *zlibStream) storedPiece() {
	z.out.put(z.number(127, "padding"), z.out.lacking())
	var n int64
	if z.flag("empty", 1) {
		z.flush = z.pos
	} else {
		n = z.habit("storedSize", 1, 65535)
	}
	must(z.pos+n <= size(z.plain), "a stored block within the plain bytes")
	z.out.put(n|^n<<16, 32)
	z.writeBytes(z.plain[z.pos:][:n])
	z.pos += n
}

// symbolsOf reads which matches are longhand, and moves pos past the tokens.
func (z *zlibStream) symbolsOf(tokens []zlibToken) (symbols []zlibSymbol) {
	anyLonghand := len(tokens) > 0 && z.flag("anyLonghand")
	for _, t := range tokens {
		switch {
		case t == zlibLiteral:
			symbols = append(symbols, zlibSymbol{value: int64(z.plain[z.pos])})
		case t.n == 258 && anyLonghand && z.flag("longhand"):
			symbols = append(symbols, zlibSymbol{value: 284, extra: 31, extraBits: 5}, zlibDistanceSymbol(t.d))
		default:
			symbols = append(symbols, zlibLengthSymbol(t.n), zlibDistanceSymbol(t.d))
		}
		z.pos += t.n
	}
	return symbols
}

func (z *zlibStream) readStrategy() {
	if z.parser = z.between(0, 7); 2 <= z.parser && z.parser <= 5 {
		z.level, z.hashBits, z.windowBits = z.between(1, 9), z.between(8, 16), z.between(9, 15)
	}
	z.deferred = zlibToken{}
	clear(z.skipped)
	clear(z.places)
}

func (z *zlibStream) decodeTokens() (tokens []zlibToken) {
	if z.flag("newStrategy") {
		z.readStrategy()
	}
	mimics, count := z.parser <= 5, int64(zlibPieceTokens)
	counted := mimics && z.flag("counted")
	if counted {
		count, z.limit = z.habit("count", 1, zlibPieceTokens), size(z.plain)
	} else {
		z.limit = z.pos + z.habit("size", 1, zlibPieceTokens*258)
	}
	must(z.limit <= size(z.plain), "a piece within the plain bytes")
	if z.floor = 0; mimics && z.flag("fenced") {
		z.floor = z.flush + 1
	}
	if z.parser == 7 && z.flag("repriced") {
		z.readPrices()
	}

	var miss *zlibMiss
	if z.plan = nil; mimics {
		miss = z.readMiss()
	}
	p := z.pos
	for size(tokens) < count && p < z.limit {
		var t zlibToken
		if mimics {
			t, miss = z.mimickedToken(p, miss)
		} else {
			t = z.learnedToken(p)
		}
		tokens, p = append(tokens, t), p+t.n
	}
	must(miss == nil, "no miss beyond a piece")
	must(counted && size(tokens) == count || !counted && p == z.limit, "a piece of its stated length")
	return tokens
}

func (z *zlibStream) checkToken(p int64, t zlibToken) {
	must(t.d <= p && p+t.n <= z.limit, "a match within the plain bytes and the piece")
}
