// Package patches views an image as all its overlapping patches, a window at a
// time, for denoising and segmentation.
package patches

import (
	"image"
	"math"
	"reflect"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
	"github.com/mdlz/mdlz/internal/source"
)

// PageOf describes three channels as RGB, and any other number as grey.
func PageOf(b raster.Block) source.Page {
	info := raster.Info{Width: b.Width, Height: b.Height, Channels: b.Channels(), Depth: b.Depth}
	if b.Channels() == 3 {
		info.Color = raster.RGB
	}
	return source.Page{Info: info, Samples: b}
}

// Convert returns a page in a form that the target holds, which may be itself.
func Convert(page source.Page, target convert.Target) source.Page {
	c := convert.New(page.Info, target)
	if reflect.DeepEqual(c.Info, page.Info) {
		return page
	}
	out := raster.NewBlock(c.Info.Width, c.Info.Height, c.Info.Channels, c.Info.Depth)
	var rows [][]uint16
	for y := range out.Height {
		rows = page.Samples.Rows(rows, y)
		for channel, row := range c.Row(rows) {
			copy(out.Row(channel, y), row)
		}
	}
	return source.Page{Info: c.Info, Samples: out}
}

// An Image reads a page as planes of floats. Alpha is left out, and RGB is
// turned to brightness and two colour differences. That rotation leaves white
// noise as it was, and takes most of the signal out of two planes.
type Image struct {
	samples       raster.Block
	first, planes int
	rgb           bool
	gain          float32
}

// NewImage returns a view of a page without a palette, its samples times gain.
func NewImage(page source.Page, gain float64) Image {
	samples := page.Samples
	samples.Planes = nil
	for c, plane := range page.Samples.Planes {
		if page.Info.Alpha == raster.NoAlpha || c != page.Info.Color.Channels() {
			samples.Planes = append(samples.Planes, plane)
		}
	}
	return Image{samples: samples, planes: samples.Channels(), rgb: page.Info.Color == raster.RGB && !isGrey(samples), gain: float32(gain)}
}

// isGrey spots grey saved as RGB. Its noise is the same in every channel, so the
// rotation would pile it all into one plane.
func isGrey(rgb raster.Block) bool {
	return rgb.Select(0, 2).Equal(rgb.Select(1, 2))
}

// Bounds returns the image's rectangle, which starts at the origin.
func (m Image) Bounds() image.Rectangle { return image.Rect(0, 0, m.samples.Width, m.samples.Height) }

// Planes returns the number of planes.
func (m Image) Planes() int { return m.planes }

// HasColor reports whether the image is RGB and not all grey.
func (m Image) HasColor() bool { return m.rgb }

// Plane returns a view of one plane.
func (m Image) Plane(plane int) Image {
	m.first, m.planes = m.first+plane, 1
	return m
}

// Brightness returns a grey or RGB image as one plane, on the scale of grey.
func (m Image) Brightness() Image {
	if m.rgb {
		m.gain /= root3
	}
	return m.Plane(0)
}

// Samples returns the channels that the planes are made from.
func (m Image) Samples() raster.Block { return m.samples }

const root2, root3, root6 = math.Sqrt2, 1.7320508075688772, math.Sqrt2 * root3

var rotation = [3][3]float32{
	{1 / root3, 1 / root3, 1 / root3},
	{1 / root2, 0, -1 / root2},
	{1 / root6, -2 / root6, 1 / root6},
}

// weight returns how much of a channel is in a plane.
func (m Image) weight(plane, channel int) float32 {
	switch plane += m.first; {
	case m.rgb && plane < 3 && channel < 3:
		return rotation[plane][channel]
	case plane == channel:
		return 1
	default:
		return 0
	}
}

// Window returns a rectangle of one plane. Outside the image it is mirrored.
func (m Image) Window(plane int, r image.Rectangle) Window {
	w := NewWindow(r)
	for channel := range m.samples.Planes {
		weight := m.gain * m.weight(plane, channel)
		for y := r.Min.Y; y < r.Max.Y && weight != 0; y++ {
			src, dst := m.samples.Row(channel, mirror(y, m.samples.Height)), w.From(r.Min.X, y)
			for x := range r.Dx() {
				dst[x] += weight * float32(src[mirror(r.Min.X+x, len(src))])
			}
		}
	}
	return w
}

func mirror(i, n int) int {
	for i < 0 || i >= n {
		if i < 0 {
			i = -1 - i
		} else {
			i = 2*n - 1 - i
		}
	}
	return i
}

// Store undoes Window: it overwrites a rectangle of the page from a window of
// each plane, rounding to the nearest sample from 0 to limit.
func (m Image) Store(r image.Rectangle, planes []Window, limit int) {
	for channel := range m.samples.Planes {
		for y := r.Min.Y; y < r.Max.Y; y++ {
			row := m.samples.Row(channel, y)
			for x := r.Min.X; x < r.Max.X; x++ {
				var v float32
				for plane, w := range planes {
					v += m.weight(plane, channel) * w.From(x, y)[0]
				}
				row[x] = uint16(min(max(v/m.gain+0.5, 0), float32(limit)))
			}
		}
	}
}
