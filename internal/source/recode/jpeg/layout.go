package jpeg

import (
	"image"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster/cosine"
)

// A Process is one of the Huffman coding processes. The values are stored.
type Process int

// The processes.
const (
	Sequential Process = iota
	Progressive
	Lossless
)

const (
	maxSide       = 1<<16 - 1
	maxComponents = 4
	maxSampling   = 4
)

// A Layout is the shape of a stream's frame.
type Layout struct {
	Process   Process
	Precision int
	// Width and Height are in pixels.
	Width, Height int
	// Sampling has each component's blocks across and down a cell. It is 1 × 1 if
	// there is one component, and in a lossless frame.
	Sampling []image.Point
}

// Cells returns the number of cells in a row, and the number of rows. The cells
// of a lossless frame are its pixels.
func (l *Layout) Cells() image.Point {
	cell := l.cell()
	return image.Pt(ceilDiv(l.Width, cell.X), ceilDiv(l.Height, cell.Y))
}

// RowLength returns how many samples a row has in a component.
func (l *Layout) RowLength(component int) int { return l.Cells().X * l.span(component) }

// cell returns the size of a cell in pixels.
func (l *Layout) cell() (size image.Point) {
	if l.Process == Lossless {
		return image.Pt(1, 1)
	}
	for _, s := range l.Sampling {
		size = image.Pt(max(size.X, cosine.Side*s.X), max(size.Y, cosine.Side*s.Y))
	}
	return size
}

func (l *Layout) span(component int) int {
	if l.Process == Lossless {
		return 1
	}
	return l.Sampling[component].X * l.Sampling[component].Y * cosine.BlockSize
}

func (l *Layout) valid() bool {
	for _, s := range l.Sampling {
		if min(s.X, s.Y) < 1 || max(s.X, s.Y) > maxSampling || l.Process == Lossless && s != image.Pt(1, 1) {
			return false
		}
	}
	precise := l.Precision == 8 || l.Precision == 12 || l.Process == Lossless && 2 <= l.Precision && l.Precision <= 16
	return precise && l.Width > 0 && l.Height > 0 && len(l.Sampling) > 0
}

func (l *Layout) checkRow(row [][]uint16) error {
	fits := len(row) == len(l.Sampling)
	for c := 0; fits && c < len(row); c++ {
		fits = len(row[c]) >= l.RowLength(c)
	}
	if !fits {
		return fault.Invalid("a JPEG frame does not fit its page")
	}
	return nil
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
