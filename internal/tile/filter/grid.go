package filter

import (
	"github.com/mdlz/mdlz/internal/spool"
	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

const (
	// slope is how many samples each row runs ahead of the one below. The samples
	// of a step, x + slope·y, do not depend on each other and fill vectors.
	slope = 2
	// reach bounds how far a tap lies from its sample, across or up.
	reach = 5
	// reachBelow bounds how far down a tap in an earlier plane lies.
	reachBelow = 3
	patchSide  = kernel.PatchRows
)

// An offset is a neighbour's place; y grows downwards.
type offset struct{ x, y int }

// A grid lays a tile's fields out in memory step by step, so that the rows of a
// step, its lanes, are adjacent. Each plane in use has a slot with two fields,
// positions and errors, and each field has a border.
type grid struct {
	width, height int
	steps         int
	stride        int // from a step to the next
	fieldSize     int
	slots         int
	cells         []int16
}

// reset shapes the grid for a tile, and keeps its memory if that is enough.
func (g *grid) reset(width, height, slots int) {
	if size := g.shape(width, height, slots); size > cap(g.cells) {
		g.cells = spool.Large[int16](size)
	} else {
		g.cells = g.cells[:size]
	}
}

// shape is reset for a caller that provides the cells, of which it returns the number.
func (g *grid) shape(width, height, slots int) int {
	g.width, g.height, g.slots = width, height, slots
	g.steps = width + slope*(height-1)
	// Only the rows that a step touches need room, so tall tiles wrap around.
	// The extra rows are for the border, and for patches that overhang it.
	rows := min(roundUp(height, patchSide)+reach+reachBelow, width/slope+3*patchSide)
	g.stride = roundUp(rows, kernel.Lanes) | kernel.Lanes
	g.fieldSize = (g.steps+2*marginSteps)*g.stride + height + 4*kernel.MaxLanes
	return 2 * slots * g.fieldSize
}

// marginSteps covers the border and the unused lanes of patches at either end.
const marginSteps = (slope+1)*reach + (slope+1)*patchSide

// positions returns the index of sample (0, 0) of the plane coded n-th.
func (g *grid) positions(n int) int {
	return 2*(n%g.slots)*g.fieldSize + marginSteps*g.stride + kernel.Lanes
}

// errors is like positions, for the plane's prediction errors.
func (g *grid) errors(n int) int { return g.positions(n) + g.fieldSize }

// index returns the distance from sample (0, 0) of a field to sample (x, y).
func (g *grid) index(x, y int) int { return (x+slope*y)*g.stride + y }

// rows returns the range of rows that have a sample in a step.
func (g *grid) rows(step int) (first, end int) {
	return max(0, step-g.width+slope) / slope, min(g.height, step/slope+1)
}

// patchRows counts the rows of patches, which are 8 steps by 8 rows.
func (g *grid) patchRows() int { return (g.height + patchSide - 1) / patchSide }

// columnsOf returns the range of patch columns that hold samples in a patch row.
func (g *grid) columnsOf(row int) (first, end int) {
	lastY := min(g.height, (row+1)*patchSide) - 1
	return slope * row, (g.width-1+slope*lastY)/patchSide + 1
}

// patches visits the patches that hold samples, row by row.
func (g *grid) patches(yield func(column, row int) bool) {
	for row := range g.patchRows() {
		for column, end := g.columnsOf(row); column < end; column++ {
			if !yield(column, row) {
				return
			}
		}
	}
}

// startBorder fills the part of a field's border that the first sample sees.
func (g *grid) startBorder(field int, value int16) {
	for y := -reach; y <= 0; y++ {
		for x := -reach; x <= reach && (y < 0 || x < 0); x++ {
			g.cells[field+g.index(x, y)] = value
		}
	}
}

// extendBorder copies the samples of a finished step that lie on an edge outwards. Above
// the tile, the last sample of row 0 also stands in for those that are still to come.
func (g *grid) extendBorder(field, step int) {
	if step < g.width {
		for y := -reach; y < 0; y++ {
			// The next step reads no further right than this.
			ahead := min(-slope*y, reach)
			if step == g.width-1 {
				ahead = reach
			}
			g.fill(field, step, y, 1+ahead, g.cells[field+g.index(step, 0)])
		}
	}
	if y := step / slope; step%slope == 0 && y < g.height {
		g.fill(field, -reach, y+1, reach, g.cells[field+g.index(0, y)])
	}
	if past := step - (g.width - 1); past >= 0 && past%slope == 0 {
		y := past / slope
		g.fill(field, g.width, y, reach, g.cells[field+g.index(g.width-1, y)])
	}
}

// closeBorder repeats a finished field's last row below it.
func (g *grid) closeBorder(field int) {
	for x := -reach; x < g.width+reach; x++ {
		for y := g.height; y < g.height+reachBelow; y++ {
			g.cells[field+g.index(x, y)] = g.cells[field+g.index(x, g.height-1)]
		}
	}
}

// wholeBorder gives a filled field the border that coding it would have left.
func (g *grid) wholeBorder(field int, start int16) {
	g.startBorder(field, start)
	for x := range g.width + reach {
		value := g.cells[field+g.index(min(x, g.width-1), 0)]
		for y := -reach; y < 0; y++ {
			g.cells[field+g.index(x, y)] = value
		}
	}
	for y := range g.height {
		g.fill(field, -reach, y+1, reach, g.cells[field+g.index(0, y)])
		g.fill(field, g.width, y, reach, g.cells[field+g.index(g.width-1, y)])
	}
	g.closeBorder(field)
}

func (g *grid) fill(field, x, y, count int, value int16) {
	for i := field + g.index(x, y); count > 0; i, count = i+g.stride, count-1 {
		g.cells[i] = value
	}
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// resize returns a slice of n elements with unspecified contents.
func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}
