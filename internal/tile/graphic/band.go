package graphic

import (
	"context"
	"math/bits"
	"sync"

	"github.com/mdlz/mdlz/internal/raster"
)

// margin is the border of colour 0 above, left of and right of the pixels.
const margin = 4

// A band is the state of the model while it codes up to four channels.
type band struct {
	*stream
	*level
	palette
	width, lanes, depth int
	tableBits           int
	bilevelOnly         bool

	// grid holds the colour number of each pixel, inside its margin.
	grid   []uint32
	stride int
	x, at  int     // the current pixel's column, and its place in grid
	source []color // the row being encoded

	runs     runModel
	matches  matchModel
	bilevel  bilevelModel
	repeats  repeatModel
	literals literalModel
}

// bands keeps the tables, which are a few megabytes, from tile to tile.
var bands = sync.Pool{New: func() any { return new(band) }}

// The kinds of band.
const (
	oneColor = iota
	twoColors
	manyColors
)

func codeBand(ctx context.Context, s *stream, t raster.Block, l *level) error {
	b := bands.Get().(*band)
	defer b.release()
	t = inCodingOrder(t)
	b.stream, b.level = s, l
	b.width, b.lanes, b.depth = t.Width, t.Channels(), t.Depth
	b.source = zeroed(b.source, t.Width)
	b.palette.reset()
	var first [3]color
	kind := 0
	if s.encoding() {
		kind = copy(first[:], firstColors(t, b.source)) - 1
	}
	if s.bits(flag(kind != oneColor), 1) == 1 {
		kind = twoColors + s.bits(kind-twoColors, 1)
	}
	if b.bilevelOnly = kind == twoColors; kind == manyColors {
		return b.codeManyColors(ctx, t)
	}
	for _, c := range first[:kind+1] {
		b.colors = append(b.colors, b.codeRawColor(c))
	}
	if kind == oneColor {
		b.fill(t)
		return nil
	}
	return b.codeRows(ctx, t)
}

func (b *band) release() {
	b.stream, b.ids = nil, nil
	bands.Put(b)
}

func (b *band) codeManyColors(ctx context.Context, t raster.Block) error {
	var m sampleMap
	if b.encoding() {
		m = chooseSampleMap(t)
	}
	if m = m.code(b.stream, t.Depth); m != nil {
		b.depth = m.depth()
	}
	if b.encoding() {
		if m != nil {
			t = m.toIndices(t)
		}
		packRow(b.source, t, 0)
	}
	b.id(b.codeRawColor(b.source[0]))
	err := b.codeRows(ctx, t)
	if m != nil && !b.encoding() {
		m.toSamples(t)
	}
	return err
}

func (b *band) codeRows(ctx context.Context, t raster.Block) error {
	b.reset(t.Height)
	for y := range t.Height {
		if err := ctx.Err(); err != nil {
			return err
		}
		start := (y+margin)*b.stride + margin
		if b.encoding() {
			packRow(b.source, t, y)
		}
		b.codeRow(y, start)
		if !b.encoding() {
			unpackRow(t, y, b.grid[start:][:b.width], b.colors)
		}
	}
	return nil
}

func (b *band) codeRawColor(want color) (c color) {
	for lane := range b.lanes {
		c |= color(b.bits(int(want.lane(lane)), b.depth)) << (16 * lane)
	}
	return c
}

// fill gives every pixel colour 0.
func (b *band) fill(t raster.Block) {
	if b.encoding() {
		return
	}
	b.grid = zeroed(b.grid, t.Width)
	for y := range t.Height {
		unpackRow(t, y, b.grid, b.colors)
	}
	if b.trace != nil {
		b.bill(0, t.Width*t.Height)
	}
}

func (b *band) reset(height int) {
	b.stride = b.width + 2*margin
	b.grid = zeroed(b.grid, b.stride*(height+margin))
	b.tableBits = min(max(bits.Len(uint(b.width*height)), 10), b.maxTableBits)
	b.runs.reset()
	b.matches.reset(b)
	if b.bilevelOnly {
		b.bilevel.reset(b)
	} else {
		b.repeats.reset(b)
		b.literals.reset(b)
	}
}

func (b *band) codeRow(y, start int) {
	b.x, b.at = 0, start
	b.runs.startRow()
	b.matches.startRow()
	for b.x < b.width {
		from := b.x
		broken := false
		if span := b.flatSpan(); span > 0 {
			length := b.codeRun(span)
			b.x, b.at = b.x+length, b.at+length
			broken = length < span
			if !broken {
				b.billFrom(from, y)
				continue
			}
		}
		b.codePixel(broken)
		b.x, b.at = b.x+1, b.at+1
		b.billFrom(from, y)
	}
	if b.bilevelOnly {
		b.bilevel.pushRow(b.grid[start:][:b.width])
	}
}

func (b *band) billFrom(x, y int) {
	if b.trace != nil {
		b.bill(y*b.width+x, b.x-x)
	}
}

// codePixel codes one pixel. If it broke a run, it differs from the one before.
func (b *band) codePixel(broken bool) {
	b.matches.predict(b)
	if b.bilevelOnly {
		b.codeBilevel(broken)
	} else {
		b.codeColor(broken)
	}
}

// wanted returns 1 if the pixel being encoded has that colour.
func (b *band) wanted(id uint32) int { return flag(b.source[b.x] == b.colors[id]) }
