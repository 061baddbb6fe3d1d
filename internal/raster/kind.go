package raster

import "image"

// KindID names a kind of page in a file.
type KindID uint8

// The kinds of page.
const (
	Picture      KindID = iota // samples that are pixels; its Kind is nil
	Coefficients               // a JPEG frame's quantised cosine coefficients: package cosine
	Wide                       // floats, and integers of over 16 bits: package wide
)

// Rows returns row y of something, one slice a channel. The result is read-only
// and valid until the next call.
type Rows func(y int) ([][]uint16, error)

// A Kind describes a page whose samples are not pixels. Such a page is a grid of
// cells, and its width, height, rows and tiles all count cells. A cell stands for
// a rectangle of pixels and has several 16-bit samples in each channel.
type Kind interface {
	ID() KindID
	// Parameters returns what the page's chunk stores of the kind.
	Parameters() []byte
	// Numbers names the numbers that the page holds, and gives the bits in the
	// original's samples.
	Numbers() (name string, depth int)
	// Span returns how many samples a cell has in a channel.
	Span(channel int) int
	// Cell returns the size of a cell in pixels.
	Cell() image.Point
	// Picture describes the pixels that Render makes of the whole page.
	Picture(page Info) Info
	// Margin returns how many cells beyond a region's own, on each side, Render reads.
	Margin() int
	// Render returns the rows of a region of the picture, counted from its top.
	// If the pixels are not the page's own values, note says how they were mapped.
	Render(r Rendering) (pixels Rows, note string, err error)
}

// A Rendering asks for part of the picture of a page.
type Rendering struct {
	Page     Info
	Metadata Metadata
	// Region is the pixels that are wanted.
	Region image.Rectangle
	// Cells gives the cells within Held, counted from its top left corner. Held is
	// Page.CellsFor(Region).
	Cells Rows
	Held  image.Rectangle
}

// KindID returns the number of the page's kind.
func (i Info) KindID() KindID { return idOf(i.Kind) }

func idOf(k Kind) KindID {
	if k == nil {
		return Picture
	}
	return k.ID()
}

// Picture describes the pixels that the page shows.
func (i Info) Picture() Info {
	if i.Kind == nil {
		return i
	}
	return i.Kind.Picture(i)
}

// Cell returns the size of a cell in pixels.
func (i Info) Cell() image.Point {
	if i.Kind == nil {
		return image.Pt(1, 1)
	}
	return i.Kind.Cell()
}

// Span returns how many samples a cell has in a channel.
func (i Info) Span(channel int) int {
	if i.Kind == nil {
		return 1
	}
	return i.Kind.Span(channel)
}

// CellPixels returns the area of a cell.
func (i Info) CellPixels() int64 { return int64(i.Cell().X * i.Cell().Y) }

// CellSamples returns the samples of one cell, over all channels.
func (i Info) CellSamples() (samples int) {
	for c := range i.Channels {
		samples += i.Span(c)
	}
	return samples
}

// CellsFor returns the cells that a region of the picture is rendered from.
func (i Info) CellsFor(region image.Rectangle) image.Rectangle {
	if i.Kind == nil {
		return region
	}
	cell := i.Cell()
	own := image.Rect(region.Min.X/cell.X, region.Min.Y/cell.Y, (region.Max.X-1)/cell.X+1, (region.Max.Y-1)/cell.Y+1)
	return own.Inset(-i.Kind.Margin()).Intersect(image.Rect(0, 0, i.Width, i.Height))
}

// PixelsOf returns the part of the picture that some cells stand for.
func (i Info) PixelsOf(cells image.Rectangle) image.Rectangle {
	cell, picture := i.Cell(), i.Picture()
	pixels := image.Rect(cells.Min.X*cell.X, cells.Min.Y*cell.Y, cells.Max.X*cell.X, cells.Max.Y*cell.Y)
	return pixels.Intersect(image.Rect(0, 0, picture.Width, picture.Height))
}
