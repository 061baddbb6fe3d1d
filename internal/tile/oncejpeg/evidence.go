package oncejpeg

import (
	"image"
	"slices"
	"sync"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
)

// A colour is a pixel's red, green and blue, or three times its grey.
type colour [3]int32

// fromColour is JFIF's matrix, whose rows give Y, Cb and Cr.
var fromColour = [3][3]float32{{0.299, 0.587, 0.114}, {-0.168736, -0.331264, 0.5}, {0.5, -0.418688, -0.081312}}

func colourAt(t *raster.Block, at image.Point) colour {
	i := at.Y*t.Stride + at.X
	if len(t.Planes) == 1 {
		v := int32(t.Planes[0][i])
		return colour{v, v, v}
	}
	return colour{int32(t.Planes[0][i]), int32(t.Planes[1][i]), int32(t.Planes[2][i])}
}

func (c colour) clipped() bool {
	return uint32(c[0]-1) >= full-1 || uint32(c[1]-1) >= full-1 || uint32(c[2]-1) >= full-1
}

// components undoes the colour transform. Rounding moved each channel by at most a
// half, and so each component by less, so this is exact unless the pixel is clipped.
func (c colour) components() (y, cb, cr int32) {
	const half = 1<<15 - 1
	return (19595*c[0] + 38470*c[1] + 7471*c[2] + half) >> 16,
		(half-11059*c[0]-21709*c[1]+32768*c[2])>>16 + centre,
		(half+32768*c[0]-27439*c[1]-5329*c[2])>>16 + centre
}

// lumaRange returns the lumas that give the colour with that chroma. If there are
// none, low is above high.
func (c colour) lumaRange(cb, cr int32) (low, high int32) {
	red, green, blue := cosine.ChromaTerms(cb-centre, cr-centre)
	low, high = 0, full
	for i, term := range [...]int32{red, green, blue} {
		if c[i] > 0 {
			low = max(low, c[i]-term)
		}
		if c[i] < full {
			high = min(high, c[i]-term)
		}
	}
	return low, high
}

// A state says what a pixel tells of its components.
type state uint8

const (
	exact   state = iota
	clipped       // a channel is at the end of its range, and may have been beyond
	foreign       // no JPEG gives its colour
	unknown       // it is outside the tile, or will be replaced
)

func (c colour) read() (y, cb, cr int32, s state) {
	if y, cb, cr = c.components(); c.clipped() {
		return y, cb, cr, clipped
	}
	if red, green, blue := cosine.ChromaTerms(cb-centre, cr-centre); c != (colour{y + red, y + green, y + blue}) {
		return y, cb, cr, foreign
	}
	return y, cb, cr, exact
}

// margin is how far evidence reaches beyond the tile: a cell, and what shrinking reads.
const margin = 2*side + 2

// evidence is what the pixels in and around a tile say of each component: a value,
// centred on zero, and its variance, which is zero for an exact pixel.
type evidence struct {
	tile          raster.Block
	stride        int
	states        []state
	values, doubt [3][]float32
	excess        belief
}

// index takes a place in the tile.
func (e *evidence) index(at image.Point) int { return (at.Y+margin)*e.stride + at.X + margin }

// unknownDoubt is the variance of a pixel of which only a neighbour is known.
const unknownDoubt = 100

// spareEvidence saves the page faults of about 15 MB a tile.
var spareEvidence = sync.Pool{New: func() any { return new(evidence) }}

func newEvidence(t raster.Block) *evidence {
	e := spareEvidence.Get().(*evidence)
	e.tile, e.stride, e.excess = t, t.Width+2*margin, firstExcess
	size := e.stride * (t.Height + 2*margin)
	e.states = slices.Grow(e.states[:0], size)[:size]
	for c := range t.Channels() {
		e.values[c], e.doubt[c] = slices.Grow(e.values[c][:0], size)[:size], slices.Grow(e.doubt[c][:0], size)[:size]
		clear(e.doubt[c])
	}
	for y := range t.Height {
		e.readRow(y)
	}
	for y := -margin; y < t.Height+margin; y++ {
		for x := -margin; x < t.Width+margin; x++ {
			if x == 0 && 0 <= y && y < t.Height {
				x = t.Width
			}
			i, nearest := e.index(image.Pt(x, y)), e.index(image.Pt(min(max(x, 0), t.Width-1), min(max(y, 0), t.Height-1)))
			e.copyPixel(i, nearest)
			e.forget(i, unknown)
		}
	}
	return e
}

