package tiff

import (
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
)

const (
	// smallSegment is the size up to which a segment takes less memory decoded
	// than with a decoder of its own.
	smallSegment = 1 << 17
	// maxBand bounds the memory for the segments that one row of a page crosses.
	maxBand = 1 << 30
)

// A lane reads the rows of one of the segments that lie side by side in a page.
type lane struct {
	segment
	index   int
	decoder *decoder // for a large segment
	plain   []byte   // all of a small one
}

// sendSamples passes a page to the sink, one band of segments after another.
func (s *splitter) sendSamples(pg *page) error {
	across, count := pg.across(), pg.across()*pg.planes()
	if int64(count)*min(pg.plainSize(0), smallSegment) > maxBand {
		return fault.Limit("TIFF has too many tiles side by side: %d", count)
	}
	if err := s.sink.BeginPage(pg.info); err != nil {
		return err
	}
	lanes, row := make([]lane, count), make([]byte, pg.rowSize())
	for band := range pg.down() {
		for i := range lanes {
			lanes[i].index = (i/across*pg.down()+band)*across + i%across
			if err := s.openLane(pg, &lanes[i]); err != nil {
				return err
			}
		}
		if err := s.sendBand(pg, lanes, row); err != nil {
			return err
		}
	}
	return nil
}

func (s *splitter) openLane(pg *page, l *lane) error {
	l.segment, l.plain = pg.segment(l.index), l.plain[:0]
	size := pg.plainSize(l.index)
	if pg.method != uncompressed {
		if s.inflatable -= size - int64(l.height)*((pg.sampleBits(l.segment, 0)+7)/8); s.inflatable < 0 {
			return fault.Limit("TIFF tiles inflate to too much padding")
		}
	}
	if size > smallSegment {
		if l.decoder == nil {
			l.decoder = new(decoder)
		}
		return l.decoder.open(s.file, pg, l.index)
	}
	l.plain = slices.Grow(l.plain, int(size))[:size]
	if err := s.decoder.open(s.file, pg, l.index); err != nil {
		return err
	}
	if err := s.decoder.fill(l.plain); err != nil {
		return err
	}
	return s.finish(pg, l.index, &s.decoder)
}

func (s *splitter) sendBand(pg *page, lanes []lane, row []byte) error {
	var part [][]uint16
	for y := range lanes[0].rows {
		var rows [][]uint16
		var err error
		if y < lanes[0].height {
			if rows, err = s.sink.NextRow(); err != nil {
				return err
			}
		}
		for i := range lanes {
			l := &lanes[i]
			if err := s.readRow(pg, l, y, row); err != nil {
				return err
			}
			if rows != nil {
				pg.accumulate(row)
				pg.flipSigns(row, l.segment)
				part = pg.crop(part, rows, l.segment)
				raster.Unpack(part, row, pg.info.Depth, pg.order)
			}
		}
	}
	return nil
}

func (s *splitter) readRow(pg *page, l *lane, y int, row []byte) error {
	if len(l.plain) > 0 {
		copy(row, l.plain[y*len(row):])
		return nil
	}
	if err := l.decoder.fill(row); err != nil || y < l.rows-1 {
		return err
	}
	return s.finish(pg, l.index, l.decoder)
}

// finish checks the end of a Deflate stream, and notes whether it has surplus.
// The other methods can stop anywhere, and leave the rest of their bytes unread.
func (s *splitter) finish(pg *page, index int, d *decoder) error {
	if pg.method != deflated {
		return nil
	}
	n, err := d.surplus(io.Discard, min(s.inflatable, maxExtra))
	if s.inflatable -= n; n > 0 {
		s.hasSurplus[segmentID{pg, index}] = true
	}
	return err
}
