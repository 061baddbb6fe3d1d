// Package recipe reads and writes the fields that recipes are made of, as
// spec/source-recipes.md defines them. Writers and readers keep their first
// error, so that a format checks once for many fields.
package recipe

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"

	"github.com/mdlz/mdlz/internal/fault"
)

// A Writer writes a recipe. Flush reports its first error.
type Writer struct {
	*bufio.Writer
}

// NewWriter returns a Writer that writes to w.
func NewWriter(w io.Writer) Writer { return Writer{bufio.NewWriter(w)} }

// Number writes a value that is not negative.
func (w Writer) Number(v int64) {
	w.Raw(binary.AppendUvarint(w.AvailableBuffer(), uint64(v)))
}

// Signed writes a value whose magnitude is below 1<<62.
func (w Writer) Signed(v int64) { w.Number(v<<1 ^ v>>63) }

// Raw writes bytes whose length the reader knows.
func (w Writer) Raw(b []byte) { _, _ = w.Write(b) }

// Text writes bytes after their length.
func (w Writer) Text(b []byte) {
	w.Number(int64(len(b)))
	w.Raw(b)
}

// A Reader reads an untrusted recipe. After an error it returns zeros.
type Reader struct {
	in  *bufio.Reader
	err error
}

// NewReader returns a Reader that reads from r.
func NewReader(r io.Reader) *Reader { return &Reader{in: bufio.NewReader(r)} }

// Err returns the first error.
func (r *Reader) Err() error { return r.err }

// Reject records that the recipe breaks a rule, and returns the first error.
func (r *Reader) Reject(reason string) error {
	r.fail(fault.Invalid("recipe %s", reason))
	return r.err
}

func (r *Reader) fail(err error) {
	if r.err != nil {
		return
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = fault.Invalid("recipe ends early")
	}
	r.err = err
}

// Number reads a value from 0 to limit.
func (r *Reader) Number(limit int64) int64 {
	var v int64
	for shift := 0; shift < 63 && r.err == nil; shift += 7 {
		b, err := r.in.ReadByte()
		r.fail(err)
		v |= int64(b&0x7f) << shift
		if b < 0x80 && v <= limit && r.err == nil {
			return v
		}
		if b < 0x80 {
			break
		}
	}
	_ = r.Reject("has a number out of range")
	return 0
}

// Int is Number for a limit that fits an int.
func (r *Reader) Int(limit int) int { return int(r.Number(int64(limit))) }

// Signed reads a value written by Writer.Signed.
func (r *Reader) Signed() int64 {
	v := r.Number(math.MaxInt64)
	return v>>1 ^ -(v & 1)
}

// Rest returns the unread part of the recipe, for fields defined elsewhere.
func (r *Reader) Rest() *bufio.Reader { return r.in }

// Raw fills b.
func (r *Reader) Raw(b []byte) {
	if r.err == nil {
		_, err := io.ReadFull(r.in, b)
		r.fail(err)
	}
}

// Text reads up to limit bytes after their length. It allocates only as the
// bytes arrive.
func (r *Reader) Text(limit int) []byte {
	const step = 1 << 16
	var text []byte
	for left := r.Int(limit); left > 0 && r.err == nil; left -= step {
		start := len(text)
		text = append(text, make([]byte, min(left, step))...)
		r.Raw(text[start:])
	}
	return text
}

// Copy passes the next n bytes to w. An error from w is kept like any other.
func (r *Reader) Copy(w io.Writer, n int64) {
	for n > 0 && r.err == nil {
		part, err := r.in.Peek(int(min(n, int64(r.in.Size()))))
		r.fail(err)
		_, err = w.Write(part)
		r.fail(err)
		_, _ = r.in.Discard(len(part))
		n -= int64(len(part))
	}
}

// CopyRest passes the rest of the recipe to w.
func (r *Reader) CopyRest(w io.Writer) {
	if r.err == nil {
		_, err := r.in.WriteTo(w)
		r.fail(err)
	}
}
