package patches

import (
	"image"

	"github.com/mdlz/mdlz/internal/tile/sparse"
)

// A Window holds a value for each point of a rectangle, row by row.
type Window struct {
	Bounds image.Rectangle
	Values []float32
}

// NewWindow returns a window of zeros.
func NewWindow(r image.Rectangle) Window { return Window{r, make([]float32, r.Dx()*r.Dy())} }

// From returns the values from a point onwards.
func (w Window) From(x, y int) []float32 {
	return w.Values[(y-w.Bounds.Min.Y)*w.Bounds.Dx()+x-w.Bounds.Min.X:]
}

// PatchRow returns row y of the patch with that top left corner.
func (w Window) PatchRow(corner image.Point, y int) *[sparse.Side]float32 {
	return (*[sparse.Side]float32)(w.From(corner.X, corner.Y+y))
}

// Copy fills in the patch with that top left corner.
func (w Window) Copy(corner image.Point, dst *sparse.Patch) {
	src, stride := w.From(corner.X, corner.Y), w.Bounds.Dx()
	for y := range sparse.Side {
		copy(dst[y*sparse.Side:][:sparse.Side], src[y*stride:])
	}
}

// Load is like Copy, but removes the patch's mean and returns it.
func (w Window) Load(corner image.Point, dst *sparse.Patch) (mean float32) {
	w.Copy(corner, dst)
	return sparse.RemoveMean(dst)
}

// Corners returns the top left corners of the patches that lie inside r.
func Corners(r image.Rectangle) image.Rectangle {
	r.Max = r.Max.Sub(image.Pt(sparse.Side-1, sparse.Side-1))
	return r
}

// Cover returns the rectangle that the patches with those corners fill.
func Cover(corners image.Rectangle) image.Rectangle {
	corners.Max = corners.Max.Add(image.Pt(sparse.Side-1, sparse.Side-1))
	return corners
}

// Padded returns the image's bounds, enlarged if need be to hold one patch.
func (m Image) Padded() image.Rectangle {
	return m.Bounds().Union(image.Rect(0, 0, sparse.Side, sparse.Side))
}

// Tiles cuts the image into near-equal rectangles of at most that side.
func (m Image) Tiles(side int) []image.Rectangle {
	size := m.Bounds().Size()
	across, down := (size.X+side-1)/side, (size.Y+side-1)/side
	step := image.Pt((size.X+across-1)/across, (size.Y+down-1)/down)
	var tiles []image.Rectangle
	for y := 0; y < size.Y; y += step.Y {
		for x := 0; x < size.X; x += step.X {
			tiles = append(tiles, image.Rect(x, y, x+step.X, y+step.Y).Intersect(m.Bounds()))
		}
	}
	return tiles
}
