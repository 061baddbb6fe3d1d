package tiff

import (
	"io"

	"github.com/mdlz/mdlz/internal/fault"
)

// refuseCorrupt decodes the pictures of a file that has several, so that corrupt
// data costs one of them its pages and not all. The sink cannot take a page back.
func (s *splitter) refuseCorrupt() error {
	images := 0
	for _, m := range s.found {
		if !m.preview && m.refusal == nil {
			images++
		}
	}
	rest := &remainder{Writer: io.Discard, inflatable: s.rest.inflatable}
	for i := 0; i < len(s.found) && images > 1; i++ {
		m := &s.found[i]
		for _, pg := range m.pages {
			if pg.method == uncompressed || pg.method > deflated || pg.sharer > 0 {
				continue // these cannot fail
			}
			if err := s.listener.Admit(pg.info); err != nil {
				return err
			}
			err := s.tryPage(pg, rest)
			if fault.IsInvalid(err) {
				m.pages, m.refusal = nil, err
				s.refuse(err)
				break
			} else if err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *splitter) tryPage(pg *page, rest *remainder) error {
	for i, at := range pg.segments {
		if at.absent() {
			continue
		}
		d, err := s.decoders.open(storedSegment{s.file, pg, i})
		if err != nil {
			return err
		}
		if _, err := io.CopyN(io.Discard, d, pg.plainSize(i)*int64(pg.sharers)); err != nil {
			return endsEarly(err)
		}
		if err := d.finish(rest); err != nil {
			return err
		}
	}
	return nil
}
