package oncejpeg

import (
	"image"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
)

const (
	side      = cosine.Side
	blockSize = cosine.BlockSize
	depth     = 8
	full      = 1<<depth - 1
	centre    = 1 << (depth - 1)
)

// suits reports whether a JPEG could have given a tile of that shape.
func suits(t raster.Block) bool { return t.Depth == depth && (t.Channels() == 1 || t.Channels() == 3) }

// A grid places a tile in a JPEG frame. Places are counted in the frame.
type grid struct {
	// pixels is the tile. It starts within the frame's first cell.
	pixels image.Rectangle
	// sampling is how many pixels share a chroma sample.
	sampling image.Point
	// repeats says that chroma was upsampled without smoothing.
	repeats bool
}

func (g grid) newFrame(channels int) *cosine.Frame {
	f := &cosine.Frame{Width: g.pixels.Max.X, Height: g.pixels.Max.Y, Precision: depth}
	f.Components = []cosine.Component{{H: g.sampling.X, V: g.sampling.Y}, {H: 1, V: 1}, {H: 1, V: 1}}[:channels]
	if channels > 1 {
		f.Transform = cosine.YCbCr
	}
	return f
}

// A picture is a frame with the samples of its components.
type picture struct {
	grid
	frame        *cosine.Frame
	coefficients raster.Block
	planes       []plane
}

// A plane is the samples of a component, in whole cells.
type plane struct {
	cosine.Upsampler
	steps   *[blockSize]uint16
	samples []uint16
	stride  int
	// shown is the samples that the tile's pixels lie in, and blocks the blocks that those lie in.
	shown, blocks image.Rectangle
	// scale is how many pixels share a sample.
	scale image.Point
}

func newPicture(g grid, f *cosine.Frame) *picture {
	page := f.Page()
	p := &picture{grid: g, frame: f, coefficients: page.NewBlock(page.Width, page.Height)}
	for c := range f.Components {
		component := &f.Components[c]
		q := plane{Upsampler: f.Upsampler(c), steps: &component.Steps, stride: page.Width * component.H * side}
		if g.repeats {
			q.Repeat()
		}
		q.samples = make([]uint16, q.stride*page.Height*component.V*side)
		q.scale = image.Pt(g.sampling.X/component.H, g.sampling.Y/component.V)
		q.shown = covering(g.pixels, q.scale)
		q.blocks = covering(q.shown, image.Pt(side, side))
		p.planes = append(p.planes, q)
	}
	return p
}

// covering returns the units of a size that a rectangle lies in.
func covering(r image.Rectangle, unit image.Point) image.Rectangle {
	return image.Rect(r.Min.X/unit.X, r.Min.Y/unit.Y, (r.Max.X+unit.X-1)/unit.X, (r.Max.Y+unit.Y-1)/unit.Y)
}

func blockArea(b image.Point) image.Rectangle {
	return image.Rect(b.X*side, b.Y*side, b.X*side+side, b.Y*side+side)
}

// points visits a rectangle in raster order.
func points(r image.Rectangle) func(yield func(image.Point) bool) {
	return func(yield func(image.Point) bool) {
		for y := r.Min.Y; y < r.Max.Y; y++ {
			for x := r.Min.X; x < r.Max.X; x++ {
				if !yield(image.Pt(x, y)) {
					return
				}
			}
		}
	}
}

func (p *picture) block(c int, b image.Point) *[blockSize]uint16 {
	return p.frame.Block(p.coefficients, c, b.X, b.Y)
}

func (q *plane) index(at image.Point) int     { return at.Y*q.stride + at.X }
func (q *plane) blockIndex(b image.Point) int { return b.Y*(q.stride/side) + b.X }

// sampleAt returns the sample that a pixel lies in.
func (q *plane) sampleAt(pixel image.Point) image.Point {
	return image.Pt(pixel.X>>(q.scale.X-1), pixel.Y>>(q.scale.Y-1))
}

// render sets a block's samples from its coefficients.
func (p *picture) render(c int, b image.Point) {
	var fine [blockSize]int32
	q := &p.planes[c]
	cosine.Inverse(&fine, p.block(c, b), q.steps)
	q.store(b, &fine)
}

func (q *plane) store(b image.Point, fine *[blockSize]int32) {
	cosine.Clip(q.samples[q.index(b.Mul(side)):], q.stride, fine, depth)
}

// upsample fills dst with the component's values at the pixels from a place on.
func (q *plane) upsample(dst []uint16, at image.Point) {
	near, far := q.SourceRows(at.Y)
	q.Upsample(dst, at, q.samples[near*q.stride:], q.samples[far*q.stride:], 0)
}

func (p *picture) appendHeader(b []byte) []byte {
	b = append(b, byte(p.pixels.Min.X<<4|p.pixels.Min.Y), 0)
	if p.repeats {
		b[len(b)-1] = 1
	}
	return cosine.AppendComponents(b, p.frame.Components)
}

var errMalformed = fault.Invalid("a once-jpeg tile is malformed")

func parseHeader(b []byte, shape raster.Block) (p *picture, rest []byte, err error) {
	if len(b) < 2 || b[1] > 1 {
		return nil, nil, errMalformed
	}
	components, rest, ok := cosine.ParseComponents(b[2:], shape.Channels())
	if !ok {
		return nil, nil, errMalformed
	}
	offset := image.Pt(int(b[0]>>4), int(b[0]&15))
	g := grid{image.Rect(0, 0, shape.Width, shape.Height).Add(offset), image.Pt(components[0].H, components[0].V), b[1] == 1}
	f := g.newFrame(len(components))
	for c, component := range components {
		f.Components[c].Steps = component.Steps
		ok = ok && f.Components[c] == component
	}
	if !ok || max(g.sampling.X, g.sampling.Y) > min(len(components), 2) || !offset.In(image.Rectangle{Max: f.Cell()}) {
		return nil, nil, errMalformed
	}
	return newPicture(g, f), rest, nil
}
