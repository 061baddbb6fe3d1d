package deflate

import (
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
)

// wordSize spare bytes follow a window's contents, so that a whole word can be
// loaded at any position.
const wordSize = 8

// A window holds the plain bytes around the piece being coded. Positions are
// indices into it.
type window struct {
	bytes   []byte
	size    int
	dropped int64 // bytes of the stream before position 0
	// src, while it is set, has bytes that are not in the window yet.
	src io.Reader
	err error
}

func (w *window) reset(src io.Reader) {
	*w = window{bytes: w.bytes, src: src}
	w.reserve(0)
}

// reserve makes room for n more bytes.
func (w *window) reserve(n int) {
	if need := w.size + n + wordSize; need > len(w.bytes) {
		w.bytes = append(make([]byte, 0, need+need/2), w.bytes[:w.size]...)[:need+need/2]
	}
}

// load reads until the window reaches end or the plain bytes run out.
func (w *window) load(end int) {
	for w.size < end && w.src != nil {
		room := max(end-w.size, bufferSize)
		w.reserve(room)
		n, err := w.src.Read(w.bytes[w.size:][:room])
		w.size += n
		if err != nil {
			w.src = nil
			if !errors.Is(err, io.EOF) {
				w.err = err
			}
		}
	}
}

// repeat appends a match, for which there must be room.
func (w *window) repeat(length, distance int) {
	from, end := w.size-distance, w.size+length
	for w.size < end {
		w.size += copy(w.bytes[w.size:end], w.bytes[from:w.size])
	}
}

// slide drops bytes that no match at pos can reach, when that is worth the
// copy, and returns how many. It is a multiple of ringSize.
func (w *window) slide(pos int) int {
	n := max(pos-maxDistance, 0) / ringSize * ringSize
	if n < w.size/2 {
		return 0
	}
	w.size = copy(w.bytes, w.bytes[n:w.size])
	w.dropped += int64(n)
	return n
}

func word(bytes []byte, pos int) uint64 { return binary.LittleEndian.Uint64(bytes[pos : pos+wordSize]) }

// commonLength counts the bytes, up to limit, that pos shares with an earlier position.
func commonLength(bytes []byte, pos, earlier, limit int) int {
	for n := 0; n < limit; n += wordSize {
		if diff := word(bytes, pos+n) ^ word(bytes, earlier+n); diff != 0 {
			return min(n+bits.TrailingZeros64(diff)/8, limit)
		}
	}
	return limit
}
