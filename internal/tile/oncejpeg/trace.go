package oncejpeg

import (
	"image"

	"github.com/mdlz/mdlz/internal/tile"
)

// An account fills in the trace of a tile. Without a trace, cells and spent are nil.
type account struct {
	trace  *tile.Trace
	pixels *pixelCoder
	// cells is the trace of the coefficients.
	cells *tile.Trace
	// spent lays the bits since its last call on some pixels.
	spent    func(pixels image.Rectangle)
	position float64
}

func newAccount(trace *tile.Trace, pixels *pixelCoder) *account {
	a := &account{trace: trace, pixels: pixels}
	if trace != nil {
		a.cells = tile.NewTrace(pixels.coefficients.Width, pixels.coefficients.Height)
		a.spent = func(area image.Rectangle) {
			now := pixels.Position()
			a.lay(now-a.position, area)
			a.position = now
		}
	}
	return a
}

func (a *account) lay(bits float64, area image.Rectangle) {
	area = area.Intersect(a.pixels.pixels).Sub(a.pixels.pixels.Min)
	for at := range points(area) {
		a.trace.PixelBits[at.Y*a.pixels.tile.Width+at.X] += float32(bits) / float32(area.Dx()*area.Dy())
	}
}

// close takes the sizes in bytes of what is not coefficients. The steps scale the
// atoms, so the header counts as dictionary.
func (a *account) close(header, corrections int) {
	if a.trace == nil {
		return
	}
	a.spent(a.pixels.pixels)
	a.lay(8*float64(header), a.pixels.pixels)
	for component, bits := range a.cells.Bits {
		a.trace.Bits[component].Add(bits)
	}
	a.trace.Bits[tile.Dictionary].Add(tile.Bits{Ideal: 8 * float64(header), Actual: 8 * float64(header), CodersOwn: true})
	a.trace.Bits[tile.Residual].Add(tile.Bits{Ideal: a.position, Actual: 8 * float64(corrections), CodersOwn: true})
	a.trace.AtomsPerPatch, a.trace.Observed, a.trace.Expected = a.cells.AtomsPerPatch, a.cells.Observed, a.cells.Expected
	size, across := a.pixels.frame.Cell(), a.pixels.coefficients.Width
	for i, bits := range a.cells.PixelBits {
		a.lay(float64(bits), image.Rectangle{Max: size}.Add(image.Pt(i%across*size.X, i/across*size.Y)))
	}
}
