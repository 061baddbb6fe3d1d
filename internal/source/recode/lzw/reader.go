package lzw

import (
	"bufio"
	"io"

	"github.com/mdlz/mdlz/internal/fault"
)

// An entry is the string of its prefix followed by one byte.
type entry struct {
	prefix, length uint16
	first, last    byte
}

// A Reader decodes a stream. It reads no code before its bytes are asked for.
type Reader struct {
	codes   codeReader
	next    int
	table   [tableSize]entry
	spill   [tableSize]byte
	pending []byte
}

// Reset starts a stream.
func (r *Reader) Reset(stream *bufio.Reader, style Style) {
	r.codes = codeReader{style: style, in: stream}
	r.next, r.pending = firstCode, nil
	for b := range clearCode {
		r.table[b] = entry{length: 1, first: byte(b), last: byte(b)}
	}
}

func (r *Reader) Read(p []byte) (int, error) {
	n := copy(p, r.pending)
	r.pending = r.pending[n:]
	for n < len(p) {
		code, err := r.codes.read(r.codes.style.width(r.next))
		switch {
		case err != nil:
			return n, err
		case code == clearCode:
			r.next = firstCode
			continue
		case code == endCode:
			return n, io.EOF
		case code >= r.next:
			return n, fault.Invalid("LZW data has an undefined code")
		}
		r.grow(code)
		if length := int(r.table[code].length); length <= len(p)-n {
			r.spell(p[n:n+length], code)
			n += length
		} else {
			r.spell(r.spill[:length], code)
			r.pending = r.spill[copy(p[n:], r.spill[:length]):length]
			n = len(p)
		}
	}
	return n, nil
}

// grow completes the entry that the last code began, and begins another.
func (r *Reader) grow(code int) {
	e := r.table[code]
	if firstCode < r.next && r.next <= tableSize {
		r.table[r.next-1].last = e.first
	}
	if r.next < tableSize {
		r.table[r.next] = entry{prefix: uint16(code), length: e.length + 1, first: e.first}
	}
	r.next = min(r.next+1, maxNext)
}

func (r *Reader) spell(dst []byte, code int) {
	for i := len(dst) - 1; i >= 0; i-- {
		e := &r.table[code%tableSize]
		dst[i], code = e.last, int(e.prefix)
	}
}
