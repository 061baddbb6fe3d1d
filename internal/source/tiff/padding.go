package tiff

import (
	"bytes"

	"github.com/mdlz/mdlz/internal/source/recipe"
)

// A filler is what a writer put in the part of a row that is outside the page.
// The values are stored.
type filler int

const (
	zeros     filler = iota
	staleTile        // left in a buffer by the tile before
	rowAbove
	lastPixel
	verbatim
)

// maxStaleTile is the size of the largest tile that is kept for the next.
const maxStaleTile = 1 << 24

// keepsTile reports whether staleTile can refer to the page's segments.
func (l *layout) keepsTile() bool {
	return l.tileWidth > 0 && l.plainSize(0) <= maxStaleTile && l.padded(l.segment(l.count()-1))
}

// A padder saves or restores the padding of one segment, row by row. It works
// on rows without the predictor.
type padder struct {
	*layout
	segment
	stale        []byte // the tile before, or none
	above, trial []byte
	guess        filler
}

func newPadder(l *layout, s segment, stale []byte) *padder {
	return &padder{layout: l, segment: s, stale: stale, above: make([]byte, l.rowSize())}
}

// fill overwrites the padding of row y. It takes verbatim bytes from r.
func (p *padder) fill(row []byte, y int, f filler, r *recipe.Reader) {
	bits := p.sampleBits(p.segment, y)
	start, mask := int(bits/8), byte(0xff>>(bits%8))
	samples := row[start] &^ mask
	clear(row[start:])
	switch {
	case f == staleTile && len(p.stale) > 0:
		whole := int((bits + 7) / 8)
		copy(row[whole:], p.stale[y*len(row)+whole:])
	case f == rowAbove:
		copy(row[start:], p.above[start:])
	case f == lastPixel && start > 0 && p.pixelBits()%8 == 0:
		for i, step := start, p.pixelBits()/8; i < len(row); i++ {
			row[i] = row[i-step]
		}
	case f == verbatim:
		r.Raw(row[start:])
	}
	row[start] = samples | row[start]&mask
}

func (p *padder) fits(row []byte, y int, f filler) bool {
	p.trial = append(p.trial[:0], row...)
	p.fill(p.trial, y, f, nil)
	return bytes.Equal(p.trial, row)
}

func (p *padder) save(g *recipe.GuessWriter, row []byte, y int) {
	defer copy(p.above, row)
	bits := p.sampleBits(p.segment, y)
	if bits == 8*int64(len(row)) {
		return
	}
	if p.fits(row, y, p.guess) {
		g.Hit()
		return
	}
	f := zeros
	for f < verbatim && !p.fits(row, y, f) {
		f++
	}
	g.Check(int(p.guess), int(f))
	if f != verbatim {
		p.guess = f
		return
	}
	g.Raw([]byte{row[bits/8] & (0xff >> (bits % 8))})
	g.Raw(row[bits/8+1:])
}

func (p *padder) restore(g *recipe.GuessReader, row []byte, y int) {
	defer copy(p.above, row)
	if p.sampleBits(p.segment, y) == 8*int64(len(row)) {
		return
	}
	f := p.guess
	if !g.Hit() {
		f = filler(g.Int(int(verbatim)))
	}
	if f != verbatim {
		p.guess = f
	}
	p.fill(row, y, f, g.Reader)
}
