package tiff

import (
	"bytes"
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// maxHeldSamples bounds the rows that a band keeps.
const maxHeldSamples = 1 << 25

// A band keeps the rows that segments side by side share, so that the pages are
// read downwards only.
type band struct {
	pages     source.Pages
	page, top int
	held      []uint16
	row       [][]uint16
}

// get returns row y of a segment, as a row of the whole page.
func (b *band) get(page int, l *layout, s segment, y int) ([][]uint16, error) {
	width, channels := l.info.Width, l.info.Channels
	if l.across()*l.planes() == 1 || int64(width)*int64(s.height) > int64(maxHeldSamples/channels) {
		return b.pages.Row(page, s.y+y)
	}
	if page != b.page || s.y != b.top {
		b.page, b.top, b.held = page, s.y, b.held[:0]
	}
	if len(b.held) == y*width*channels {
		rows, err := b.pages.Row(page, s.y+y)
		if err != nil {
			return nil, err
		}
		b.held = slices.Grow(b.held, (s.height-y)*width*channels)
		for _, row := range rows {
			b.held = append(b.held, row...)
		}
	}
	b.row = b.row[:0]
	for c := range channels {
		b.row = append(b.row, b.held[(y*channels+c)*width:][:width])
	}
	return b.row, nil
}

// A segmentReader makes the plain bytes of one segment after another.
type segmentReader struct {
	band    band
	page    int
	layout  *layout
	segment segment
	padder  *padder
	guesses recipe.GuessReader

	y            int
	part         [][]uint16
	row, pending []byte
	tile, stale  []byte // this tile and the one before, without the predictor
}

// open starts a segment, and reads its padding corrections from r.
func (s *segmentReader) open(page int, l *layout, index int, r *recipe.Reader) {
	s.tile, s.stale = s.stale[:0], s.tile
	stale := s.stale
	if page != s.page || int64(len(stale)) != l.plainSize(index) {
		stale = nil
	}
	s.page, s.layout, s.segment, s.padder = page, l, l.segment(index), nil
	s.y, s.pending, s.row = 0, nil, slices.Grow(s.row[:0], l.rowSize())[:l.rowSize()]
	if l.padded(s.segment) {
		s.padder = newPadder(l, s.segment, stale)
		s.guesses = recipe.GuessReader{Reader: recipe.NewReader(bytes.NewReader(r.Text(maxExtra)))}
	}
}

func (s *segmentReader) Read(p []byte) (int, error) {
	if len(s.pending) == 0 {
		if s.y == s.segment.rows {
			return 0, io.EOF
		}
		if err := s.makeRow(); err != nil {
			return 0, err
		}
		s.y, s.pending = s.y+1, s.row
	}
	n := copy(p, s.pending)
	s.pending = s.pending[n:]
	return n, nil
}

func (s *segmentReader) makeRow() error {
	l := s.layout
	if s.y < s.segment.height {
		rows, err := s.band.get(s.page, l, s.segment, s.y)
		if err != nil {
			return err
		}
		s.part = l.crop(s.part, rows, s.segment)
		raster.Pack(s.row, s.part, l.info.Depth, l.order)
		l.flipSigns(s.row, s.segment)
	}
	if s.padder != nil {
		if s.padder.restore(&s.guesses, s.row, s.y); s.guesses.Err() != nil {
			return s.guesses.Err()
		}
	}
	if l.keepsTile() {
		s.tile = append(s.tile, s.row...)
	}
	l.difference(s.row)
	return nil
}
