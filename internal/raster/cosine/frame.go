// Package cosine is the kind of page that holds a JPEG frame's quantised
// coefficients: the sparse code of each block over 64 cosines.
//
// A cell is one minimum coded unit (ITU-T T.81, A.2). In channel c it has H × V
// blocks in raster order. A block is 64 samples in natural order, row by row,
// each a coefficient in two's complement. The DC is a value, not a difference.
package cosine

import (
	"image"

	"github.com/mdlz/mdlz/internal/raster"
)

// The size of a block.
const (
	Side      = 8
	BlockSize = Side * Side
)

// A Transform says how components become colours. The values are stored.
type Transform uint8

// The transforms.
const (
	NoTransform Transform = iota // the components are the channels
	YCbCr                        // three components give RGB
	Inverted                     // four components are CMYK with zero as full ink
	YCCK                         // YCbCr and K give inverted CMYK
)

// A Component is one channel of a frame.
type Component struct {
	// H and V count its blocks across and down a cell, from 1 to 4.
	H, V int
	// Steps are the quantiser's, in natural order.
	Steps [BlockSize]uint16
}

// A Frame is the raster.Kind of a page of coefficients.
type Frame struct {
	// Width and Height are in pixels.
	Width, Height int
	// Precision is 8 or 12 bits a sample.
	Precision  int
	Transform  Transform
	Components []Component
	// Overhang counts the cells to the right of and below those that show, as in
	// a TIFF whose tiles reach past its edges.
	Overhang image.Point
}

// Page describes the page that holds the frame.
func (f *Frame) Page() raster.Info {
	cell := f.Cell()
	info := raster.Info{
		Width: (f.Width-1)/cell.X + 1 + f.Overhang.X, Height: (f.Height-1)/cell.Y + 1 + f.Overhang.Y,
		Channels: len(f.Components), Depth: raster.MaxDepth, Kind: f,
	}
	switch info.Channels {
	case 3:
		info.Color = raster.RGB
	case 4:
		info.Color = raster.CMYK
	}
	return info
}

// Block returns a block of a tile of coefficients. x and y count the channel's
// blocks from the tile's corner.
func (f *Frame) Block(t raster.Block, channel, x, y int) *[BlockSize]uint16 {
	c := &f.Components[channel]
	cell := y/c.V*t.Stride + x/c.H
	return (*[BlockSize]uint16)(t.Planes[channel][(cell*c.H*c.V+y%c.V*c.H+x%c.H)*BlockSize:])
}

// ID implements raster.Kind.
func (f *Frame) ID() raster.KindID { return raster.Coefficients }

// Numbers implements raster.Kind.
func (f *Frame) Numbers() (string, int) { return "coefficients", f.Precision }

// Span implements raster.Kind.
func (f *Frame) Span(channel int) int {
	c := &f.Components[channel]
	return c.H * c.V * BlockSize
}

// Cell implements raster.Kind.
func (f *Frame) Cell() (size image.Point) {
	for i := range f.Components {
		size = image.Pt(max(size.X, Side*f.Components[i].H), max(size.Y, Side*f.Components[i].V))
	}
	return size
}

// Picture implements raster.Kind.
func (f *Frame) Picture(page raster.Info) raster.Info {
	page.Width, page.Height, page.Depth, page.Kind = f.Width, f.Height, f.Precision, nil
	return page
}

// Margin implements raster.Kind. Upsampling reads one sample past a cell.
func (f *Frame) Margin() int { return 1 }
