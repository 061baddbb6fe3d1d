package parts

import (
	"cmp"
	"errors"
	"io"
	"strconv"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/spool"
)

// leastMember is the size below which a page's chunks cost more than a model saves.
const leastMember = 256

// Member takes a file of a bundle as it would be taken alone. If that fails the
// member stays bytes, with a notice. The finder should stop on any error.
func (s *Splitter) Member(name string, e Extent) error {
	if listed, err := s.List(name, e.Size); !listed || e.Size < leastMember || s.full != nil {
		return err
	}
	inner := &Splitter{File: io.NewSectionReader(s.File, e.Offset, e.Size), writer: s.writer, base: s.base + e.Offset, depth: s.depth + 1, path: name}
	if s.path != "" {
		inner.path = s.path + "/" + name
	}
	if s.pages > 0 && e.Offset <= s.File.Size() {
		s.keepBytes(inner.base) // so that the note's name follows the header's closely
	}
	s.Apart()
	taker, cause := inner.offer(e.Size > s.File.Size()-e.Offset)
	if s.err != nil {
		return errStopped
	}
	if taker != "" && s.depth == 0 {
		s.note(formatNote, taker)
	}
	if cause != nil && !errors.Is(cause, s.full) {
		inner.Notice("only stored: %v", cause)
		s.passed = cmp.Or(s.passed, fault.Unsupported("%s: %v", name, cause))
	}
	return nil
}

// List names a member that is not to be modelled, and reports whether the limit on
// parts left room for it. Only the outermost bundle's members are listed.
func (s *Splitter) List(name string, size int64) (bool, error) {
	if s.countPart() != nil {
		return false, s.stop(nil)
	}
	if s.depth == 0 {
		s.note(memberNote, strconv.FormatInt(size, 10)+" "+name)
	}
	return true, s.stop(nil)
}

// Apart says that the next image is unrelated to those before.
func (s *Splitter) Apart() { s.newMember = true }

// offer returns the name of the format that took the file, or why none did.
func (s *Splitter) offer(cutShort bool) (taker string, cause error) {
	if cutShort {
		return "", fault.Invalid("the member is cut short")
	}
	head, err := spool.Head(s.File, source.SniffSize)
	if err != nil {
		return "", s.stop(err)
	}
	for _, d := range s.catalog.Claiming(head) {
		switch own, isParts := d.Format.(*format); {
		case !isParts:
			err = s.nest(d, Nested{Extents: []Extent{{0, s.File.Size()}}})
		case own.finder.Bundle && s.depth >= MaxNesting:
			if !d.Fallback {
				return "", fault.Unsupported("bundles nest more than %d deep", MaxNesting)
			}
			continue
		default:
			err = s.run(own.finder)
		}
		if err == nil && d.Fallback && cause != nil {
			s.Notice("%v", cause)
		}
		if err == nil || s.err != nil {
			return d.Name, nil
		}
		if cause == nil && !errors.Is(err, source.ErrDeclined) {
			cause = err
		}
	}
	return "", cause
}

// Claimant returns the title of a format of images that the file claims to be, if any.
func (s *Splitter) Claimant() (string, error) {
	head, err := spool.Head(s.File, source.SniffSize)
	for _, d := range s.catalog.Claiming(head) {
		if own, isParts := d.Format.(*format); !isParts || !own.finder.Bundle {
			return d.Title, err
		}
	}
	return "", err
}
