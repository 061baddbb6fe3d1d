// Package embedded finds the JPEG files inside a file of any kind, by their signature.
package embedded

import (
	"bytes"
	"io"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source/jpeg"
	"github.com/mdlz/mdlz/internal/source/parts"
	codes "github.com/mdlz/mdlz/internal/source/recode/jpeg"
)

// PDF finds the streams that a PDF file holds under its DCTDecode filter alone.
var PDF = parts.Finder{
	Name: "pdf", Title: "PDF", Extensions: []string{"pdf"}, Bundle: true,
	Sniff: isPDF, Find: find,
}

// Finder searches any other file.
var Finder = parts.Finder{
	Name: "embedded", Title: "files with JPEG inside", Bundle: true, Fallback: true,
	Sniff: func(head []byte) bool { return !isPDF(head) }, Find: find,
}

func isPDF(head []byte) bool { return bytes.HasPrefix(head, []byte("%PDF-")) }

const (
	// leastJPEG is the size below which a page costs more than it saves.
	leastJPEG  = 2000
	bufferSize = 1 << 18
)

// A meter counts what is read in vain, since a false start may be followed to the
// end of the file, and there may be many.
type meter struct {
	io.ReaderAt
	read int64
}

func (m *meter) ReadAt(b []byte, offset int64) (int, error) {
	n, err := m.ReaderAt.ReadAt(b, offset)
	m.read += int64(n)
	return n, err
}

func find(s *parts.Splitter) error {
	size := s.File.Size()
	if size < leastJPEG {
		return nil
	}
	m := &meter{ReaderAt: s.File}
	file, first := io.NewSectionReader(m, 0, size), true
	signatures := scanner{file: s.File, buffer: make([]byte, 0, min(size, bufferSize))}
	for offset := int64(0); !s.Full(); offset++ {
		var err error
		if offset, err = signatures.next(offset); err != nil || offset < 0 {
			return err
		}
		if m.read > 8*size+1<<24 {
			return s.Explain(fault.Unsupported("the search for JPEG files ended at byte %d, after too many false starts", offset))
		}
		before := m.read
		length := jpeg.Length(file, offset)
		if length == 0 {
			continue
		}
		if m.read = before; length >= leastJPEG {
			if first {
				if err := markPreviews(s); err != nil {
					return err
				}
			}
			s.Apart()
			first, err = false, s.Nested(parts.Nested{Source: jpeg.ID, Extents: []parts.Extent{{Offset: offset, Size: length}}})
			if err := s.Pass(offset, length, err); err != nil {
				return err
			}
		}
		offset += length - 1
	}
	return nil
}

// markPreviews sees to it that the thumbnail of an image which is not modelled does
// not pass for that image.
func markPreviews(s *parts.Splitter) error {
	title, err := s.Claimant()
	if title == "" || err != nil {
		return err
	}
	s.SetLook(parts.Look{Preview: true})
	return s.Pass(0, s.File.Size(), fault.Unsupported("of this %s file only the JPEG files inside are modelled", title))
}

// A scanner finds signatures.
type scanner struct {
	file   *io.SectionReader
	buffer []byte
	start  int64 // of the buffer
}

// next returns the first from an offset on, or −1.
func (s *scanner) next(offset int64) (int64, error) {
	// Other bytes hold the signature by chance, but seldom before a segment's marker.
	const length, leastMarker = len(codes.Signature) + 1, 0xc0
	for s.file.Size()-offset >= leastJPEG {
		if offset+int64(length) > s.start+int64(len(s.buffer)) {
			s.start, s.buffer = offset, s.buffer[:min(int64(cap(s.buffer)), s.file.Size()-offset)]
			if n, err := s.file.ReadAt(s.buffer, offset); n < len(s.buffer) {
				return -1, err
			}
		}
		rest := s.buffer[offset-s.start:]
		switch at := bytes.Index(rest[:len(rest)-1], []byte(codes.Signature)); {
		case at < 0:
			offset += int64(len(rest) - length + 1)
		case rest[at+length-1] < leastMarker:
			offset += int64(at + 1)
		default:
			return offset + int64(at), nil
		}
	}
	return -1, nil
}
