package parts

import (
	"math"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/wide"
)

// A Class is a sort of number.
type Class int

// The classes.
const (
	Unsigned Class = iota
	Signed
	Float
)

// Numbers describes one pixel of one channel that is a whole number of bytes,
// for a finder to give a size and colours.
func Numbers(class Class, size int, order raster.ByteOrder) (Samples, error) {
	a := Samples{Count: 1, Layout: Layout{WordSize: size, Order: order}}
	if class != Float && (size == 1 || size == 2) {
		a.Page, a.Flip = raster.Info{Width: 1, Height: 1, Channels: 1, Depth: 8 * size, Signed: class == Signed}, class == Signed
		return a, nil
	}
	for n := wide.Float16; n <= wide.Int64; n++ {
		if n.Size() == size && n.IsFloat() == (class == Float) && n.IsSigned() == (class == Signed) {
			a.Page = n.Page(1, 1, 1)
			return a, nil
		}
	}
	return a, fault.Unsupported("numbers of %d bytes are not modelled", size)
}

// Product multiplies lengths that are not negative, and stops at the largest int64.
func Product(lengths ...int64) int64 {
	product := int64(1)
	for _, n := range lengths {
		if n > 0 && product > math.MaxInt64/n {
			product = math.MaxInt64
		} else {
			product *= n
		}
	}
	return product
}

const (
	// Planes are stacked if they are smaller than leastPlane pixels, where a page's
	// chunks would outweigh them, or more than mostPlanes, which is half the usual
	// limit on pages.
	leastPlane, mostPlanes = 1 << 10, 1 << 16
	stackPixels            = 1 << 18
	// tallest is the usual limit on a side.
	tallest = 1 << 20
)

// Array takes an array of a's pixels, whose axes are listed from the one that
// varies fastest. Each plane of the first two is a page.
func (s *Splitter) Array(offset int64, a Samples, axes []int64) error {
	// Axes of length one would only make the pages thin.
	for len(axes) > 2 && min(axes[0], axes[1]) == 1 {
		axes = append([]int64{Product(axes[:2]...)}, axes[2:]...)
	}
	if len(axes) < 2 {
		return fault.Unsupported("the array has only one dimension")
	}
	if axes[0] > maxLine {
		return fault.Unsupported("the array's rows are too long")
	}
	rows, height := Product(axes[1:]...), axes[1]
	if Product(axes...) == 0 {
		return fault.Unsupported("the array is empty")
	}
	if planes, pixels := rows/height, Product(axes[:2]...); planes > mostPlanes || pixels < leastPlane && planes > 64 {
		height *= min(max(stackPixels/pixels, (planes-1)/mostPlanes+1), planes)
		s.Notice("the array's planes are small or many, so %d are stacked on a page", height/axes[1])
	}
	height = min(height, tallest)
	a.Page.Width, a.Page.Height, a.Count = int(axes[0]), int(height), rows/height
	if err := s.Samples(offset, math.MaxInt64, a); err != nil || rows%height == 0 {
		return err
	}
	done := Product(a.Count, height, a.LineSize())
	if done >= s.File.Size()-offset {
		return nil
	}
	a.Page.Height, a.Count = int(rows%height), 1
	return s.Samples(offset+done, math.MaxInt64, a)
}

// SetChannels takes three channels for RGB, and four for RGB with alpha.
func (a *Samples) SetChannels(count int) {
	if a.Page.Channels = count; count == 3 || count == 4 {
		a.Page.Color = raster.RGB
	}
	if count == 4 {
		a.Page.Alpha = raster.StraightAlpha
	}
}
