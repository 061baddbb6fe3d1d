package array

import (
	"fmt"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
	"github.com/mdlz/mdlz/internal/raster/wide"
)

// keepSamples changes nothing but a palette, which becomes its colours.
var keepSamples = convert.Target{
	InvertedGrey: true, CMYK: true, Signed: true, Premultiplied: true, TransparentColor: true, MaxValue: true, ExtraChannels: true,
	GreyPaletteAsGrey: true,
}

// For describes the little-endian array that holds a page. It has no Data.
func For(page raster.Info) Array {
	if page.Color == raster.Indexed {
		page = convert.New(page, keepSamples).Info
	}
	a := Array{Type: fmt.Sprint("uint", (page.Depth+7)&^7), Shape: []int{page.Height, page.Width, page.Channels}}
	if page.Signed {
		a.Type = a.Type[1:]
	}
	if page.Kind != nil {
		a.Type, _ = page.Kind.Numbers()
	}
	if page.Channels == 1 {
		a.Shape = a.Shape[:2]
	}
	return a
}

// Alike reports whether two arrays have one type and shape.
func (a Array) Alike(b Array) bool { return a.Type == b.Type && slices.Equal(a.Shape, b.Shape) }

// Stack returns an array of zeros for so many arrays like a, with a new first axis
// if there are several. It reports false if that is more than memory can address.
func (a Array) Stack(count int) (Array, bool) {
	if count > 1 {
		a.Shape = append([]int{count}, a.Shape...)
	}
	if a.packedSize() < 0 {
		return a, false
	}
	a.Strides, a.Data = a.packedStrides(), make([]byte, a.packedSize())
	return a, true
}

// Fill writes a page's rows to the bytes of For(page).
func Fill(data []byte, page raster.Info, rows raster.Rows) error {
	var colors *convert.Converter
	if page.Color == raster.Indexed {
		colors = convert.New(page, keepSamples)
		page = colors.Info
	}
	signed := page.NewBlock(page.Width, 1).Planes
	for y := range page.Height {
		row, err := rows(y)
		if err != nil {
			return err
		}
		if colors != nil {
			row = colors.Row(row)
		}
		for c := 0; page.Signed && c < len(row); c++ {
			for x, v := range row[c] {
				signed[c][x] = v - 1<<(page.Depth-1)
				if page.Depth <= 8 {
					signed[c][x] &= 0xff
				}
			}
		}
		if page.Signed {
			row = signed
		}
		packed := data[y*(len(data)/page.Height):]
		if n, isWide := page.Kind.(wide.Number); isWide {
			n.Pack(packed, row, raster.LittleEndian)
		} else {
			raster.Pack(packed, row, (page.Depth+7)&^7, raster.LittleEndian)
		}
	}
	return nil
}
