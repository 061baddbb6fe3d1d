package cost

import (
	"context"
	"encoding/binary"
	"image"
	"math"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/pipeline/view"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/tile"
)

// maxSide bounds the pictures of a page.
const maxSide = 2048

// A reduction divides a picture into squares of Scale × Scale pixels.
type reduction struct {
	Scale       int
	whole, size image.Point
}

func reductionOf(page *container.Page) reduction {
	p := page.Picture()
	scale := (max(p.Width, p.Height)-1)/maxSide + 1
	return reduction{scale, image.Pt(p.Width, p.Height), image.Pt((p.Width-1)/scale+1, (p.Height-1)/scale+1)}
}

// square returns the number of the square that a pixel is in.
func (r reduction) square(x, y int) int { return y/r.Scale*r.size.X + x/r.Scale }

// area returns the pixels in a square, which are fewer at the edges.
func (r reduction) area(square int) float32 {
	x, y := square%r.size.X*r.Scale, square/r.size.X*r.Scale
	return float32(min(r.Scale, r.whole.X-x) * min(r.Scale, r.whole.Y-y))
}

// A Detail gathers where the bits of one page went.
type Detail struct {
	reduction
	// Totals has the page's AtomsPerPatch, Observed and Expected.
	Totals tile.Trace

	bits []float32 // summed over each square
}

func newDetail(page *container.Page) *Detail {
	r := reductionOf(page)
	return &Detail{reduction: r, bits: make([]float32, r.size.X*r.size.Y)}
}

func (d *Detail) add(t decode.Traced) {
	cells, cell := t.Page.TileBounds(t.Index), t.Page.Cell()
	pixels, area := t.Page.PixelsOf(cells), float32(t.Page.CellPixels())
	for _, trace := range t.Layers {
		for y := pixels.Min.Y; y < pixels.Max.Y; y++ {
			row := trace.PixelBits[(y/cell.Y-cells.Min.Y)*cells.Dx():]
			for x := pixels.Min.X; x < pixels.Max.X; x++ {
				d.bits[d.square(x, y)] += row[x/cell.X-cells.Min.X] / area
			}
		}
		d.Totals.AddCounts(trace)
	}
}

// MeanBits returns each square's mean bits a pixel.
func (d *Detail) MeanBits() []float32 {
	means := make([]float32, len(d.bits))
	for i, sum := range d.bits {
		means[i] = sum / d.area(i)
	}
	return means
}

// Reduce returns the mean colour of each square of an image's page, as stored.
func Reduce(ctx context.Context, d *view.Document, place int) (*image.RGBA64, error) {
	r := reductionOf(d.Page(place))
	sums := make([][4]float32, r.size.X*r.size.Y)
	whole := []view.Selection{{Place: place, Region: image.Rectangle{Max: r.whole}}}
	_, err := d.Unplayed().Show(ctx, whole, view.Unturned, func(pages source.Pages, _ []raster.Metadata) error {
		c := convert.New(pages.Info(0), convert.Target{Depth: func(raster.Info) int { return raster.MaxDepth }})
		for y := range r.whole.Y {
			row, err := pages.Row(0, y)
			if err != nil {
				return err
			}
			r.addColors(sums, c.Row(row), c.Info, y)
		}
		return nil
	})
	colors := image.NewRGBA64(image.Rectangle{Max: r.size})
	for i, square := range sums {
		for channel, sum := range square {
			binary.BigEndian.PutUint16(colors.Pix[8*i+2*channel:], uint16(min(sum/r.area(i)+0.5, math.MaxUint16)))
		}
	}
	return colors, err
}

// addColors adds a row of grey or RGB to the sums, premultiplied by its alpha.
func (r reduction) addColors(sums [][4]float32, row [][]uint16, info raster.Info, y int) {
	colors := info.Color.Channels()
	for x := range r.whole.X {
		sum, alpha := &sums[r.square(x, y)], float32(math.MaxUint16)
		if info.Alpha != raster.NoAlpha {
			alpha = float32(row[colors][x])
		}
		for c := range 3 {
			sum[c] += float32(row[c%colors][x]) * (alpha / math.MaxUint16)
		}
		sum[3] += alpha
	}
}
