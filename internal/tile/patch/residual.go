package patch

import (
	"context"
	"math/bits"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/tile"
)

// codeResidual codes every sample less its prediction, in raster order.
func (c *planeCoder) codeResidual(ctx context.Context) error {
	var scales *scaleModel
	if c.adapts {
		scales = newScaleModel(c.width, c.step)
	}
	for y := range c.height {
		if err := ctx.Err(); err != nil {
			return err
		}
		if scales != nil {
			scales.startRow(c.predictedRow(max(y-1, 0)), c.predictedRow(y), c.predictedRow(min(y+1, c.height-1)))
		}
		if !c.codeRow(y, scales) {
			return fault.Invalid("a decoded sample is outside its plane's range")
		}
	}
	return nil
}

// codeRow reports whether the row's values are in range. Without a scale model
// it uses the paper's β = δ_a.
func (c *planeCoder) codeRow(y int, scales *scaleModel) bool {
	s, values, span := c.stream, c.row(y), uint32(c.span)
	tables, rung := c.residuals, c.step
	for x, p := range c.predictedRow(y) {
		if scales != nil {
			rung = scales.rung(x)
		}
		var e int
		if s.Reading() && s.tracer == nil { // s.value, less a call for every sample
			e = tables[rung].frequencies().Decode(s.Decoder)
		} else {
			e = s.value(tile.Residual, int(values[x]-p), &tables[rung])
		}
		if values[x] = p + int32(e); uint32(values[x]) > span {
			return false
		}
		if scales != nil {
			scales.update(x, e)
		}
		if s.tracer != nil {
			s.tracer.spread(x, y, 1, 1)
		}
	}
	return true
}

func (c *planeCoder) predictedRow(y int) []int32 { return c.prediction[y*c.stride:][:c.width] }

const slopeClasses = 8

// A scaleModel learns the mean magnitude of residuals from the magnitudes near
// them and from how steep the prediction is.
type scaleModel struct {
	// columns and left are sums of the magnitudes above and to the left, which
	// fade with distance. columns has two zeros at each end.
	columns []uint32
	left    uint32
	// above and slopes hold what earlier rows say about each pixel of this one.
	above  []uint32
	slopes []uint8
	// slopeShift brings the slopes to the scale of the step.
	slopeShift uint
	averages   [rungs][slopeClasses]average
	current    *average
}

func newScaleModel(width, step int) *scaleModel {
	m := &scaleModel{
		columns:    make([]uint32, width+4),
		above:      make([]uint32, width),
		slopes:     make([]uint8, width),
		slopeShift: uint(max(0, step/4-5)),
	}
	for rung := range m.averages {
		for class := range slopeClasses {
			m.averages[rung][class] = averageAt(rung)
		}
	}
	return m
}

// startRow takes the predictions of a row and of the rows around it.
func (m *scaleModel) startRow(up, row, down []int32) {
	m.left = m.columns[2]
	columns, shift, previous := m.columns, m.slopeShift&31, row[0]
	up, down, above, slopes := up[:len(row)], down[:len(row)], m.above[:len(row)], m.slopes[:len(row)]
	for x := range row {
		near := columns[x : x+5]
		above[x] = near[0] + near[4] + 3*(near[1]+near[3]) + 8*near[2]
		across, along := row[min(x+1, len(row)-1)]-previous, down[x]-up[x]
		slope := uint32(max(across, -across)+max(along, -along)) >> shift
		slopes[x] = uint8(min(bits.Len32(slope), slopeClasses-1))
		previous = row[x]
	}
}

// rung returns the scale expected at x.
func (m *scaleModel) rung(x int) int {
	m.current = &m.averages[rungOf((m.above[x]+12*m.left)>>3)][m.slopes[x]]
	return m.current.rung()
}

// update learns the residual at the x last passed to rung.
func (m *scaleModel) update(x, e int) {
	magnitude := uint32(max(e, -e)) << 3
	m.left = m.left/2 + magnitude
	m.columns[x+2] = m.columns[x+2]/2 + magnitude
	m.current.update(e)
}
