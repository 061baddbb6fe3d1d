package ccitt

import (
	"cmp"
	"io"

	"github.com/mdlz/mdlz/internal/source/recipe"
)

// flushSize is how many bytes are gathered before they are written.
const flushSize = 1 << 12

type rebuilder struct {
	*Model
	guesses recipe.GuessReader
	stream  io.Writer
	out     bitString
	written int64 // bits before those of out
}

// Rebuild writes what Analyze covered of a stream, from its packed rows and an
// untrusted recipe. The streams of one model must be rebuilt in the order they
// were analysed.
func (m *Model) Rebuild(stream io.Writer, r *recipe.Reader, plain io.Reader, width, rows int) error {
	m.beginStream(width)
	b := rebuilder{Model: m, guesses: recipe.GuessReader{Reader: r}, stream: stream}
	packed := make([]byte, (width+7)/8)
	for range rows {
		if _, err := io.ReadFull(plain, packed); err != nil {
			return err
		}
		m.advance()
		m.row.scan(packed)
		if err := b.writeRow(); err != nil {
			return err
		}
	}
	if !b.guesses.Hit() {
		m.ending = readBits(r, maxEnding)
	}
	b.out.putString(m.ending)
	_, err := stream.Write(b.out.bytes)
	return cmp.Or(r.Err(), err)
}

func (b *rebuilder) at() int64 { return b.written + int64(b.out.length) }

func (b *rebuilder) writeRow() error {
	r := b.guesses.Reader
	if !b.guesses.Hit() {
		flags := r.Int(4*maxAlignment + 3)
		b.lead = leadStyle{flags&1 != 0, flags&2 != 0, flags / 4, r.Int(maxPeriod), r.Int(maxLeast)}
		b.out.putString(readBits(r, maxLiteral))
	}
	b.putLead(&b.out, b.lead, b.at())
	twoDimensional := b.beginRow(b.at())
	for p := rowStart; p.a0 < b.row.width; {
		if err := cmp.Or(r.Err(), b.flush()); err != nil {
			return err
		}
		if !b.guesses.Hit() {
			correction := modeSet(r.Int(int(literalStep)))
			if correction == literalStep {
				b.out.putString(readBits(r, maxLiteral))
				back := r.Int(2*(b.row.width-p.x()) + 1)
				p = pen{b.row.width - back/2, back % 2}
				continue
			}
			b.avoided = correction
		}
		p = b.putStep(&b.out, p, twoDimensional, b.avoided)
	}
	return r.Err()
}

// flush writes the whole bytes of out, once there are enough.
func (b *rebuilder) flush() error {
	whole := b.out.length / 8
	if whole < flushSize {
		return nil
	}
	_, err := b.stream.Write(b.out.bytes[:whole])
	b.out = bitString{append(b.out.bytes[:0], b.out.bytes[whole:]...), b.out.length % 8}
	b.written += 8 * int64(whole)
	return err
}
