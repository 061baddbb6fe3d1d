package jpeg

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
)

// readAhead is how many bytes are unstuffed at a time.
const readAhead = 1 << 13

// A bitReader reads one entropy-coded segment at a time. It takes the stuffed
// zeros out beforehand (F.1.2.3), so that a place in the codes is just a number.
type bitReader struct {
	window
	limit int64 // the end of the scan in the file
	// slack is how far past the segment's end a unit can read.
	slack int

	// codes[:size] came from the file's bytes between the offsets base and next.
	codes      []byte
	size       int
	base, next int64
	// at is the next bit, and safe the last place that decoding can go back to.
	at, safe uint
	// refillAt is the place from which a unit may need more than codes has.
	refillAt uint
}

// peek returns at least 57 bits from a place, in the high bits.
func peek(codes []byte, at uint) uint64 {
	i := at >> 3
	return binary.BigEndian.Uint64(codes[i:i+8:len(codes)]) << (at & 7)
}

func (r *bitReader) beginSegment(offset int64) {
	r.size, r.base, r.next, r.at, r.safe = 0, offset, offset, 0, 0
	r.refill()
}

// offset returns where a byte of codes is in the file.
func (r *bitReader) offset(i uint) int64 {
	return r.base + int64(i) + int64(bytes.Count(r.codes[:i], []byte{0xff}))
}

func (r *bitReader) overrun() bool { return r.at > 8*uint(r.size) }

func (r *bitReader) refill() {
	used := r.safe >> 3
	r.base, r.at, r.safe = r.offset(used), r.at-8*used, r.safe-8*used
	codes := r.codes[:copy(r.codes, r.codes[used:r.size])]
	ended := false
	for want := len(codes) + r.slack + readAhead; !ended && len(codes) < want; {
		codes, ended = r.unstuff(codes)
	}
	r.size, r.refillAt = len(codes), math.MaxUint
	if !ended {
		r.refillAt = 8 * uint(r.size-r.slack)
	}
	r.codes = slices.Grow(codes, r.slack)[:r.size+r.slack]
	clear(r.codes[r.size:])
}

// unstuff appends the bytes up to the next 0xff, and reports whether the segment ends there.
func (r *bitReader) unstuff(codes []byte) (_ []byte, ended bool) {
	b := r.from(r.next, 2)
	b = b[:min(int64(len(b)), r.limit-r.next, readAhead)]
	n := bytes.IndexByte(b, 0xff)
	switch {
	case n < 0:
		n = len(b)
	case n+1 < len(b) && b[n+1] == 0:
		n++
		r.next++
	}
	r.next += int64(n)
	return append(codes, b[:n]...), n == 0
}