func (e *evidence) release() {
	e.tile = raster.Block{}
	spareEvidence.Put(e)
}

func (e *evidence) readRow(y int) {
	last := colour{-1}
	for at, i := image.Pt(0, y), e.index(image.Pt(0, y)); at.X < e.tile.Width; at.X, i = at.X+1, i+1 {
		pixel := colourAt(&e.tile, at)
		luma, cb, cr, s := pixel.read()
		if e.states[i], e.values[0][i] = s, float32(luma-centre); len(e.tile.Planes) > 1 {
			e.values[1][i], e.values[2][i] = float32(cb-centre), float32(cr-centre)
		}
		switch {
		case s == exact:
		case s == foreign:
			e.forget(i, s)
		case pixel == last:
			e.copyPixel(i, i-1)
		default:
			for c := range e.tile.Planes {
				e.weigh(c, at, nil)
			}
		}
		last = pixel
	}
}

func (e *evidence) copyPixel(to, from int) {
	for c := range e.tile.Planes {
		e.values[c][to], e.doubt[c][to] = e.values[c][from], e.doubt[c][from]
	}
}

func (e *evidence) forget(i int, s state) {
	e.states[i] = s
	for c := range e.tile.Channels() {
		e.doubt[c][i] = unknownDoubt
	}
}

// A shrinker takes one axis of a component from the pixels back to its samples.
type shrinker struct {
	scale, first int
	taps         []float32
}

// newShrinker inverts smoothing exactly, but for its rounding. The two pixels between
// samples a and b are (3a + b) / 4 and (a + 3b) / 4, so each such pair gives both.
func newShrinker(scale int, repeats bool) shrinker {
	switch {
	case scale == 1:
		return shrinker{1, 0, []float32{1}}
	case repeats:
		return shrinker{2, 0, []float32{0.5, 0.5}}
	}
	return shrinker{2, -1, []float32{-0.25, 0.75, 0.75, -0.25}}
}

// At the tile's edges only the inner pair is known.
var firstTaps, lastTaps = []float32{0, 0, 1.5, -0.5}, []float32{-0.5, 1.5, 0, 0}

func (f shrinker) tapsAt(pixel, length int) []float32 {
	if f.first < 0 && (pixel == 0 || pixel == -1) {
		return firstTaps
	} else if f.first < 0 && (pixel == length-2 || pixel == length-1) {
		return lastTaps
	}
	return f.taps
}

// gather returns the samples of the block whose first pixel is at a place in the
// tile, with their variances, and the sum of those.
func (e *evidence) gather(values, doubt *patch, c int, at image.Point, across, down shrinker) (total float32) {
	if across.scale == 1 && down.scale == 1 {
		for y := range side {
			i := e.index(at) + y*e.stride
			copy(values[y*side:][:side], e.values[c][i:])
			copy(doubt[y*side:][:side], e.doubt[c][i:])
		}
	} else {
		var narrow, narrowDoubt [2*side + 2][side]float32
		rows := (side-1)*down.scale + len(down.taps)
		for x := range side {
			taps := across.tapsAt(at.X+x*across.scale, e.tile.Width)
			for y, i := 0, e.index(at)+down.first*e.stride+x*across.scale+across.first; y < rows; y, i = y+1, i+e.stride {
				var value, variance float32
				for n, tap := range taps {
					value, variance = value+tap*e.values[c][i+n], variance+tap*tap*e.doubt[c][i+n]
				}
				narrow[y][x], narrowDoubt[y][x] = value, variance
			}
		}
		*values, *doubt = patch{}, patch{}
		for y := range side {
			for n, tap := range down.tapsAt(at.Y+y*down.scale, e.tile.Height) {
				for x := range side {
					values[y*side+x] += tap * narrow[y*down.scale+n][x]
					doubt[y*side+x] += tap * tap * narrowDoubt[y*down.scale+n][x]
				}
			}
		}
	}
	for _, v := range doubt {
		total += v
	}
	return total
}
