package reference

import "image"

// The pixels of once-jpeg.md.

const (
	tintedMode = 1 + iota
	replacedMode
)

// pixelCorrections is what the rows of pixels share. Its maps are by place in the frame.
type pixelCorrections struct {
	*onceJPEG
	out     Page
	modes   [2][3][3][2]counts
	changes [3][2][4][2]counts
	change  [3][2][4]number
	fresh   [3][10][4]number

	mode   map[image.Point]int64 // by block
	tint   map[[2]int64][3]int64
	missed map[[2]int64]int64
}

func (j *onceJPEG) decodePixels(out Page) {
	p := &pixelCorrections{onceJPEG: j, out: out, mode: map[image.Point]int64{}, tint: map[[2]int64][3]int64{}, missed: map[[2]int64]int64{}}
	for y := j.top; y < j.bottom; y++ {
		if y == j.top || y%8 == 0 {
			p.decodeModes(int(y / 8))
		}
		for x := j.left; x < j.right; x++ {
			p.render(x, y)
		}
		for x := j.left; x < j.right; x++ {
			if p.modeAt(x, y) == replacedMode {
				p.replace(x, y)
			}
		}
	}
}

func (p *pixelCorrections) decodeModes(y int) {
	_, blocks := p.shown(0)
	for x := blocks.Min.X; x < blocks.Max.X; x++ {
		inner := image.Pt(x-1, y-1).In(blocks) && image.Pt(x+1, y+1).In(blocks)
		p.mode[image.Pt(x, y)] = p.unary(p.modes[one(inner)][p.mode[image.Pt(x-1, y)]][p.mode[image.Pt(x, y-1)]][:])
	}
}

func (p *pixelCorrections) modeAt(x, y int64) int64 { return p.mode[image.Pt(int(x/8), int(y/8))] }

func (p *pixelCorrections) sample(channel int, x, y int64) *uint16 {
	return &p.out.row(channel, y-p.top)[x-p.left]
}

// render takes a pixel through upsampling, tints and colour.
func (p *pixelCorrections) render(x, y int64) {
	var values []int64
	for c, parameters := range p.components {
		values = append(values, upsample(p.samples[c], p.components[0].h/parameters.h, p.components[0].v/parameters.v, x, y, p.repeats))
	}
	if len(values) == 3 {
		if p.modeAt(x, y) == tintedMode {
			p.tint[[2]int64{x, y}] = p.decodeTint(x, y)
		}
		for c, tint := range p.tint[[2]int64{x, y}] {
			values[c] = (values[c] + tint) & 255
		}
		values = fromYCbCr(values)
	}
	for c, v := range values {
		*p.sample(c, x, y) = uint16(v)
	}
}

func (p *pixelCorrections) decodeTint(x, y int64) (tint [3]int64) {
	edge := one(x == p.left || x == p.right-1 || y == p.top || y == p.bottom-1)
	other := 0
	for c := 1; c <= 2; c++ {
		around := p.tint[[2]int64{x - 1, y}][c] + p.tint[[2]int64{x, y - 1}][c]
		level := min(abs(around), 3)
		if p.flag(&p.changes[c][edge][level][other]) {
			e := p.change[c][edge][level].signed(p.corrections)
			tint[c], other = wrapByte(timesSign(e+one(e >= 0), around)), 1
		}
	}
	return tint
}

func (p *pixelCorrections) replace(x, y int64) {
	near := func(dx, dy int64) int64 { return p.missed[[2]int64{x + dx, y + dy}] }
	level := min(bitLen(2*(near(-1, 0)+near(0, -1))+near(-1, -1)+near(1, -1)), 9)
	order := []int{0}
	if len(p.components) == 3 {
		order = []int{1, 0, 2}
	}
	var missed, shared int64
	for i, channel := range order {
		e := wrapByte(p.fresh[i][level][min(bitLen(missed), 3)].signed(p.corrections))
		*p.sample(channel, x, y) = uint16((p.prediction(channel, x, y) + shared + e) & 255)
		missed += abs(e)
		if i == 0 {
			shared = e
		}
	}
	p.missed[[2]int64{x, y}] = missed
}

func (p *pixelCorrections) prediction(channel int, x, y int64) int64 {
	at := func(dx, dy int64) int64 { return int64(*p.sample(channel, x+dx, y+dy)) }
	switch {
	case x == p.left && y == p.top:
		return 0
	case y == p.top:
		return at(-1, 0)
	case x == p.left:
		return at(0, -1)
	}
	a, b := at(-1, 0), at(0, -1)
	return clamp(a+b-at(-1, -1), min(a, b), max(a, b))
}
