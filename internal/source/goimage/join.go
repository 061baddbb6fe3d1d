package goimage

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
	"github.com/mdlz/mdlz/internal/source"
)

// newConverter plans the way to the nearest thing a standard image holds.
func newConverter(info raster.Info) *convert.Converter {
	plain := info.Depth <= 8 && info.Alpha == raster.NoAlpha && len(info.TransparentColor) == 0
	return convert.New(info, convert.Target{
		Palette: plain, CMYK: plain, Premultiplied: info.Color != raster.Indexed && info.Color != raster.CMYK,
		Depth: func(info raster.Info) int { return (info.Depth + 7) / 8 * 8 },
	})
}

// Model returns the colour model of the image that Join makes of a page.
func Model(info raster.Info) color.Model {
	info.Width = 1
	return convertedModel(newConverter(info).Info)
}

func convertedModel(info raster.Info) color.Model {
	models := [2]color.Model{color.RGBAModel, color.RGBA64Model}
	switch {
	case info.Color == raster.Indexed:
		return colorPalette(info.Palette)
	case info.Color == raster.CMYK:
		return color.CMYKModel
	case info.Alpha == raster.StraightAlpha:
		models = [2]color.Model{color.NRGBAModel, color.NRGBA64Model}
	case info.Alpha == raster.NoAlpha && info.Color == raster.Grey:
		models = [2]color.Model{color.GrayModel, color.Gray16Model}
	}
	return models[info.Depth/16]
}

func colorPalette(palette [][4]uint16) (colors color.Palette) {
	wide := convert.PaletteDepth(palette) > 8
	for _, e := range palette[:min(len(palette), 256)] {
		if wide && slices.ContainsFunc(e[:], func(v uint16) bool { return v%0x101 != 0 }) {
			colors = append(colors, color.NRGBA64{R: e[0], G: e[1], B: e[2], A: e[3]})
		} else {
			colors = append(colors, color.NRGBA{R: byte(e[0] >> 8), G: byte(e[1] >> 8), B: byte(e[2] >> 8), A: byte(e[3] >> 8)})
		}
	}
	return colors
}

// newImage returns the standard image of a model, or one that holds any colour.
func newImage(model color.Model, bounds image.Rectangle) draw.Image {
	switch model {
	case color.GrayModel:
		return image.NewGray(bounds)
	case color.Gray16Model:
		return image.NewGray16(bounds)
	case color.NRGBAModel:
		return image.NewNRGBA(bounds)
	case color.NRGBA64Model:
		return image.NewNRGBA64(bounds)
	case color.RGBAModel, color.AlphaModel:
		return image.NewRGBA(bounds)
	case color.CMYKModel:
		return image.NewCMYK(bounds)
	}
	return image.NewRGBA64(bounds)
}

// Join returns the first of the pages as an image with those bounds.
func Join(pages source.Pages, bounds image.Rectangle) (image.Image, error) {
	// A file that only claims to be large fails here, before the allocation.
	if _, err := pages.Row(0, 0); err != nil {
		return nil, err
	}
	converter := newConverter(pages.Info(0))
	var m image.Image
	if palette, ok := convertedModel(converter.Info).(color.Palette); ok {
		m = image.NewPaletted(bounds, palette)
	} else {
		m = newImage(convertedModel(converter.Info), bounds)
	}
	info, pixelRow := describe(m)
	opaque := slices.Repeat([]uint16{math.MaxUint16}, bounds.Dx())
	for y := range bounds.Dy() {
		row, err := pages.Row(0, y)
		if err != nil {
			return nil, err
		}
		if row = converter.Row(row); info.Color == raster.RGB {
			row = asRGBA(row, opaque)
		}
		raster.Pack(pixelRow(bounds.Min.Y+y), row, info.Depth, raster.BigEndian)
	}
	if m, ok := m.(*image.Paletted); ok {
		for highest := int(slices.Max(m.Pix)); len(m.Palette) <= highest; {
			m.Palette = append(m.Palette, color.NRGBA{A: 0xff})
		}
	}
	return m, nil
}

// asRGBA spreads grey or RGB, with or without alpha, over four channels.
func asRGBA(row [][]uint16, opaque []uint16) [][]uint16 {
	alpha := opaque
	if len(row)%2 == 0 {
		alpha = row[len(row)-1]
	}
	if len(row) <= 2 {
		return [][]uint16{row[0], row[0], row[0], alpha}
	}
	return [][]uint16{row[0], row[1], row[2], alpha}
}
