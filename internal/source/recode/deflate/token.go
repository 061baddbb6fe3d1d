package deflate

import "math/bits"

const (
	minMatch    = 3
	maxMatch    = 258
	maxDistance = 32768

	endOfBlock      = 256
	literalSymbols  = 286 // literals, endOfBlock and lengths
	distanceSymbols = 30
)

// A token is a literal or a match: its length in bytes above bit 16, and below
// that its value or distance.
type token uint32

// longhand marks a match of maxMatch bytes written as symbol 284 with all its
// extra bits set, where symbol 285 would do.
const longhand token = 1 << 31

func literal(b byte) token             { return 1<<16 | token(b) }
func match(length, distance int) token { return token(length<<16 | distance) }

func (t token) length() int     { return int(t >> 16 & 0x1ff) }
func (t token) distance() int   { return int(t & 0xffff) }
func (t token) isLiteral() bool { return t>>16 == 1 }

// lengthCode returns the symbol of a match's length, and how many extra bits
// follow it. Those are the low bits of the length less minMatch.
func (t token) lengthCode() (symbol, extra int) {
	n := t.length() - minMatch
	switch {
	case n < 8:
		return 257 + n, 0
	case n == maxMatch-minMatch && t&longhand == 0:
		return 285, 0
	}
	extra = bits.Len(uint(n)) - 3
	return 257 + 4*extra + n>>extra, extra
}

// distanceCode is like lengthCode. The extra bits are those of distance-1.
func distanceCode(distance int) (symbol, extra int) {
	n := distance - 1
	extra = max(bits.Len(uint(n))-2, 0)
	return 2*extra + n>>extra, extra
}

// A census counts how often each symbol is used.
type census struct {
	literals  [literalSymbols]int
	distances [distanceSymbols]int
}

func (c *census) add(tokens []token) {
	for _, t := range tokens {
		if t.isLiteral() {
			c.literals[byte(t)]++
			continue
		}
		symbol, _ := t.lengthCode()
		c.literals[symbol]++
		symbol, _ = distanceCode(t.distance())
		c.distances[symbol]++
	}
}

// blockKind is a block's BTYPE.
type blockKind uint8

const (
	storedBlock blockKind = iota
	fixedBlock
	dynamicBlock
)

// pieceTokens is the most tokens in a piece. A piece with fewer ends its block.
const pieceTokens = 1 << 15

// A piece is a stored block, or as much of another as is handled at once.
type piece struct {
	opens   bool // the piece starts its block
	final   bool
	kind    blockKind
	padding uint32 // the bits skipped before a stored block's length
	header  header // of a dynamic block that the piece opens
	tokens  []token
	size    int // in plain bytes
}

func (p *piece) closes() bool { return len(p.tokens) < pieceTokens }
