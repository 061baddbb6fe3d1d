package patch

import (
	"math/bits"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/tile"
)

// codeResidual codes every sample less its prediction, in raster order.
func (c *planeCoder) codeResidual() error {
	var scales *scaleModel
	if c.adapts {
		scales = newScaleModel(c.width, c.step)
	}
	for y := range c.height {
		values, predicted := c.row(y), c.predictedRow(y)
		if scales != nil {
			scales.startRow(c.predictedRow(max(y-1, 0)), predicted, c.predictedRow(min(y+1, c.height-1)))
		}
		for x, p := range predicted {
			rung := c.step // the paper's β = δ_a
			if scales != nil {
				rung = scales.rung(x)
			}
			e := c.value(tile.Residual, int(values[x]-p), &c.residuals[rung])
			if values[x] = p + int32(e); uint(values[x]) > uint(c.span) {
				return fault.Invalid("a decoded sample is outside its plane's range")
			}
			if scales != nil {
				scales.update(x, e)
			}
			if c.ledger != nil {
				c.ledger.spread(x, y, 1, 1)
			}
		}
	}
	return nil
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
	for x := range row {
		near := m.columns[x:][:5]
		m.above[x] = near[0] + 3*near[1] + 8*near[2] + 3*near[3] + near[4]
		across, along := row[min(x+1, len(row)-1)]-row[max(x-1, 0)], down[x]-up[x]
		slope := uint32(max(across, -across)+max(along, -along)) >> m.slopeShift
		m.slopes[x] = uint8(min(bits.Len32(slope), slopeClasses-1))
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
