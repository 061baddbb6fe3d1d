package cosine

import (
	"image"

	"github.com/mdlz/mdlz/internal/raster"
)

// Render implements raster.Kind.
func (f *Frame) Render(r raster.Rendering) (raster.Rows, string, error) {
	p := &renderer{Frame: f, Rendering: r, held: [...]int{-1, -1, -1}}
	for c := range f.Components {
		p.planes = append(p.planes, f.newPlane(c, r.Held))
		p.planes[c].separate(r.Metadata.StreamCells, image.Pt(r.Page.Width, r.Page.Height))
		p.pixels = append(p.pixels, make([]uint16, r.Region.Dx()))
	}
	return p.row, "", nil
}

// keptRows is the rows of cells that a row of pixels can need.
const keptRows = 3

type renderer struct {
	*Frame
	raster.Rendering
	planes []plane
	// held says which rows of cells the planes have.
	held   [keptRows]int
	pixels [][]uint16
}

// A plane holds a component's samples for some rows of cells.
type plane struct {
	Upsampler
	// samples are stride wide, from column left on.
	samples      []uint16
	left, stride int
}

func (f *Frame) newPlane(c int, cells image.Rectangle) plane {
	p := plane{Upsampler: f.Upsampler(c)}
	p.left, p.stride = cells.Min.X*p.own.X, cells.Dx()*p.own.X
	p.samples = make([]uint16, keptRows*p.own.Y*p.stride)
	return p
}

func (p *plane) row(y int) []uint16 { return p.samples[y%(keptRows*p.own.Y)*p.stride:][:p.stride] }

func (r *renderer) row(y int) ([][]uint16, error) {
	y += r.Region.Min.Y
	for c := range r.planes {
		p := &r.planes[c]
		near, far := p.SourceRows(y)
		for _, row := range [...]int{near, far} {
			if err := r.hold(row / p.own.Y); err != nil {
				return nil, err
			}
		}
		p.Upsample(r.pixels[c], image.Pt(r.Region.Min.X, y), p.row(near), p.row(far), p.left)
	}
	r.Transform.Apply(r.pixels, r.Precision)
	return r.pixels, nil
}

// hold makes the samples of a row of cells.
func (r *renderer) hold(y int) error {
	if r.held[y%keptRows] == y {
		return nil
	}
	cells, err := r.Cells(y - r.Held.Min.Y)
	if err != nil {
		return err
	}
	r.held[y%keptRows] = y
	var samples [BlockSize]int32
	for c := range r.planes {
		p, component, blocks := &r.planes[c], &r.Components[c], cells[c]
		rows := p.samples[y%keptRows*p.own.Y*p.stride:]
		for left := 0; left < p.stride; left += p.own.X {
			for top := 0; top < p.own.Y; top += Side {
				for x := left; x < left+p.own.X; x += Side {
					Inverse(&samples, (*[BlockSize]uint16)(blocks), &component.Steps)
					Clip(rows[top*p.stride+x:], p.stride, &samples, r.Precision)
					blocks = blocks[BlockSize:]
				}
			}
		}
	}
	return nil
}

// Clip stores the result of Inverse as samples, in rows stride apart.
func Clip(dst []uint16, stride int, samples *[BlockSize]int32, precision int) {
	centre := int32(1) << (precision - 1)
	for y := range Side {
		row := (*[Side]uint16)(dst[y*stride:])
		for x, v := range (*[Side]int32)(samples[y*Side:]) {
			row[x] = uint16(min(max(v>>FractionBits+centre, 0), 2*centre-1))
		}
	}
}
