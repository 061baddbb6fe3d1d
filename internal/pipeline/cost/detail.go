package cost

import (
	"encoding/binary"
	"image"
	"image/draw"
	"math"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/goimage"
	"github.com/mdlz/mdlz/internal/tile"
)

// maxSide bounds the pictures of a page.
const maxSide = 2048

// A Detail gathers the makings of pictures of one page, reduced to cells of
// Scale × Scale pixels.
type Detail struct {
	Scale int
	// Totals has the page's AtomsPerPatch, Observed and Expected.
	Totals tile.Trace

	size  image.Point
	cells []cell
}

// A cell holds sums over its pixels.
type cell struct {
	pixels, bits float32
	color        [4]float32
}

func newDetail(page *container.Page) *Detail {
	scale := (max(page.Width, page.Height)-1)/maxSide + 1
	size := image.Pt((page.Width-1)/scale+1, (page.Height-1)/scale+1)
	return &Detail{Scale: scale, size: size, cells: make([]cell, size.X*size.Y)}
}

func (d *Detail) add(t decode.Traced) {
	bounds := t.Page.TileBounds(t.Index)
	colors := colorsOf(t, bounds)
	for y := range bounds.Dy() {
		cells := d.cells[(bounds.Min.Y+y)/d.Scale*d.size.X:]
		for x := range bounds.Dx() {
			c, i := &cells[(bounds.Min.X+x)/d.Scale], y*bounds.Dx()+x
			c.pixels++
			for _, trace := range t.Layers {
				c.bits += trace.PixelBits[i]
			}
			for channel := range c.color {
				c.color[channel] += float32(binary.BigEndian.Uint16(colors.Pix[8*i+2*channel:]))
			}
		}
	}
	for _, trace := range t.Layers {
		d.addCounts(trace)
	}
}

func colorsOf(t decode.Traced, bounds image.Rectangle) *image.RGBA64 {
	info := t.Page.Info
	info.Width, info.Height = bounds.Dx(), bounds.Dy()
	m, _ := goimage.Join(&source.Memory{Pages: []source.Page{{Info: info, Samples: t.Samples}}}, bounds) // memory never fails
	colors := image.NewRGBA64(bounds)
	draw.Draw(colors, bounds, m, bounds.Min, draw.Src)
	return colors
}

func (d *Detail) addCounts(trace *tile.Trace) {
	totals := &d.Totals
	for atoms, patches := range trace.AtomsPerPatch {
		if atoms == len(totals.AtomsPerPatch) {
			totals.AtomsPerPatch = append(totals.AtomsPerPatch, 0)
		}
		totals.AtomsPerPatch[atoms] += patches
	}
	for i := range totals.Observed {
		totals.Observed[i] += trace.Observed[i]
		totals.Expected[i] += trace.Expected[i]
	}
}

// Means returns each cell's mean colour, and its mean bits a pixel.
func (d *Detail) Means() (*image.RGBA64, []float32) {
	colors, bits := image.NewRGBA64(image.Rectangle{Max: d.size}), make([]float32, len(d.cells))
	for i, c := range d.cells {
		bits[i] = c.bits / c.pixels
		for channel, sum := range c.color {
			binary.BigEndian.PutUint16(colors.Pix[8*i+2*channel:], uint16(min(sum/c.pixels+0.5, math.MaxUint16)))
		}
	}
	return colors, bits
}
