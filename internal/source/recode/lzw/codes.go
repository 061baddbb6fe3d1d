// Package lzw decodes TIFF's LZW streams, and rebuilds them exactly from their
// plain bytes and a few corrections, as spec/source-tiff.md defines.
package lzw

import (
	"bufio"
	"cmp"
	"encoding/binary"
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

type codeReader struct {
	style  Style
	in     *bufio.Reader
	window []byte // of in's buffer
	bit    int    // the position in window
	before int64  // bytes discarded before window
}

// used returns how many bytes the codes so far touch.
func (r *codeReader) used() int64 { return r.before + int64(r.bit+7)/8 }

func (r *codeReader) read(width int) (int, error) {
	b := r.window[r.bit>>3:]
	if len(b) < 4 {
		var tail [4]byte
		if err := r.refill(width); err != nil {
			return 0, err
		}
		copy(tail[:], r.window)
		b = tail[:]
	}
	skip := r.bit & 7
	r.bit += width
	if r.style == Old {
		return int(binary.LittleEndian.Uint32(b) >> skip & (1<<(width&31) - 1)), nil
	}
	return int(uint64(binary.BigEndian.Uint32(b)<<skip) << (width & 31) >> 32), nil
}

// refill moves the window to the current byte. It fails if that leaves it
// fewer than width bits.
func (r *codeReader) refill(width int) (err error) {
	passed, _ := r.in.Discard(r.bit >> 3)
	r.before, r.bit = r.before+int64(passed), r.bit&7
	if r.window, err = r.in.Peek(r.in.Size()); r.bit+width <= 8*len(r.window) {
		return nil
	}
	return err
}

// peekSpare returns the bits left in the current byte.
func (r *codeReader) peekSpare() int {
	width := -r.bit & 7
	v, _ := r.read(width) // that byte has been read once
	r.bit -= width
	return v
}

type codeWriter struct {
	style Style
	out   *bufio.Writer
	held  uint64
	count int
}

func (w *codeWriter) write(code, width int) error {
	if w.style == Old {
		w.held |= uint64(code) << (w.count & 63)
	} else {
		w.held |= uint64(code) << ((64 - w.count - width) & 63)
	}
	if w.count += width; w.count < 48 {
		return nil
	}
	return w.flush()
}

// flush passes on the whole bytes that are held.
func (w *codeWriter) flush() error {
	b, whole := w.out.AvailableBuffer(), w.count&^7
	if w.style == Old {
		b, w.held = binary.LittleEndian.AppendUint64(b, w.held), w.held>>whole
	} else {
		b, w.held = binary.BigEndian.AppendUint64(b, w.held), w.held<<whole
	}
	w.count -= whole
	_, err := w.out.Write(b[:whole/8])
	return err
}

// spare returns how many bits are left in the current byte.
func (w *codeWriter) spare() int { return -w.count & 7 }

// finish completes the last byte with the given bits.
func (w *codeWriter) finish(spare int) error {
	return cmp.Or(w.write(spare, w.spare()), w.flush())
}
