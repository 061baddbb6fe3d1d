package deflate

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/mdlz/mdlz/internal/fault"
)

const bufferSize = 32 << 10

// A bitReader reads bits from the low end of each byte. Past the end of its
// input it reads zeros, and check then fails.
type bitReader struct {
	src     io.Reader
	err     error
	held    uint64
	count   uint // bits in held
	unread  []byte
	fetched int64 // bytes taken from src
	made    uint  // zero bits made up past the end
	buffer  []byte
}

func (r *bitReader) reset(src io.Reader) {
	if r.buffer == nil {
		r.buffer = make([]byte, bufferSize)
	}
	*r = bitReader{src: src, buffer: r.buffer}
}

// fill makes at least 56 bits ready.
func (r *bitReader) fill() {
	if len(r.unread) < 8 {
		r.fillSlowly()
		return
	}
	r.held |= binary.LittleEndian.Uint64(r.unread) << (r.count & 63)
	r.unread = r.unread[(63-r.count)>>3:]
	r.count |= 56
}

func (r *bitReader) fillSlowly() {
	for ; r.count < 56; r.count += 8 {
		if len(r.unread) == 0 && r.err == nil {
			var n int
			n, r.err = io.ReadAtLeast(r.src, r.buffer, 1)
			r.unread = r.buffer[:n]
			r.fetched += int64(n)
		}
		if len(r.unread) == 0 {
			r.made += 8
			continue
		}
		r.held |= uint64(r.unread[0]) << r.count
		r.unread = r.unread[1:]
	}
}

// take returns n bits that fill has made ready.
func (r *bitReader) take(n uint) int {
	v := r.held & (1<<(n&63) - 1)
	r.held >>= n & 63
	r.count -= n
	return int(v)
}

// read returns up to 16 bits.
func (r *bitReader) read(n uint) int {
	if r.count < n {
		r.fill()
	}
	return r.take(n)
}

// align returns the bits up to the next byte boundary.
func (r *bitReader) align() uint32 { return uint32(r.take(r.count % 8)) }

func (r *bitReader) check() error {
	switch {
	case r.count >= r.made:
		return nil
	case errors.Is(r.err, io.EOF):
		return fault.Invalid("deflate stream is cut short")
	}
	return r.err
}

// consumed returns how many whole bytes have been read.
func (r *bitReader) consumed() int64 {
	return r.fetched - int64(len(r.unread)) - int64(r.count-r.made)/8
}

// A bitWriter is the counterpart of a bitReader. Whole bytes collect in out.
type bitWriter struct {
	out   []byte
	held  uint64
	count uint
}

// write adds the n bits of v. n is at most 32, and v has no others.
func (w *bitWriter) write(v uint32, n uint) {
	w.held |= uint64(v) << (w.count & 63)
	if w.count += n; w.count >= 32 {
		w.out = binary.LittleEndian.AppendUint32(w.out, uint32(w.held))
		w.held >>= 32
		w.count -= 32
	}
}

// align fills the current byte from the low bits of padding.
func (w *bitWriter) align(padding uint32) {
	n := -w.count % 8
	w.write(padding&(1<<n-1), n)
	for ; w.count > 0; w.count -= 8 {
		w.out = append(w.out, byte(w.held))
		w.held >>= 8
	}
}
