// Package packbits decodes PackBits streams, and rebuilds them exactly from their
// plain bytes and a few corrections, as spec/source-tiff.md defines.
package packbits

import (
	"bufio"
	"errors"
	"io"

	"github.com/mdlz/mdlz/internal/source/recipe"
)

// A header is the first byte of a packet.
type header byte

const noOp header = 128

const maxPacket = 128

func literal(length int) header { return header(length - 1) }
func run(length int) header     { return header(257 - length) }

// length returns how many plain bytes a packet stands for.
func (h header) length() int {
	switch {
	case h < noOp:
		return int(h) + 1
	case h > noOp:
		return 257 - int(h)
	default:
		return 0
	}
}

// payload returns the bytes that follow the header, given those it stands for.
func (h header) payload(plain []byte) []byte {
	if h > noOp {
		return plain[:1]
	}
	return plain
}

// A Reader decodes a stream. It reads no byte before it is asked for.
type Reader struct {
	in     *bufio.Reader
	left   int
	isRun  bool
	repeat byte
}

// Reset starts a stream.
func (r *Reader) Reset(stream *bufio.Reader) { *r = Reader{in: stream} }

func (r *Reader) Read(p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		part := p[n:][:min(r.left, len(p)-n)]
		done := len(part)
		switch {
		case r.left == 0:
			err = r.startPacket()
		case r.isRun:
			for i := range part {
				part[i] = r.repeat
			}
		default:
			done, err = r.in.Read(part)
		}
		n, r.left = n+done, r.left-done
	}
	return n, err
}

func (r *Reader) startPacket() error {
	b, err := r.in.ReadByte()
	if r.isRun = header(b) > noOp; r.isRun {
		r.repeat, err = r.in.ReadByte()
	}
	if err == nil {
		r.left = header(b).length()
	}
	return err
}

// Analyze writes the corrections that rebuild the start of stream from plain,
// the bytes it decodes to. It returns how many bytes of stream they rebuild.
func (m *Model) Analyze(w recipe.Writer, stream, plain *bufio.Reader, rowSize int) (int64, error) {
	guesses := recipe.GuessWriter{Writer: w}
	defer guesses.End()
	var used int64
	err := m.run(plain, rowSize, func(guess header) (header, error) {
		b, err := stream.ReadByte()
		guesses.Check(int(guess), int(b))
		return header(b), err
	}, func(payload []byte) (int, error) {
		used += int64(1 + len(payload))
		return stream.Discard(len(payload))
	})
	return used, err
}

// Rebuild writes what Analyze covered of a stream. The streams of one model
// must be rebuilt in the order they were analysed.
func (m *Model) Rebuild(stream *bufio.Writer, r *recipe.Reader, plain *bufio.Reader, rowSize int) error {
	guesses := recipe.GuessReader{Reader: r}
	return m.run(plain, rowSize, func(h header) (header, error) {
		if !guesses.Hit() {
			h = header(r.Int(0xff))
		}
		return h, stream.WriteByte(byte(h))
	}, stream.Write)
}

// run calls settle with each guess for the true header, then emit with the
// packet's other bytes, until the packets cover plain.
func (m *Model) run(plain *bufio.Reader, rowSize int, settle func(header) (header, error), emit func([]byte) (int, error)) error {
	for column := 0; ; {
		window, err := plain.Peek(lookahead)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if len(window) == 0 {
			return nil
		}
		guess := m.rule.guess(window, rowSize-column)
		h, err := settle(guess)
		if err != nil {
			return err
		}
		if h != guess {
			m.learn(h, window, rowSize-column)
		}
		length := min(h.length(), len(window))
		if _, err := emit(h.payload(window[:length])); err != nil {
			return err
		}
		_, _ = plain.Discard(length)
		column = (column + length) % rowSize
	}
}
