package pnm

import (
	"bufio"
	"errors"
	"io"
	"math"

	"github.com/mdlz/mdlz/internal/fault"
)

// maxText bounds a header, and the text between two plain samples.
const maxText = 1 << 24

// A scanner reads a file's text and keeps what it has passed over.
type scanner struct {
	in   *bufio.Reader
	left int64 // bytes of the file not yet read
	text []byte
	err  error
}

// end is what peek returns at the end of the file, and after an error.
const end = -1

func (s *scanner) peek() int {
	if s.left == 0 || s.err != nil {
		return end
	}
	b, err := s.in.Peek(1)
	if err != nil {
		s.err = err
		return end
	}
	return int(b[0])
}

func (s *scanner) next() int {
	c := s.peek()
	if c == end {
		return end
	}
	_, _ = s.in.Discard(1)
	s.left--
	s.text = append(s.text, byte(c))
	if len(s.text) > maxText {
		s.err = fault.Unsupported("PNM has more than %d bytes of header or comment", maxText)
	}
	return c
}

func (s *scanner) read(row []byte) error {
	s.left -= int64(len(row))
	_, err := io.ReadFull(s.in, row)
	return err
}

// invalid reports bad syntax, unless an earlier error is its cause.
func (s *scanner) invalid(format string, args ...any) error {
	if s.err != nil {
		return s.err
	}
	return fault.Invalid(format, args...)
}

// skipComment stops before the end of the line.
func (s *scanner) skipComment() {
	for c := s.peek(); c != end && c != '\n' && c != '\r'; c = s.peek() {
		s.next()
	}
}

// skipSpace passes over white space and comments.
func (s *scanner) skipSpace() {
	for {
		switch c := s.peek(); {
		case c == '#':
			s.skipComment()
		case isSpace(c):
			s.next()
		default:
			return
		}
	}
}

// number reads up to maxDigits digits after any space. It returns -1 if there
// are none or the value is above limit.
func (s *scanner) number(limit, maxDigits int) int {
	s.skipSpace()
	v, digits := int64(0), 0
	for c := s.peek(); '0' <= c && c <= '9' && digits < maxDigits && v <= math.MaxInt32; c = s.peek() {
		v = 10*v + int64(s.next()-'0')
		digits++
	}
	if digits == 0 || v > int64(limit) {
		return -1
	}
	return int(v)
}

func (s *scanner) word() string {
	s.skipSpace()
	start := len(s.text)
	for c := s.peek(); c != end && !isSpace(c); c = s.peek() {
		s.next()
	}
	return string(s.text[start:])
}

// line returns the rest of the line, with its line feed.
func (s *scanner) line() string {
	start := len(s.text)
	for c := s.next(); c != end && c != '\n'; {
		c = s.next()
	}
	return string(s.text[start:])
}

func isSpace(c int) bool { return c == ' ' || '\t' <= c && c <= '\r' }

func isFault(err error) bool {
	var f *fault.Error
	return errors.As(err, &f)
}
