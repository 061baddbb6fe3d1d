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
	tableBits           uint
	twoColors           bool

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

func codeBand(ctx context.Context, s *stream, t raster.Block, l *level) error {
	b := bands.Get().(*band)
	defer bands.Put(b)
	t = inCodingOrder(t)
	b.stream, b.level = s, l
	b.width, b.lanes, b.depth = t.Width, t.Channels(), t.Depth
	b.source = zeroed(b.source, t.Width)
	if b.codeHeader(t) == 1 {
		b.fill(t)
		return nil
	}
	b.reset(t.Height)
	for y := range t.Height {
		if err := ctx.Err(); err != nil {
			return err
		}
		start := (y+margin)*b.stride + margin
		if s.encoding() {
			packRow(b.source, t, y)
		}
		b.codeRow(y, start)
		if !s.encoding() {
			unpackRow(t, y, b.grid[start:][:b.width], b.colors)
		}
	}
	return nil
}

// codeHeader codes and returns the number of colours, with 3 for any more than
// two, and starts the palette.
func (b *band) codeHeader(t raster.Block) int {
	var first [3]color
	count := 0
	if b.encoding() {
		count = copy(first[:], firstColors(t, b.source))
	}
	if b.bits(flag(count > 1), 1) == 0 {
		count = 1
	} else {
		count = 2 + b.bits(count-2, 1)
	}
	b.twoColors = count == 2
	b.palette.reset()
	b.id(b.codeRawColor(first[0]))
	if b.twoColors {
		b.colors = append(b.colors, b.codeRawColor(first[1]))
	}
	return count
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
	b.tableBits = uint(min(max(bits.Len(uint(b.width*height)), 10), T[3]))
	b.runs.reset()
	b.matches.reset(b)
	if b.twoColors {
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
	if b.twoColors {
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
	if b.twoColors {
		b.codeBilevel(broken)
	} else {
		b.codeColor(broken)
	}
}

// wanted returns 1 if the pixel being encoded has that colour.
func (b *band) wanted(id uint32) int { return flag(b.source[b.x] == b.colors[id]) }

// magnitude is a logarithm with two steps an octave: 0, 1, 2, 3, 4, 4, 5, 5, 6...
func magnitude(v int32) int {
	if v < 4 {
		return int(v)
	}
	n := bits.Len32(uint32(v))
	return 2*n - 2 + int(v>>(uint(n-2)&31)&1)
}

func octave(v int32) int { return bits.Len32(uint32(v)) }

func abs(v int32) int32 { return max(v, -v) }
