package report

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"html/template"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math"
	"slices"

	"github.com/mdlz/mdlz/codec"
)

// isStretched reports whether a page is deep. Those often use so little of
// their range that they would look flat.
func isStretched(page codec.PageInfo) bool { return page.Depth > 8 && !page.Alpha }

// preview returns a page's picture at 8 bits.
func preview(src image.Image, page codec.PageInfo) image.Image {
	picture := image.NewRGBA64(src.Bounds())
	draw.Draw(picture, picture.Rect, src, picture.Rect.Min, draw.Src)
	if isStretched(page) {
		stretch(picture)
	}
	shallow := image.NewRGBA(picture.Rect)
	draw.Draw(shallow, picture.Rect, picture, picture.Rect.Min, draw.Src)
	return shallow
}

// stretch spreads the colours of an opaque picture over the full range.
func stretch(picture *image.RGBA64) {
	eachColor := func(f func(sample []byte)) {
		for i := 0; i < len(picture.Pix); i += 2 {
			if isAlpha := i%8 == 6; !isAlpha {
				f(picture.Pix[i:])
			}
		}
	}
	low, high := uint16(math.MaxUint16), uint16(0)
	eachColor(func(sample []byte) {
		v := binary.BigEndian.Uint16(sample)
		low, high = min(low, v), max(high, v)
	})
	if high > low {
		eachColor(func(sample []byte) {
			v := uint32(binary.BigEndian.Uint16(sample) - low)
			binary.BigEndian.PutUint16(sample, uint16(v*math.MaxUint16/uint32(high-low)))
		})
	}
}

// heatMap draws bits per pixel, and returns how many the lightest colour means.
func heatMap(d *codec.Detail) (picture *image.Paletted, top float64) {
	top = heatScale(d.PixelBits)
	picture = image.NewPaletted(d.Image.Bounds(), heatRamp.palette())
	for i, b := range d.PixelBits {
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
	return 4 * math.Ceil(high/4)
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
