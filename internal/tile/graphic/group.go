package graphic

import (
	"context"
	"math/bits"
	"sync"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/spool"
)

// margin is the border of colour 0 above, left of and right of the pixels.
const margin = 4

// A planeGroup is the state of the model while it codes up to four channels.
type planeGroup struct {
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
	screens  screenModel
}

// groups keeps the tables, which are a few megabytes, from tile to tile.
var groups = sync.Pool{New: func() any { return &spool.Large[planeGroup](1)[0] }}

// The kinds of plane group.
const (
	oneColor = iota
	twoColors
	manyColors
)

func codeGroup(ctx context.Context, s *stream, t raster.Block, l *level) error {
	g := groups.Get().(*planeGroup)
	defer g.release()
	t = inCodingOrder(t)
	g.stream, g.level = s, l
	g.width, g.lanes, g.depth = t.Width, t.Channels(), t.Depth
	g.source = zeroed(g.source, t.Width)
	g.palette.reset()
	var first [3]color
	kind := 0
	if s.encoding() {
		kind = copy(first[:], firstColors(t, g.source)) - 1
	}
	if s.bits(flag(kind != oneColor), 1) == 1 {
		kind = twoColors + s.bits(kind-twoColors, 1)
	}
	if g.bilevelOnly = kind == twoColors; kind == manyColors {
		return g.codeManyColors(ctx, t)
	}
	for _, c := range first[:kind+1] {
		g.colors = append(g.colors, g.codeRawColor(c))
	}
	if kind == oneColor {
		g.fill(t)
		return nil
	}
	return g.codeRows(ctx, t)
}

func (g *planeGroup) release() {
	g.stream = nil
	groups.Put(g)
}

func (g *planeGroup) codeManyColors(ctx context.Context, t raster.Block) error {
	var m sampleMap
	if g.encoding() {
		m = chooseSampleMap(t)
	}
	if m = m.code(g.stream, t.Depth); m != nil {
		g.depth = m.depth()
	}
	if g.encoding() {
		if m != nil {
			t = m.toIndices(t)
		}
		packRow(g.source, t, 0)
	}
	g.id(g.codeRawColor(g.source[0]))
	err := g.codeRows(ctx, t)
	if m != nil && !g.encoding() {
		m.toSamples(t)
	}
	return err
}

func (g *planeGroup) codeRows(ctx context.Context, t raster.Block) error {
	g.reset(t.Height)
	for y := range t.Height {
		if err := ctx.Err(); err != nil {
			return err
		}
		start := (y+margin)*g.stride + margin
		if g.encoding() {
			packRow(g.source, t, y)
		}
		g.codeRow(y, start)
		if !g.encoding() {
			unpackRow(t, y, g.grid[start:][:g.width], g.grid[start-g.stride:], g.colors)
		}
	}
	return nil
}

func (g *planeGroup) codeRawColor(want color) (c color) {
	for lane := range g.lanes {
		c |= color(g.bits(int(want.lane(lane)), g.depth)) << (16 * lane)
	}
	return c
}

// fill gives every pixel colour 0.
func (g *planeGroup) fill(t raster.Block) {
	if g.encoding() {
		return
	}
	g.grid = zeroed(g.grid, t.Width)
	for y := range t.Height {
		unpackRow(t, y, g.grid, g.grid, g.colors)
	}
	if g.trace != nil {
		g.bill(0, t.Width*t.Height)
	}
}

func (g *planeGroup) reset(height int) {
	g.stride = g.width + 2*margin
	g.grid = zeroed(g.grid, g.stride*(height+margin))
	g.tableBits = min(max(bits.Len(uint(g.width*height)), 10), g.maxTableBits)
	g.runs.breaks, g.runs.history = 0, 0
	g.matches.reset(g)
	g.bilevel.columns, g.bilevel.leftAt = zeroed(g.bilevel.columns, g.stride), 0
	g.repeats.outcomes = zeroed(g.repeats.outcomes, g.width+2)
	if g.screen {
		g.screens.reset(g)
		return
	}
	buildLogistic()
	g.runs.reset(4, 14, variances{49000, 1000})
	if g.bilevelOnly {
		g.bilevel.reset(g.bilevelInputs, g.tableBits+2, variances{20000, 800})
	} else {
		g.repeats.reset(g)
		g.literals.reset(g)
	}
}

func (g *planeGroup) codeRow(y, start int) {
	g.x, g.at = 0, start
	g.runs.startRow()
	g.matches.startRow()
	for g.x < g.width {
		from := g.x
		broken := false
		if span := g.flatSpan(); span > 0 {
			length := g.codeRun(span)
			g.x, g.at = g.x+length, g.at+length
			broken = length < span
			if !broken {
				g.billFrom(from, y)
				continue
			}
		}
		g.codePixel(broken)
		g.x, g.at = g.x+1, g.at+1
		g.billFrom(from, y)
	}
	if g.bilevelOnly {
		g.bilevel.pushRow(g.grid[start:][:g.width])
	}
}

func (g *planeGroup) billFrom(x, y int) {
	if g.trace != nil {
		g.bill(y*g.width+x, g.x-x)
	}
}

// codePixel codes one pixel. If it broke a run, it differs from the one before.
func (g *planeGroup) codePixel(broken bool) {
	switch {
	case g.screen && g.bilevelOnly:
		g.countBilevel(broken)
	case g.screen:
		g.countColor(broken)
	case g.bilevelOnly:
		g.codeBilevel(broken)
	default:
		g.codeColor(broken)
	}
}

// wanted returns 1 if the pixel being encoded has that colour.
func (g *planeGroup) wanted(id uint32) int { return flag(g.source[g.x] == g.colors[id]) }
