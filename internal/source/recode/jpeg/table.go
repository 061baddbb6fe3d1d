package jpeg

import (
	"encoding/hex"
	"sync"
)

// Slots 0 to 3 hold DC and lossless tables, and the rest AC tables.
const (
	firstACSlot = 4
	tableSlots  = 8
)

const (
	maxCodeLength = 16
	lookupBits    = 10
	// An AC symbol is 16 × run + size. These two have no size.
	symbolEOB = 0x00
	symbolZRL = 0xf0
)

// A table is a Huffman table. Tables are shared, so what is derived is built once.
type table struct {
	// definition is the count of codes of each length, then the symbols (B.2.4.2).
	definition []byte
	decoding   func() *decodeTable
	encoding   func() *encodeTable
}

// parseTable returns the table that b starts with, or nil if it is none.
func parseTable(b []byte) *table {
	if len(b) < maxCodeLength {
		return nil
	}
	symbols, free := 0, 1
	for _, count := range b[:maxCodeLength] {
		symbols += int(count)
		if free = 2*free - int(count); free < 0 {
			return nil
		}
	}
	if symbols > 256 || len(b) < maxCodeLength+symbols {
		return nil
	}
	t := &table{definition: append([]byte(nil), b[:maxCodeLength+symbols]...)}
	t.decoding, t.encoding = sync.OnceValue(t.newDecodeTable), sync.OnceValue(t.newEncodeTable)
	return t
}

// eachCode gives every symbol its first code (C.2). A later one is never written,
// so it must not be read either.
func (t *table) eachCode(visit func(symbol byte, code, length uint32)) {
	var seen [256]bool
	symbols, code := t.definition[maxCodeLength:], uint32(0)
	for i, count := range t.definition[:maxCodeLength] {
		for _, symbol := range symbols[:count] {
			if !seen[symbol] {
				visit(symbol, code, uint32(i+1))
			}
			seen[symbol] = true
			code++
		}
		symbols, code = symbols[count:], code<<1
	}
}

// longestRun returns the most blocks that one end-of-band symbol can cover (G.1.2.2).
func (t *table) longestRun() int {
	longest := 1
	t.eachCode(func(symbol byte, _, _ uint32) {
		if symbol&15 == 0 && symbol != symbolZRL {
			longest = max(longest, 2<<(symbol>>4)-1)
		}
	})
	return longest
}

// An entry is a decoded symbol: its code's length << 16 | the symbol << 8 | the
// bits of the code and of the value after it. Zero stands for no code.
type entry uint32

func (e entry) bits() uint       { return uint(e) & 63 }
func (e entry) symbol() int      { return int(e >> 8 & 0xff) }
func (e entry) size() uint       { return uint(e >> 8 & 15) }
func (e entry) run() int         { return int(e >> 12 & 15) }
func (e entry) codeLength() uint { return uint(e>>16) & 63 }

// value reads the value that follows the code at the top of w (F.2.2.1). Its size
// is not zero. A negative value has its magnitude's bits inverted, so starts with 0.
func (e entry) value(w uint64) int {
	w <<= e.codeLength()
	sign := int64(^w) >> 63
	return int(int64((w^uint64(sign))>>(-e.size()&63)) ^ sign - sign)
}

type decodeTable struct {
	short [1 << lookupBits]entry
	// long is indexed by 16 bits, less longStart.
	long      []entry
	longStart uint
}

func (t *table) newDecodeTable() *decodeTable {
	d := &decodeTable{}
	t.eachCode(func(symbol byte, code, length uint32) {
		e := entry(length<<16 | uint32(symbol)<<8 | (length + uint32(symbol&15)))
		if length <= lookupBits {
			for i := range uint32(1) << (lookupBits - length) {
				d.short[code<<(lookupBits-length)+i] = e
			}
			return
		}
		start := uint(code << (maxCodeLength - length))
		if d.long == nil {
			d.longStart = start
		}
		d.long = append(d.long, make([]entry, int(start-d.longStart)-len(d.long))...)
		for range 1 << (maxCodeLength - length) {
			d.long = append(d.long, e)
		}
	})
	return d
}

// lookup decodes the symbol at the top of w.
func (d *decodeTable) lookup(w uint64) entry {
	e := d.short[w>>(64-lookupBits)]
	if e == 0 {
		if i := uint(w>>(64-maxCodeLength)) - d.longStart; i < uint(len(d.long)) {
			e = d.long[i]
		}
	}
	return e
}

// An encodeTable is indexed by size << 4 | run. An element is the code, shifted
// to leave room for the value, << 8 | the bits of both.
type encodeTable [512]uint64

// noCode is the element of a symbol that the table lacks.
const noCode = 1 << 7

func (t *table) newEncodeTable() *encodeTable {
	e := &encodeTable{}
	for i := range e {
		e[i] = noCode
	}
	t.eachCode(func(symbol byte, code, length uint32) {
		size := uint32(symbol & 15)
		e[size<<4|uint32(symbol>>4)] = uint64(code)<<size<<8 | uint64(length+size)
	})
	return e
}

// standardTables are those of K.3, by slot. Motion JPEG implies them.
var standardTables = sync.OnceValue(func() (tables [tableSlots]*table) {
	for slot, text := range map[int]string{
		0: "00010501010101010100000000000000000102030405060708090a0b",
		1: "00030101010101010101010000000000000102030405060708090a0b",
		firstACSlot: "0002010303020403050504040000017d01020300041105122131410613516107227114328191a108" +
			"2342b1c11552d1f02433627282090a161718191a25262728292a3435363738393a43444546474849" +
			"4a535455565758595a636465666768696a737475767778797a838485868788898a92939495969798" +
			"999aa2a3a4a5a6a7a8a9aab2b3b4b5b6b7b8b9bac2c3c4c5c6c7c8c9cad2d3d4d5d6d7d8d9dae1e2" +
			"e3e4e5e6e7e8e9eaf1f2f3f4f5f6f7f8f9fa",
		firstACSlot + 1: "00020102040403040705040400010277000102031104052131061241510761711322328108144291" +
			"a1b1c109233352f0156272d10a162434e125f11718191a262728292a35363738393a434445464748" +
			"494a535455565758595a636465666768696a737475767778797a82838485868788898a9293949596" +
			"9798999aa2a3a4a5a6a7a8a9aab2b3b4b5b6b7b8b9bac2c3c4c5c6c7c8c9cad2d3d4d5d6d7d8d9da" +
			"e2e3e4e5e6e7e8e9eaf2f3f4f5f6f7f8f9fa",
	} {
		definition, _ := hex.DecodeString(text)
		tables[slot] = parseTable(definition)
	}
	return tables
})
