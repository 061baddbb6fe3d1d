package jpeg

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// defaultPadding fills up a segment's last byte with ones (F.1.2.3).
const defaultPadding = 0x7f

// A bitWriter writes codes into room made by grow, and stuffs them afterwards.
type bitWriter struct {
	codes []byte
	// at counts the bits in codes. The low bits of recent are the last of them.
	at     uint
	recent uint64
	// seen has noCode set if a symbol had none.
	seen uint64
}

func (w *bitWriter) grow(n int) {
	if need := int(w.at>>3) + n + 16; need > len(w.codes) {
		w.codes = append(w.codes, make([]byte, 2*need-len(w.codes))...)
	}
}

// put writes the n bits of v, at most 56. It always stores a whole word, which
// saves a branch that could not be predicted.
func (w *bitWriter) put(v uint64, n uint) {
	w.recent = w.recent<<(n&63) | v
	binary.BigEndian.PutUint64(w.codes[w.at>>3:], w.recent<<(-(w.at&7+n)&63))
	w.at += n
}

// putSymbol writes an element of an encodeTable, with the value that it has room for.
func (w *bitWriter) putSymbol(element, value uint64) {
	w.seen |= element
	w.put(element>>8|value, uint(element&63))
}

// categorize returns the size of a value and its bits (F.1.2.1).
func categorize(v int32) (size uint, value uint64) {
	sign := v >> 31
	size = uint(bits.Len32(uint32(v ^ sign - sign)))
	return size, uint64(uint32(v+sign) & (1<<(size&31) - 1))
}

// putDifference writes a DC or lossless difference. Symbol 16 stands for 2^15 and
// has no more bits (H.1.2.2).
func (w *bitWriter) putDifference(t *encodeTable, difference int16) {
	size, value := categorize(int32(difference))
	if size == 16 {
		value = 0
	}
	w.putSymbol(t[(size&15<<4|size>>4)&511], value)
}

func (w *bitWriter) pad(padding byte) {
	n := -w.at & 7
	w.grow(1)
	w.put(uint64(padding)&(1<<n-1), n)
}

// drain appends the whole bytes to dst, with a zero after each 0xff.
func (w *bitWriter) drain(dst []byte) []byte {
	rest := w.codes[:w.at>>3]
	w.at &= 7
	for {
		n := bytes.IndexByte(rest, 0xff) + 1
		if n == 0 {
			return append(dst, rest...)
		}
		dst, rest = append(append(dst, rest[:n]...), 0), rest[n:]
	}
}
