package quick

import (
	"unsafe"

	"github.com/mdlz/mdlz/internal/raster"
	shared "github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

// square is the side of the squares that are transposed.
const square = 8

// A grid is a plane of a tile, row by row.
type grid struct {
	cells  []int16
	stride int
}

func gridOf(b raster.Block, channel int) grid {
	plane := b.Planes[channel]
	return grid{unsafe.Slice((*int16)(unsafe.Pointer(unsafe.SliceData(plane))), len(plane)), b.Stride}
}

// A slab is some rows of a round: row i has the cells from column − 2i on.
type slab struct {
	row, rows, column int
	// at is the first row's place in the round's first step.
	at int
}

// slabs cuts a plane's round into slabs of up to square rows.
func (s *sweep) slabs(plane int, visit func(b slab, inside bool)) {
	r, last := s.runOf(plane, 0), s.runOf(plane, roundSteps-1)
	for row, end := r.first, last.first+last.count; row < end; row += square {
		b := slab{row, min(square, end-row), r.step - 2*row, r.at + row - r.first}
		visit(b, b.rows == square && b.column >= 2*(square-1) && b.column+roundSteps <= s.width)
	}
}

// clip returns what lies in the tile of a slab's row, there and in a copy of the slab.
func (s *sweep) clip(g grid, b slab, i int, copied *[square * roundSteps]int16) (inTile, inCopy []int16) {
	column := b.column - 2*i
	from, to := max(column, 0), min(column+roundSteps, s.width)
	if from >= to {
		return nil, nil
	}
	return g.cells[(b.row+i)*g.stride:][from:to], copied[i*roundSteps+from-column:][:to-from]
}

// export copies a plane's samples in this round to the tile.
func (s *sweep) export(plane int, g grid) {
	var copied [square * roundSteps]int16
	s.slabs(plane, func(b slab, inside bool) {
		if inside {
			shared.Transpose(g.cells[b.row*g.stride+b.column:], s.cells[b.at:], g.stride-2, square, s.pitch, square*s.pitch, roundSteps/square)
			return
		}
		shared.Transpose(copied[:], s.cells[b.at:], roundSteps, square, s.pitch, square*s.pitch, roundSteps/square)
		for i := range b.rows {
			copy(s.clip(g, b, i, &copied))
		}
	})
}

// fetch is the inverse of export.
func (s *sweep) fetch(plane int, g grid) {
	var copied [square * roundSteps]int16
	s.slabs(plane, func(b slab, inside bool) {
		if inside {
			shared.Transpose(s.cells[b.at:], g.cells[b.row*g.stride+b.column:], s.pitch, square*s.pitch, g.stride-2, square, roundSteps/square)
			return
		}
		for i := range b.rows {
			inTile, inCopy := s.clip(g, b, i, &copied)
			copy(inCopy, inTile)
		}
		shared.Transpose(s.cells[b.at:], copied[:], s.pitch, square*s.pitch, roundSteps, square, roundSteps/square)
	})
}

// load is fetch from a block, whose values it turns into levels.
func (s *sweep) load(plane int, src raster.Block, inverse []int16) {
	s.fetch(plane, gridOf(src, s.planes[plane].channel))
	for i := 0; i < roundSteps && inverse != nil; i++ {
		r := s.runOf(plane, i)
		cells := s.cells[r.at:][:r.count]
		for j, v := range cells {
			cells[j] = inverse[uint16(v)]
		}
	}
}
