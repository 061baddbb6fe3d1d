package main

// #include "mdlz.h"
import "C"

import (
	"image"
	"image/color"

	"github.com/mdlz/mdlz/codec"
)

// A picture is what mdlz_picture says of its array.
type picture struct {
	Mode       string            `json:"mode"`
	DPI        [2]float64        `json:"dpi"`
	Palette    []byte            `json:"palette,omitempty"`
	ICCProfile []byte            `json:"icc_profile,omitempty"`
	Exif       []byte            `json:"exif,omitempty"`
	XMP        []byte            `json:"xmp,omitempty"`
	Text       map[string]string `json:"text"`
}

//export goPicture
func goPicture(in *C.mdlz_file, p *C.mdlz_part, array *C.mdlz_array, text **C.char, o *C.mdlz_options, report *C.mdlz_error) C.mdlz_status {
	empty(nil, text, array)
	return withFile(in, o, report, func(c *call, file *codec.File) error {
		part, err := partOf(p)
		if err != nil {
			return err
		} else if array == nil || text == nil {
			return errNull
		}
		meta, err := file.Metadata(c.ctx, part.Page)
		if err != nil {
			return err
		}
		m, err := file.Image(c.ctx, part)
		if err != nil {
			return err
		}
		described := picture{DPI: [2]float64{meta.DPIX, meta.DPIY}, ICCProfile: meta.ICCProfile, Exif: meta.Exif, XMP: meta.XMP, Text: meta.Text}
		samples := described.samples(m)
		if err := giveJSON(text, described); err != nil {
			return err
		}
		return give(array, samples)
	})
}

// samples returns a view of one of the images that File.Image makes.
func (p *picture) samples(m image.Image) codec.Array {
	view := func(mode string, t codec.SampleType, channels int, pixels []byte, stride int) codec.Array {
		p.Mode = mode
		return codec.Array{
			Type: t, BigEndian: true, Data: pixels,
			Shape: []int{m.Bounds().Dy(), m.Bounds().Dx(), channels}, Strides: []int{stride, channels * t.Size(), t.Size()},
		}
	}
	switch m := m.(type) {
	case *image.Gray:
		return view("grey", codec.Uint8, 1, m.Pix, m.Stride)
	case *image.Gray16:
		return view("grey", codec.Uint16, 1, m.Pix, m.Stride)
	case *image.CMYK:
		return view("cmyk", codec.Uint8, 4, m.Pix, m.Stride)
	case *image.NRGBA:
		return view("rgba", codec.Uint8, 4, m.Pix, m.Stride)
	case *image.NRGBA64:
		return view("rgba", codec.Uint16, 4, m.Pix, m.Stride)
	case *image.RGBA:
		return view("premultiplied", codec.Uint8, 4, m.Pix, m.Stride)
	case *image.RGBA64:
		return view("premultiplied", codec.Uint16, 4, m.Pix, m.Stride)
	}
	indexed := m.(*image.Paletted)
	for _, entry := range indexed.Palette {
		c := color.NRGBAModel.Convert(entry).(color.NRGBA)
		p.Palette = append(p.Palette, c.R, c.G, c.B, c.A)
	}
	return view("palette", codec.Uint8, 1, indexed.Pix, indexed.Stride)
}
