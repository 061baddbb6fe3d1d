package reference

import "slices"

// A bitString fills bytes from their high bit, with the high bit of a value
// first. If lowFirst is set, both start from the low bit.
type bitString struct {
	bytes    []byte
	length   int64
	lowFirst bool
}

// put appends the low n bits of v.
func (b *bitString) put(v, n int64) {
	for i := range n {
		if b.length&7 == 0 {
			b.bytes = append(b.bytes, 0)
		}
		if b.lowFirst {
			b.bytes[b.length>>3] |= byte(v>>i&1) << (b.length & 7)
		} else {
			b.bytes[b.length>>3] |= byte(v>>(n-1-i)&1) << (7 - b.length&7)
		}
		b.length++
	}
}

// get is the inverse of a put at that position.
func (b *bitString) get(position, n int64) (v int64) {
	if !b.lowFirst {
		return bitsAt(b.bytes, position, n)
	}
	for i := range n {
		v |= int64(b.bytes[(position+i)>>3]>>((position+i)&7)&1) << i
	}
	return v
}

func (b *bitString) putAll(other bitString) {
	for i := range other.length {
		b.put(other.get(i, 1), 1)
	}
}

// lacking is the number of bits that complete the last byte.
func (b *bitString) lacking() int64 { return -b.length & 7 }

// padded returns the bytes, and then zeros up to a size.
func (b *bitString) padded(n int64) []byte {
	out := allocate(n)
	copy(out, b.bytes)
	return out
}

// inBytes returns the low n bytes of v.
func inBytes(v, n int64, littleEndian bool) []byte {
	out := make([]byte, n)
	for i := range out {
		out[i] = byte(v >> (8 * i))
	}
	if !littleEndian {
		slices.Reverse(out)
	}
	return out
}

// fromBytes is the inverse of inBytes.
func fromBytes(b []byte, littleEndian bool) (v int64) {
	for i := range b {
		if littleEndian {
			i = len(b) - 1 - i
		}
		v = v<<8 | int64(b[i])
	}
	return v
}

func bigEndian(v, n int64) []byte { return inBytes(v, n, false) }
