package parts

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source"
)

// A Splitter takes what a Finder finds in a file, which may be a member of
// another. Offsets are from the start of File, and must only grow.
//
// A method that returns a fault has left its bytes as they are, and the finder may
// go on. Any other error ends the split.
type Splitter struct {
	File *io.SectionReader
	*writer

	base  int64  // of File in the outermost file
	depth int    // of bundles around File
	path  string // of File among the members
	// firstPage is the number that File's first page has, or will have.
	firstPage int
	// passed is why the first image that is only stored was.
	passed error
}

// run returns nil if the finder found an image.
func (s *Splitter) run(f Finder) error {
	s.firstPage, s.passed = s.pages, nil
	err := f.Find(s)
	s.SetLook(Look{})
	switch {
	case s.err != nil:
		return errStopped
	case err != nil && !isFault(err):
		return s.stop(err)
	case s.pages == s.firstPage:
		return cmp.Or(err, s.passed, s.full, source.ErrDeclined)
	case err != nil:
		s.Notice("the rest is only stored: %v", err)
	}
	return nil
}

func isFault(err error) bool {
	_, bad := fault.KindOf(err)
	return bad
}

// Notice tells the user of something that is kept but not modelled.
func (s *Splitter) Notice(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if s.path != "" {
		text = s.path + ": " + text
	}
	s.notice(text)
}

// Explain returns a fault if the file has no page, as the cause of that, and
// otherwise makes it a notice.
func (s *Splitter) Explain(cause error) error {
	if s.pages == s.firstPage {
		return cause
	}
	s.Notice("%v", cause)
	return nil
}

// Full reports whether a limit is reached, so that no more images are taken.
func (s *Splitter) Full() bool { return s.full != nil }

// Pass deals with the result of taking an image. After a fault the image keeps its
// number, is only stored, and Pass returns nil. Other errors are returned.
func (s *Splitter) Pass(offset, size int64, result error) error {
	if !isFault(result) {
		return result
	}
	if s.passed = cmp.Or(s.passed, result); s.full != nil {
		return nil // one notice covers all the rest
	}
	if err := s.countPart(); err != nil {
		return nil
	}
	s.note(storedNote, result.Error())
	return s.storedImage(s.images+1, result.Error(), io.NewSectionReader(s.File, offset, size))
}

func (s *Splitter) storedImage(number int, reason string, data io.Reader) error {
	s.images++
	if s.path != "" {
		reason = s.path + ": " + reason
	}
	return s.stop(s.listener.StoredImage(number, reason, data))
}

// Read returns size bytes from an offset, or a fault that names what is cut short.
func (s *Splitter) Read(offset int64, size int, what string) ([]byte, error) {
	if offset < 0 || int64(size) > s.File.Size()-offset {
		return nil, fault.Invalid("%s is cut short", what)
	}
	b := make([]byte, size)
	if n, err := s.File.ReadAt(b, offset); n < size {
		return nil, err
	}
	return b, nil
}

var errOverlap = fault.Unsupported("the image shares bytes with another, or is out of order")

// claim checks that a part may start at an offset.
func (s *Splitter) claim(offset int64) error {
	switch {
	case s.err != nil:
		return errStopped
	case offset < 0 || offset > s.File.Size():
		return fault.Invalid("the image lies past the end of the file")
	case s.base+offset < s.position:
		return errOverlap
	}
	return s.full
}

// errStopped stands in for writer.err, which may be a fault of the sink's that
// no finder should take for one of the file's.
var errStopped = errors.New("the split has stopped")
