package report

import (
	"bytes"
	"context"
	"encoding/base64"
	"html/template"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"

	"github.com/mdlz/mdlz/codec"
)

// maxSide bounds the pictures on the page, and so its size.
const maxSide = 1024

// A reduction averages square boxes of an image to bring it within maxSide.
type reduction struct {
	source image.Rectangle
	factor int
	bounds image.Rectangle
}

func newReduction(width, height int) reduction {
	factor := (max(width, height) + maxSide - 1) / maxSide
	return reduction{image.Rect(0, 0, width, height), factor, image.Rect(0, 0, (width+factor-1)/factor, (height+factor-1)/factor)}
}

func (r reduction) size() int { return r.bounds.Dx() * r.bounds.Dy() }

// index returns which box holds a pixel of the source.
func (r reduction) index(x, y int) int { return y/r.factor*r.bounds.Dx() + x/r.factor }

// area returns how many pixels a box holds.
func (r reduction) area(index int) float32 {
	corner := image.Pt(index%r.bounds.Dx(), index/r.bounds.Dx()).Mul(r.factor)
	box := image.Rect(0, 0, r.factor, r.factor).Add(corner).Intersect(r.source)
	return float32(box.Dx() * box.Dy())
}

// preview decodes the first page a row of tiles at a time, and reduces it.
func preview(ctx context.Context, f *codec.File, page codec.PageInfo) (image.Image, error) {
	r := newReduction(page.Width, page.Height)
	sums := make([][4]float32, r.size())
	for y := 0; y < page.Height; y += page.TileHeight {
		band, err := f.Image(ctx, codec.Part{Page: 1, Region: image.Rect(0, y, page.Width, min(y+page.TileHeight, page.Height))})
		if err != nil {
			return nil, err
		}
		addBand(sums, r, band, y)
	}
	for i := range sums {
		for c := range sums[i] {
			sums[i][c] /= r.area(i)
		}
	}
	if isStretched(page) {
		stretch(sums)
	}
	picture := image.NewRGBA(r.bounds)
	for i := range picture.Pix {
		picture.Pix[i] = uint8(min(sums[i/4][i%4]/0x101+0.5, 0xff))
	}
	return picture, nil
}

func addBand(sums [][4]float32, r reduction, band image.Image, top int) {
	bounds := band.Bounds()
	for y := range bounds.Dy() {
		for x := range bounds.Dx() {
			red, green, blue, alpha := band.At(bounds.Min.X+x, bounds.Min.Y+y).RGBA()
			sum := &sums[r.index(x, top+y)]
			for c, v := range [4]uint32{red, green, blue, alpha} {
				sum[c] += float32(v)
			}
		}
	}
}

// isStretched reports whether a page is deep. Those often use so little of
// their range that they would look flat.
func isStretched(page codec.PageInfo) bool { return page.Depth > 8 && !page.Alpha }

// stretch spreads colours over the full range.
func stretch(pixels [][4]float32) {
	low, high := float32(math.MaxUint16), float32(0)
	for _, p := range pixels {
		low, high = min(low, p[0], p[1], p[2]), max(high, p[0], p[1], p[2])
	}
	if high <= low {
		return
	}
	for i := range pixels {
		for c := range 3 {
			pixels[i][c] = (pixels[i][c] - low) / (high - low) * math.MaxUint16
		}
	}
}

// heatMap draws bits per pixel, and returns how many the lightest colour means.
func heatMap(d *codec.Detail) (picture *image.Paletted, top float64) {
	r := newReduction(d.Width, d.Height)
	bits := make([]float32, r.size())
	for i, b := range d.PixelBits {
		bits[r.index(i%d.Width, i/d.Width)] += b
	}
	for i := range bits {
		bits[i] /= r.area(i)
	}
	top = heatScale(bits)
	picture = image.NewPaletted(r.bounds, heatRamp.palette())
	for i, b := range bits {
		picture.Pix[i] = uint8(min(max(float64(b)/top, 0), 1)*0xff + 0.5)
	}
	return picture, top
}

// heatScale returns a round number of bits that all but a few pixels stay under.
func heatScale(bits []float32) float64 {
	sorted := slices.Clone(bits)
	slices.Sort(sorted)
	high := float64(sorted[len(sorted)-1-len(sorted)/200])
	if high <= 1 {
		return 1
	}
	return 2 * math.Ceil(high/2)
}

func rampPicture(colors color.Palette) image.Image {
	picture := image.NewPaletted(image.Rect(0, 0, len(colors), 1), colors)
	for i := range picture.Pix {
		picture.Pix[i] = uint8(i)
	}
	return picture
}

func dataURL(picture image.Image) (template.URL, error) {
	var encoded bytes.Buffer
	err := png.Encode(&encoded, picture)
	return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(encoded.Bytes())), err
}
