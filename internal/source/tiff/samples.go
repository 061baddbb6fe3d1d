package tiff

import (
	"fmt"
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
)

// smallSegment is the size up to which a segment takes less memory decoded than
// with a decoder of its own.
const smallSegment = 1 << 17

// An openSegment gives the rows of one of the segments that lie side by side in a page.
type openSegment struct {
	segment
	id segmentID
	// A large segment has a decoder, a small one all its plain bytes, and an absent one neither.
	decoder  decoder
	plain    []byte
	decoders decoders
}

// sendPage passes a page to the sink, one row of segments after another. number is
// the one that users know it by.
func (s *splitter) sendPage(n, number int) error {
	pg := s.pages[n]
	if err := s.sink.BeginPage(pg.info); err != nil {
		return err
	}
	across, blank := pg.across(), s.blankCell(pg)
	open, row := make([]openSegment, across*pg.planes()), make([]byte, pg.rowSize())
	s.rest.damaged = 0
	for down := range pg.down() {
		for i := range open {
			open[i].id = segmentID{n, (i/across*pg.down()+down)*across + i%across}
			if err := s.openSegment(pg, &open[i]); err != nil {
				return err
			}
		}
		if err := s.sendRows(pg, open, row, blank); err != nil {
			return err
		}
	}
	if s.rest.damaged > 0 {
		s.listener.Notice(fmt.Sprintf("page %d is damaged in %d of its strips or tiles, which are kept as they are", number, s.rest.damaged))
	}
	return nil
}

func (s *splitter) openSegment(pg *page, o *openSegment) error {
	o.segment, o.decoder, o.plain = pg.segment(o.id.index), nil, o.plain[:0]
	size, from := pg.plainSize(o.id.index), &s.decoders
	if pg.segments[o.id.index].absent() {
		return nil
	}
	if pg.method != uncompressed {
		if s.rest.inflatable -= size - int64(o.height)*((pg.sampleBits(o.segment, 0)+7)/8); s.rest.inflatable < 0 {
			return fault.Limit("TIFF tiles inflate to too much padding")
		}
	}
	if size > smallSegment && pg.across()*pg.planes() > 1 {
		from = &o.decoders
	}
	d, err := s.openShare(from, pg, o.id.index)
	if err != nil || size > smallSegment {
		o.decoder = d
		return endsEarly(err)
	}
	o.plain = slices.Grow(o.plain, int(size))[:size]
	if err := fill(d, o.plain); err != nil {
		return err
	}
	return s.finish(pg, o.id, d)
}

// openShare returns a decoder at the start of a page's part of a segment.
func (s *splitter) openShare(from *decoders, pg *page, index int) (decoder, error) {
	before := pg.plainSize(index) * int64(pg.sharer)
	if pg.method == uncompressed && before > 0 {
		return from.open(storedSegment{io.NewSectionReader(s.file, before, s.file.Size()-before), pg, index})
	}
	d, err := from.open(storedSegment{s.file, pg, index})
	if err == nil && before > 0 {
		_, err = io.CopyN(io.Discard, d, before)
	}
	return d, err
}

func (s *splitter) sendRows(pg *page, open []openSegment, buffer []byte, blank [][]uint16) error {
	var part [][]uint16
	for y := range open[0].rows {
		var rows [][]uint16
		var err error
		if y < open[0].height {
			if rows, err = s.sink.NextRow(); err != nil {
				return err
			}
		}
		for i := range open {
			o := &open[i]
			row, err := s.readRow(pg, o, y, buffer)
			if err != nil {
				return err
			} else if rows == nil {
				continue
			}
			if part = pg.crop(part, rows, o.segment); row == nil {
				repeatCell(part, blank[o.channel:])
				continue
			}
			pg.accumulate(row, &s.scratch)
			pg.unpack(part, row)
		}
	}
	return nil
}

// readRow returns nil for an absent segment.
func (s *splitter) readRow(pg *page, o *openSegment, y int, buffer []byte) ([]byte, error) {
	switch {
	case len(o.plain) > 0:
		return o.plain[y*len(buffer):][:len(buffer)], nil
	case o.decoder == nil:
		return nil, nil
	}
	if err := fill(o.decoder, buffer); err != nil || y < o.rows-1 {
		return buffer, err
	}
	return buffer, s.finish(pg, o.id, o.decoder)
}

// finish saves what a decoder has left, once the last page in its segment is read.
func (s *splitter) finish(pg *page, id segmentID, d decoder) error {
	if pg.sharer < pg.sharers-1 {
		return nil
	}
	start := s.saved.Size()
	err := d.finish(&s.rest)
	if id.page -= pg.sharer; s.saved.Size() > start {
		s.savedAt[id] = span{start, s.saved.Size() - start}
	}
	return err
}
