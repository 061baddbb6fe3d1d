package deflate

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
)

const (
	maxCodeLength = 15
	// A header may give lengths to more symbols than a block may use.
	maxLiteralCodes  = 288
	maxDistanceCodes = 32
)

// The code lengths of a fixed block (RFC 1951, 3.2.6).
var (
	fixedLiterals = slices.Concat(
		slices.Repeat([]uint8{8}, 144), slices.Repeat([]uint8{9}, 112),
		slices.Repeat([]uint8{7}, 24), slices.Repeat([]uint8{8}, 8))
	fixedDistances = slices.Repeat([]uint8{5}, maxDistanceCodes)
)

// A codeword holds its bits in the order they are written.
type codeword struct{ bits, length uint16 }

// A codebook gives each symbol's codeword.
type codebook [maxLiteralCodes]codeword

// assign builds the canonical code, and reports whether the lengths allow one.
func (c *codebook) assign(lengths []uint8) bool {
	var count, next [maxCodeLength + 1]int
	for _, n := range lengths {
		count[n]++
	}
	for n := 2; n <= maxCodeLength; n++ {
		next[n] = (next[n-1] + count[n-1]) << 1
	}
	valid := next[maxCodeLength]+count[maxCodeLength] <= 1<<maxCodeLength
	for symbol, n := range lengths {
		c[symbol] = codeword{bits.Reverse16(uint16(next[n])) >> (16 - n), uint16(n)}
		next[n]++
	}
	clear(c[len(lengths):])
	return valid
}

func (w *bitWriter) writeSymbol(c *codebook, symbol int) {
	w.write(uint32(c[symbol].bits), uint(c[symbol].length))
}

const (
	rootBits = 10
	leafBits = maxCodeLength - rootBits
	// noSymbol is what bits that are no codeword decode to.
	noSymbol = maxLiteralCodes
)

// A decodeTable maps bits to symbol<<4 | length. In root, an entry of length
// zero gives instead the start, in leaves, of a table for the following bits.
type decodeTable struct {
	root   [1 << rootBits]uint32
	leaves []uint32
}

func (t *decodeTable) build(lengths []uint8) error {
	var book codebook
	if !book.assign(lengths) {
		return fault.Invalid("deflate block has an over-subscribed Huffman code")
	}
	clear(t.root[:])
	t.leaves = t.leaves[:0]
	t.addLeaf()
	for symbol, word := range book[:len(lengths)] {
		entry := uint32(symbol)<<4 | uint32(word.length)
		switch {
		case word.length > rootBits:
			slot := &t.root[word.bits%(1<<rootBits)]
			if *slot == 0 {
				*slot = t.addLeaf()
			}
			spread(t.leaves[*slot>>4:][:1<<leafBits], word.bits>>rootBits, word.length-rootBits, entry)
		case word.length > 0:
			spread(t.root[:], word.bits, word.length, entry)
		}
	}
	return nil
}

func (t *decodeTable) addLeaf() (rootEntry uint32) {
	rootEntry = uint32(len(t.leaves)) << 4
	for range 1 << leafBits {
		t.leaves = append(t.leaves, noSymbol<<4)
	}
	return rootEntry
}

// spread sets every entry whose index ends in the given bits.
func spread(table []uint32, bits, length uint16, entry uint32) {
	for i := int(bits); i < len(table); i += 1 << length {
		table[i] = entry
	}
}

// symbol decodes bits that fill has made ready.
func (r *bitReader) symbol(t *decodeTable) int {
	entry := t.root[r.held%(1<<rootBits)]
	if entry&15 == 0 {
		entry = t.leaves[entry>>4+uint32(r.held>>rootBits%(1<<leafBits))]
	}
	r.held >>= entry & 15
	r.count -= uint(entry & 15)
	return int(entry >> 4)
}

// maxTokenSize bounds the bytes of a token's codewords and extra bits.
const maxTokenSize = 6

// writeTokens stores a whole word for each token, which needs no branch on how
// many bits are held.
func (w *bitWriter) writeTokens(tokens []token, literals, distances *codebook) {
	size := len(w.out)
	out := slices.Grow(w.out, len(tokens)*maxTokenSize+2*wordSize)
	out = out[:cap(out)]
	held, count := w.held, w.count
	add := func(bits, length uint) {
		held |= uint64(bits) << (count & 63)
		count += length
	}
	for _, t := range tokens {
		binary.LittleEndian.PutUint64(out[size:], held)
		size, held, count = size+int(count/8), held>>(count&56), count%8
		if t.isLiteral() {
			add(uint(literals[byte(t)].bits), uint(literals[byte(t)].length))
			continue
		}
		symbol, extra := t.lengthCode()
		add(uint(literals[symbol].bits), uint(literals[symbol].length))
		add(uint(t.length()-minMatch)&(1<<extra-1), uint(extra))
		symbol, extra = distanceCode(t.distance())
		add(uint(distances[symbol].bits), uint(distances[symbol].length))
		add(uint(t.distance()-1)&(1<<extra-1), uint(extra))
	}
	binary.LittleEndian.PutUint64(out[size:], held)
	w.out, w.held, w.count = out[:size+int(count/8)], held>>(count&56), count%8
}
