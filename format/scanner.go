package format

import (
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
)

const (
	windowSize = 16 << 10
	// glanceSize is enough for the fields that start any tile or recovery chunk.
	glanceSize = 256
	// A chunk over suspectSize that is found in damage is most likely chance.
	suspectSize = 16 << 20
)

// A Scanner walks the chunks that follow a file's signature. After damage it
// finds the next sound chunk.
type Scanner struct {
	// MaxLength is the longest payload to accept.
	MaxLength int64
	// Skim leaves tile and recovery chunks unchecked, and returns only their
	// first 256 bytes.
	Skim bool

	file     *io.SectionReader
	next     int64
	window   []byte
	windowAt int64
	wasted   int64 // bytes read for checksums that failed
}

// NewScanner returns a Scanner at the first chunk of file.
func NewScanner(file *io.SectionReader) *Scanner {
	return &Scanner{MaxLength: maxPayload, file: file, next: int64(len(Signature))}
}

// Next returns the next chunk and its payload, which is valid until the next
// call. A run of bytes that are no sound chunk comes as one of kind Damaged.
// At the end of the file the error is io.EOF.
func (s *Scanner) Next() (Chunk, []byte, error) {
	start := s.next
	for s.next < s.file.Size() {
		c, framed, err := s.frame(s.next)
		if err != nil {
			return Chunk{}, nil, err
		}
		if !framed || s.next > start && c.Size > suspectSize && !s.followed(c) {
			s.next++
			continue
		}
		payload, sound, err := s.payload(c)
		switch {
		case err != nil:
			return Chunk{}, nil, err
		case !sound:
			s.pass(c)
		case s.next > start:
			return Chunk{Offset: start, Size: s.next - start}, nil, nil
		default:
			s.next += c.Size
			return c, payload, nil
		}
	}
	if s.next > start {
		return Chunk{Offset: start, Size: s.next - start}, nil, nil
	}
	return Chunk{}, nil, io.EOF
}

// pass moves on from a chunk that failed its checksum. If its length leads to
// another chunk it is believed, since the payload may itself be an mdlz file.
// Otherwise bytes may be missing, and the search goes on inside it, unless
// that has been done so often that it would take quadratic time.
func (s *Scanner) pass(c Chunk) {
	s.wasted += c.Size
	if s.followed(c) || s.wasted > 4*s.file.Size() {
		s.next += c.Size
	} else {
		s.next++
	}
}

// followed reports whether another chunk, or the end of the file, comes after c.
func (s *Scanner) followed(c Chunk) bool {
	_, framed, _ := s.frame(c.Offset + c.Size)
	return framed || c.Offset+c.Size == s.file.Size()
}

// frame reports whether a chunk that fits in the file seems to start at offset.
func (s *Scanner) frame(offset int64) (Chunk, bool, error) {
	b, err := s.view(offset, min(maxFrameSize, s.file.Size()-offset))
	if err != nil {
		return Chunk{}, false, err
	}
	c, ok := parseFrame(b, offset)
	return c, ok && offset+c.Size <= s.file.Size(), nil
}

func (s *Scanner) payload(c Chunk) (payload []byte, sound bool, err error) {
	if c.Length > s.MaxLength {
		return nil, false, fault.Limit("a chunk of %d bytes exceeds the limit of %d", c.Length, s.MaxLength)
	}
	if s.Skim && (c.Kind == Tile || c.Kind == Recovery) {
		payload, err = s.view(c.Offset+c.frameSize(), min(c.Length, glanceSize))
		return payload, true, err
	}
	whole, err := s.view(c.Offset, c.Size)
	if err != nil {
		return nil, false, err
	}
	return whole[c.frameSize():][:c.Length], intact(whole), nil
}

// view returns bytes of the file through a window, to spare small reads.
func (s *Scanner) view(offset, size int64) ([]byte, error) {
	if offset < s.windowAt || offset+size > s.windowAt+int64(len(s.window)) {
		n := int(min(max(size, windowSize), s.file.Size()-offset))
		s.window, s.windowAt = slices.Grow(s.window[:0], n)[:n], offset
		if err := readFull(s.file, s.window, offset); err != nil {
			s.window = nil
			return nil, err
		}
	}
	return s.window[offset-s.windowAt:][:size], nil
}
