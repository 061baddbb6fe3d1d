// Package goimage converts between samples and the standard library's images.
package goimage

import (
	"image"
	"image/color"
	"math"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
)

// Split hands an image to a sink as one page. No colour changes, and an opaque
// image gets no alpha channel.
func Split(m image.Image, sink source.Sink) error {
	info, pixelRow := describe(m)
	bounds := m.Bounds()
	info.Width, info.Height = bounds.Dx(), bounds.Dy()
	info.Channels = info.Color.Channels()
	if opaque, ok := m.(interface{ Opaque() bool }); ok && opaque.Opaque() {
		info.Alpha = raster.NoAlpha
	}
	if info.Alpha != raster.NoAlpha {
		info.Channels++
	}
	if err := sink.BeginPage(info); err != nil {
		return err
	}
	var all [][]uint16
	unusedAlpha := make([]uint16, info.Width)
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		row, err := sink.NextRow()
		if err != nil {
			return err
		}
		if all = append(all[:0], row...); info.Channels == 3 {
			all = append(all, unusedAlpha)
		}
		raster.Unpack(all, pixelRow(y), info.Depth, raster.BigEndian)
	}
	return nil
}

// describe returns what an image's samples are, and its rows of them, packed.
// RGB always comes with a fourth sample.
func describe(m image.Image) (raster.Info, func(y int) []byte) {
	rows := func(pix []byte, stride int) func(int) []byte {
		return func(y int) []byte { return pix[(y-m.Bounds().Min.Y)*stride:] }
	}
	switch m := m.(type) {
	case *image.Gray:
		return raster.Info{Depth: 8}, rows(m.Pix, m.Stride)
	case *image.Gray16:
		return raster.Info{Depth: 16}, rows(m.Pix, m.Stride)
	case *image.NRGBA:
		return rgb(8, raster.StraightAlpha), rows(m.Pix, m.Stride)
	case *image.NRGBA64:
		return rgb(16, raster.StraightAlpha), rows(m.Pix, m.Stride)
	case *image.RGBA:
		return rgb(8, raster.PremultipliedAlpha), rows(m.Pix, m.Stride)
	case *image.RGBA64:
		return rgb(16, raster.PremultipliedAlpha), rows(m.Pix, m.Stride)
	case *image.CMYK:
		return raster.Info{Depth: 8, Color: raster.CMYK}, rows(m.Pix, m.Stride)
	case *image.Paletted:
		return raster.Info{Depth: 8, Color: raster.Indexed, Palette: straightPalette(m.Palette)}, rows(m.Pix, m.Stride)
	}
	return describeAny(m)
}

// describeAny reads an image of another type a pixel at a time, by way of one
// row of the standard type that holds its colours.
func describeAny(m image.Image) (raster.Info, func(y int) []byte) {
	strip := newImage(m.ColorModel(), image.Rect(0, 0, 0, 1))
	info, _ := describe(strip)
	var packed func(int) []byte
	return info, func(y int) []byte {
		bounds := m.Bounds()
		if packed == nil { // not before the sink has accepted the width
			strip = newImage(m.ColorModel(), image.Rect(0, 0, bounds.Dx(), 1))
			_, packed = describe(strip)
		}
		for x := range bounds.Dx() {
			strip.Set(x, 0, m.At(bounds.Min.X+x, y))
		}
		return packed(0)
	}
}

func rgb(depth int, alpha raster.Alpha) raster.Info {
	return raster.Info{Depth: depth, Color: raster.RGB, Alpha: alpha}
}

func straightPalette(colors color.Palette) (palette [][4]uint16) {
	for _, c := range colors[:min(len(colors), 256)] {
		var entry [4]uint16
		switch c := c.(type) {
		case color.NRGBA:
			entry = [4]uint16{uint16(c.R) * 0x101, uint16(c.G) * 0x101, uint16(c.B) * 0x101, uint16(c.A) * 0x101}
		case color.NRGBA64:
			entry = [4]uint16{c.R, c.G, c.B, c.A}
		case color.Color:
			// Rounding up is what multiplying by alpha again undoes exactly.
			r, g, b, a := c.RGBA()
			straight := func(v uint32) uint16 { return uint16((min(v, a)*math.MaxUint16 + max(a, 1) - 1) / max(a, 1)) }
			entry = [4]uint16{straight(r), straight(g), straight(b), uint16(a)}
		}
		palette = append(palette, entry)
	}
	return palette
}
