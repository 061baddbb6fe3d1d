package oncejpeg

import (
	"image"
	"math/bits"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/raster"
)

// A mode says what is done to the pixels of a luma block. The values are stored.
type mode uint8

const (
	rendered mode = iota // nothing
	tinted               // their chroma is corrected before it becomes colour
	replaced             // they are coded afresh
	modes
)

const (
	activityLevels = 10
	green          = 1
)

// A pixelCoder turns the planes into the tile's pixels.
type pixelCoder struct {
	entropy.Stream
	*picture
	tile raster.Block
	// modes is indexed as luma's blocks are. chroma, for a writer, has the values of
	// each pixel, indexed as luma's samples are.
	modes  []mode
	chroma [2][]uint8

	mode [2][modes][modes][modes - 1]arith.Bit

	tints   [2]errorRows
	differs [2][2][4][2]arith.Bit
	tint    [2][2][4]arith.Number

	misses errorRows
	fresh  [3][activityLevels][4]arith.Number
}

func (p *picture) newModes() []mode { return make([]mode, len(p.planes[0].samples)/blockSize) }

// errorRows has a number for each pixel of this row and the last, and zeros around them.
type errorRows struct{ this, last []int16 }

func (e *errorRows) advance(width int) {
	if e.this == nil {
		e.this, e.last = make([]int16, width+2), make([]int16, width+2)
	}
	e.this, e.last = e.last, e.this
	clear(e.this)
}

// code goes down the tile. A writer only reads the tile.
func (p *pixelCoder) code(spent func(pixels image.Rectangle)) {
	luma, row := &p.planes[0], make([][]uint16, len(p.planes))
	for c := range row {
		row[c] = make([]uint16, p.tile.Width)
	}
	var pending []image.Point
	for y := p.pixels.Min.Y; y < p.pixels.Max.Y; y++ {
		if y == p.pixels.Min.Y || y%side == 0 {
			pending = p.codeModes(y/side, pending[:0])
		}
		if p.Reading() {
			row = p.tile.Rows(row, y-p.pixels.Min.Y)
		}
		for c := range row {
			if p.Reading() || c > 0 && len(pending) > 0 {
				p.planes[c].upsample(row[c], image.Pt(p.pixels.Min.X, y))
			}
		}
		for _, e := range [...]*errorRows{&p.tints[0], &p.tints[1], &p.misses} {
			e.advance(p.tile.Width)
		}
		for m := tinted; m < modes; m++ {
			if m == replaced && p.Reading() {
				p.frame.Transform.Apply(row, depth)
			}
			for _, b := range pending {
				if p.modes[luma.blockIndex(b)] == m {
					p.codeRun(m, row, image.Rect(b.X*side, y, b.X*side+side, y+1).Intersect(p.pixels), spent)
				}
			}
		}
	}
}

// codeModes codes a row of blocks, and appends those that are not just rendered.
func (p *pixelCoder) codeModes(y int, pending []image.Point) []image.Point {
	luma := &p.planes[0]
	left, inner := rendered, luma.blocks.Inset(1)
	for x := luma.blocks.Min.X; x < luma.blocks.Max.X; x++ {
		b, above := image.Pt(x, y), rendered
		if y > luma.blocks.Min.Y {
			above = p.modes[luma.blockIndex(image.Pt(x, y-1))]
		}
		m := &p.modes[luma.blockIndex(b)]
		*m = mode(codeUnary(p.Stream, int(*m), p.mode[entropy.ToBit(b.In(inner))][left][above][:]))
		if left = *m; *m != rendered {
			pending = append(pending, b)
		}
	}
	return pending
}

func (p *pixelCoder) codeRun(m mode, row [][]uint16, run image.Rectangle, spent func(image.Rectangle)) {
	for at := range points(run) {
		if m == tinted {
			p.codeTint(row, at)
		} else {
			p.codeAfresh(at.Sub(p.pixels.Min))
		}
	}
	if spent != nil {
		spent(run)
	}
}

// codeTint corrects a pixel's chroma. It is mostly wrong at the tile's edges, where
// it was smoothed with samples that the tile does not have.
func (p *pixelCoder) codeTint(row [][]uint16, at image.Point) {
	x, other := at.X-p.pixels.Min.X, 0
	edge := entropy.ToBit(x == 0 || at.X == p.pixels.Max.X-1 || at.Y == p.pixels.Min.Y || at.Y == p.pixels.Max.Y-1)
	for c, values := range row[1:] {
		errors, e := &p.tints[c], 0
		if !p.Reading() {
			e = wrap(int(p.chroma[c][p.planes[0].index(at)]) - int(values[x]))
		}
		around := int(errors.this[x] + errors.last[x+1])
		direction, level := 1-2*entropy.ToBit(around < 0), min(abs(around), 3)
		if !p.Flag(e != 0, &p.differs[c][edge][level][other]) {
			continue
		}
		// Zero is ruled out, so positive errors move down by one.
		e *= direction
		e = int(p.Signed(int32(e-entropy.ToBit(e > 0)), &p.tint[c][edge][level]))
		e = wrap((wrap(e) + entropy.ToBit(e >= 0)) * direction)
		errors.this[x+1], values[x], other = int16(e), uint16(int(values[x])+e)&full, 1
	}
}

// codeAfresh codes a pixel against its neighbours. Green goes first, and its error
// is added to the other channels' predictions.
func (p *pixelCoder) codeAfresh(at image.Point) {
	m := &p.misses
	activity := 2*int(m.this[at.X]+m.last[at.X+1]) + int(m.last[at.X]+m.last[at.X+2])
	level, shared, missed := min(bits.Len(uint(activity)), activityLevels-1), 0, 0
	for i := range p.tile.Planes {
		samples := p.tile.Planes[channelOrder(i, p.tile.Channels())]
		sample := &samples[at.Y*p.tile.Stride+at.X]
		prediction := predict(samples, at, p.tile.Stride) + shared
		e := wrap(int(p.Signed(int32(wrap(int(*sample)-prediction)), &p.fresh[i][level][min(bits.Len(uint(missed)), 3)])))
		if p.Reading() {
			*sample = uint16(prediction+e) & full
		}
		if missed += abs(e); i == 0 {
			shared = e
		}
	}
	m.this[at.X+1] = int16(missed)
}

func channelOrder(i, channels int) int {
	if channels == 1 {
		return 0
	}
	return [...]int{green, 0, 2}[i]
}

// predict is the median edge detector of JPEG-LS.
func predict(samples []uint16, at image.Point, stride int) int {
	switch i := at.Y*stride + at.X; {
	case at.X > 0 && at.Y > 0:
		left, above := int(samples[i-1]), int(samples[i-stride])
		return min(max(left+above-int(samples[i-stride-1]), min(left, above)), max(left, above))
	case at.X > 0:
		return int(samples[i-1])
	case at.Y > 0:
		return int(samples[i-stride])
	}
	return 0
}
