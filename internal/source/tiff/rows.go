package tiff

import (
	"bytes"
	"slices"

	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// maxCachedSamples bounds the rows that a rowCache keeps.
const maxCachedSamples = 1 << 25

// A rowCache keeps the rows that segments side by side share, so that the pages are
// read downwards only.
type rowCache struct {
	pages     source.Pages
	page, top int
	held      []uint16
	row       [][]uint16
}

// get returns row y of a segment, as a row of the whole page.
func (c *rowCache) get(page int, l *layout, s segment, y int) ([][]uint16, error) {
	if l.across()*l.planes() == 1 || int64(l.info.Width)*int64(s.height) > int64(maxCachedSamples/l.info.CellSamples()) {
		return c.pages.Row(page, s.y+y)
	}
	if page != c.page || s.y != c.top {
		c.page, c.top, c.held = page, s.y, c.held[:0]
	}
	length := l.info.Width * l.info.CellSamples()
	if len(c.held) == y*length {
		rows, err := c.pages.Row(page, s.y+y)
		if err != nil {
			return nil, err
		}
		c.held = slices.Grow(c.held, (s.height-y)*length)
		for _, row := range rows {
			c.held = append(c.held, row...)
		}
	}
	c.row = c.row[:0]
	for channel, rest := 0, c.held[y*length:]; channel < l.info.Channels; channel++ {
		n := l.info.Width * l.info.Span(channel)
		c.row, rest = append(c.row, rest[:n]), rest[n:]
	}
	return c.row, nil
}

// A segmentMaker makes the plain bytes of one segment after another.
type segmentMaker struct {
	rowReader
	cache   rowCache
	layout  *layout
	segment segment
	// The segment has the samples of the pages from page to lastPage.
	page, lastPage int
	// keeping says that its rows are kept for the next tile.
	deep, keeping bool
	// paddings has a series for each of those pages, if the segment is padded.
	paddings [][]byte
	padder   *padder
	guesses  recipe.GuessReader

	y           int
	part        [][]uint16
	scratch     []byte
	tile, stale []byte // this tile and the one before, without the predictor
}

// open starts a segment, and reads its padding corrections from r.
func (m *segmentMaker) open(p piece, more int, l *layout, r *recipe.Reader) {
	if m.tile, m.stale = m.stale[:0], m.tile; p.page != m.page || p.op == opDeepSegment {
		m.stale = m.stale[:0]
	}
	m.layout, m.segment, m.page, m.lastPage, m.deep = l, l.segment(p.index), p.page, p.page+more, p.op == opDeepSegment
	m.keeping, m.paddings = !m.deep && l.keepsTile(), nil
	for room := maxExtra; l.padded(m.segment) && len(m.paddings) <= more && r.Err() == nil; {
		series := r.Text(room)
		m.paddings, room = append(m.paddings, series), room-len(series)
	}
	m.beginPage()
}

func (m *segmentMaker) beginPage() {
	m.y, m.padder = 0, nil
	m.begin(m.segment.rows, m.layout.rowSize(), m.makePlainRow)
	if len(m.paddings) > 0 {
		m.padder = newPadder(m.layout, m.segment, m.stale)
		m.guesses = recipe.GuessReader{Reader: recipe.NewReader(bytes.NewReader(m.paddings[0]))}
		m.paddings = m.paddings[1:]
	}
}

func (m *segmentMaker) Read(p []byte) (int, error) {
	if m.rowsLeft == 0 && len(m.pending) == 0 && m.page < m.lastPage {
		m.page++
		m.beginPage()
	}
	return m.rowReader.Read(p)
}

func (m *segmentMaker) pageRow() ([][]uint16, error) {
	if m.deep { // the next segment starts on another page
		return m.cache.pages.Row(m.page, m.segment.y+m.y)
	}
	return m.cache.get(m.page, m.layout, m.segment, m.y)
}

func (m *segmentMaker) makePlainRow(row []byte) error {
	l := m.layout
	if m.y < m.segment.height {
		rows, err := m.pageRow()
		if err != nil {
			return err
		}
		m.part = l.crop(m.part, rows, m.segment)
		l.pack(row, m.part)
	}
	if m.padder != nil {
		if m.padder.restore(&m.guesses, row, m.y); m.guesses.Err() != nil {
			return m.guesses.Err()
		}
	}
	if m.y++; m.keeping {
		m.tile = append(m.tile, row...)
	}
	l.difference(row, &m.scratch)
	return nil
}
