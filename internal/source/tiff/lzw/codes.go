// Package lzw decodes TIFF's LZW streams, and rebuilds them exactly from their
// plain bytes and a few corrections, as spec/source-tiff.md defines.
package lzw

import (
	"bufio"
	"math/bits"
)

const (
	clearCode = 256
	endCode   = 257
	firstCode = 258
	tableSize = 4096
	maxWidth  = 12
	// maxNext is where counting stops in a stream that leaves its table full.
	maxNext = 2*tableSize - 1
)

// A Style is a way of packing codes into bytes.
type Style bool

// The styles.
const (
	Standard Style = false // high bits first, widening a code early
	Old      Style = true  // low bits first, as written before TIFF 6
)

// StyleOf tells the style of a stream from its opening clear code.
func StyleOf(first, second byte) Style { return first == 0 && second&1 != 0 }

// width returns the bits in a code, given the encoder's next free entry.
func (s Style) width(next int) int {
	if s == Old {
		next--
	}
	return min(bits.Len(uint(next)), maxWidth)
}

// A bitQueue holds the bits between whole bytes and codes.
type bitQueue struct {
	style Style
	held  uint32
	count int
}

func (q *bitQueue) push(v, width int) {
	if q.style == Old {
		q.held |= uint32(v) << q.count
	} else {
		q.held = q.held<<width | uint32(v)
	}
	q.count += width
}

func (q *bitQueue) pop(width int) int {
	q.count -= width
	if q.style == Old {
		v := q.held & (1<<width - 1)
		q.held >>= width
		return int(v)
	}
	return int(q.held >> q.count & (1<<width - 1))
}

type codeReader struct {
	bitQueue
	in   *bufio.Reader
	used int64
}

func (r *codeReader) read(width int) (int, error) {
	for r.count < width {
		b, err := r.in.ReadByte()
		if err != nil {
			return 0, err
		}
		r.push(int(b), 8)
		r.used++
	}
	return r.pop(width), nil
}

type codeWriter struct {
	bitQueue
	out *bufio.Writer
}

func (w *codeWriter) write(code, width int) (err error) {
	for w.push(code, width); w.count >= 8; {
		err = w.out.WriteByte(byte(w.pop(8)))
	}
	return err
}

// spare returns the bits left in the current byte.
func (w *codeWriter) spare() int { return -w.count & 7 }
