package ccitt

import (
	"encoding/binary"

	"github.com/mdlz/mdlz/internal/source/recipe"
)

// MaxStream bounds a stream's bytes, so that the place of a bit fits any int.
const MaxStream = 1 << 27

// A bitReader is a place in a stream, whose bits run from the high end of each byte.
type bitReader struct {
	stream []byte
	at     int
}

func (r *bitReader) left() int { return 8*len(r.stream) - r.at }

// peek returns the next n bits, of at most 16. Zeros follow the stream.
func (r *bitReader) peek(n int) uint16 {
	var window [4]byte
	if rest := r.stream[r.at>>3:]; len(rest) >= len(window) {
		window = [4]byte(rest)
	} else {
		copy(window[:], rest)
	}
	return uint16(binary.BigEndian.Uint32(window[:]) << (r.at & 7) >> (32 - n))
}

// skip passes n bits, if there are as many.
func (r *bitReader) skip(n int) bool {
	if n > r.left() {
		return false
	}
	r.at += n
	return true
}

// take passes a code, if it is next.
func (r *bitReader) take(c code) bool {
	return r.peek(int(c.length)) == c.value && r.skip(int(c.length))
}

// takeString passes some bits, if they are next and do not reach beyond end.
func (r *bitReader) takeString(s *bitString, end int) bool {
	if s.length > end-r.at {
		return false
	}
	trial := *r
	for i, b := range s.bytes {
		n := min(8, s.length-8*i)
		if !trial.take(code{uint16(b >> (8 - n)), uint8(n)}) {
			return false
		}
	}
	r.at = trial.at
	return true
}

// cut passes the bits up to end, and returns them.
func (r *bitReader) cut(end int) *bitString {
	s := new(bitString)
	for r.at < end {
		n := min(8, end-r.at)
		s.put(code{r.peek(n), uint8(n)})
		r.at += n
	}
	return s
}

// A bitString is length bits, then zeros up to a whole byte.
type bitString struct {
	bytes  []byte
	length int
}

func (s *bitString) reset() *bitString {
	s.bytes, s.length = s.bytes[:0], 0
	return s
}

func (s *bitString) put(c code) {
	used := s.length & 7
	window := uint32(c.value) << (32 - used - int(c.length))
	if used > 0 {
		s.bytes[len(s.bytes)-1] |= byte(window >> 24)
		window <<= 8
	}
	for s.length += int(c.length); 8*len(s.bytes) < s.length; window <<= 8 {
		s.bytes = append(s.bytes, byte(window>>24))
	}
}

func (s *bitString) putZeros(n int) {
	for s.length += n; 8*len(s.bytes) < s.length; {
		s.bytes = append(s.bytes, 0)
	}
}

func (s *bitString) putString(other *bitString) {
	for i, b := range other.bytes {
		n := min(8, other.length-8*i)
		s.put(code{uint16(b >> (8 - n)), uint8(n)})
	}
}

func (s *bitString) write(w recipe.Writer) {
	w.Number(int64(s.length))
	w.Raw(s.bytes)
}

// readBits reads a string of up to limit bits from an untrusted recipe.
func readBits(r *recipe.Reader, limit int) *bitString {
	s := new(bitString)
	var b [1]byte
	for left := r.Int(limit); left > 0 && r.Err() == nil; left -= 8 {
		r.Raw(b[:])
		n := min(8, left)
		s.put(code{uint16(b[0] >> (8 - n)), uint8(n)})
	}
	return s
}
