package encode

import (
	"fmt"
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
)

// maxNotices keeps the report on a bundle of many odd members short.
const maxNotices = 100

// Notice implements source.Listener.
func (s *sink) Notice(text string) {
	switch {
	case len(s.notices) < maxNotices && !slices.Contains(s.notices, text):
		s.notices = append(s.notices, text)
	case len(s.notices) == maxNotices:
		s.notices = append(s.notices, "further notices are left out")
	}
}

// StoredImage implements source.Listener.
func (s *sink) StoredImage(number int, reason string, _ io.Reader) error {
	if s.settings.Strict {
		return fault.Unsupported("page %d cannot be read: %s", number, reason)
	}
	s.Notice(fmt.Sprintf("page %d is only stored: %s", number, reason))
	return nil
}

// Boundary implements source.Listener.
func (s *sink) Boundary() error {
	s.nextApart = true
	return nil
}

// Admit implements source.Listener.
func (s *sink) Admit(info raster.Info) error { return s.tally.Admit(info) }
