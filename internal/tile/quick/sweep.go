package quick

import (
	"github.com/mdlz/mdlz/internal/spool"
	"github.com/mdlz/mdlz/internal/tile/quick/kernel"
)

// roundSteps is how many steps of one plane are coded before the next plane's turn.
const roundSteps = 32

// A sweep walks through a tile. For each field of each plane it keeps a window of
// the latest steps, a step's cells side by side, so that a tap is at the same
// offset from every sample.
type sweep struct {
	width, height int
	planes        []sweptPlane
	kernels       *kernel.Set
	lanes         kernel.Lanes
	cells         []int16
	// pitch is the cells of a step, and window those of a field.
	pitch, window int
	// round is plane 0's first step in this round, and origin the row of a step's first cell.
	round, origin int
}

type sweptPlane struct {
	*plane
	mean, scale           []kernel.Pair
	top, base, errorShift int32
}

// A run is the samples of one step of a plane.
type run struct {
	plane, step int
	// They are in count rows from first on, and in cells from at on.
	first, count, at int
}

// reset readies the sweep for a tile, reusing its memory.
func (s *sweep) reset(planes []plane, width, height int) {
	s.width, s.height, s.kernels = width, height, kernels
	rows := min(height, (width+history+roundSteps+lag*len(planes))/2+2)
	s.pitch = (rows+2*margin+kernel.Slack-1)/kernel.Slack*kernel.Slack + kernel.Slack
	s.window = (history + roundSteps) * s.pitch
	s.cells = sized(s.cells, len(planes)*fields*s.window+kernel.Slack)
	l := &s.lanes
	l.Means, l.Scales, l.Values, l.Marks = sized(l.Means, s.pitch), sized(l.Scales, s.pitch), sized(l.Values, s.pitch), sized(l.Marks, s.pitch)
	s.planes = s.planes[:0]
	for i := range planes {
		p := &planes[i]
		s.planes = append(s.planes, sweptPlane{
			p, s.place(meanStencil.pairs(i), p.mean), s.place(scaleStencil.pairs(i), p.scale),
			int32(p.levels.count - 1), int32(p.levels.base()), int32(p.errorShift()),
		})
	}
}

// kernels is a variable for the tests.
var kernels = kernel.Best

// sized returns n elements of any value, in the memory of s if that is enough.
func sized[T any](s []T, n int) []T {
	if cap(s) < n {
		return spool.Large[T](n)
	}
	return s[:n]
}

// offset returns how far a pair's first cell is from its sample's.
func (s *sweep) offset(p pair) int {
	return (p.field-fields*p.back)*s.window + (p.step-lag*p.back)*s.pitch + p.row
}

// place joins pairs to their weights, leaving out those that count for nothing.
func (s *sweep) place(pairs []pair, weights []int) (placed []kernel.Pair) {
	for i, p := range pairs {
		if w := [2]int16{int16(weights[2*i]), int16(weights[2*i+1])}; w != [2]int16{} || i == 0 {
			placed = append(placed, kernel.Pair{Offset: int32(s.offset(p)), Weights: w})
		}
	}
	return placed
}

func (s *sweep) steps() int { return s.width + 2*(s.height-1) }

// more reports whether any plane has a step in this round or later.
func (s *sweep) more() bool { return s.round < s.steps()+lag*(len(s.planes)-1) }

// runOf returns one of a plane's steps in this round. If it has no sample, first
// is the row after the last one so far.
func (s *sweep) runOf(plane, i int) run {
	step := s.round - lag*plane + i
	end := min(max(step>>1+1, 0), s.height)
	first := min(max((step-s.width+2)>>1, 0), end)
	return run{plane, step, first, end - first, fields*plane*s.window + (history+i)*s.pitch + first - s.origin}
}

func (s *sweep) moveTo(round int) {
	s.round = round
	s.origin = s.runOf(len(s.planes)-1, -history).first - margin
}

// start goes to the first round.
func (s *sweep) start() {
	s.moveTo(0)
	for i, p := range s.planes {
		for field := range fields {
			fill(s.cells[(fields*i+field)*s.window:][:history*s.pitch], p.outset(field))
		}
	}
}

// outset is what a field holds before step 0.
func (p *sweptPlane) outset(field int) int16 {
	if field == samples {
		return int16(p.base + (p.top+1)/2)
	}
	return 0
}

// next moves to the next round, sliding the end of each window to its start.
func (s *sweep) next() {
	origin := s.origin
	s.moveTo(s.round + roundSteps)
	for at := 0; at < len(s.planes)*fields*s.window; at += s.window {
		copy(s.cells[at:], s.cells[at+roundSteps*s.pitch+s.origin-origin:at+s.window])
	}
}

// code does a plane's steps in this round, from one on. Given a step's
// predictions in the lanes, values must put its samples there.
func (s *sweep) code(plane, from int, values func(run) error) error {
	p, l := &s.planes[plane], &s.lanes
	l.Top, l.Base, l.ErrorShift = p.top, p.base, p.errorShift
	for i := from; i < roundSteps; i++ {
		r := s.runOf(plane, i)
		if r.count > 0 {
			s.kernels.Dot(l.Means[:r.count], s.cells, r.at, p.mean, -p.base*unitWeight)
			s.kernels.Dot(l.Scales[:r.count], s.cells, r.at, p.scale, int32(p.floor)*unitWeight)
			if err := values(r); err != nil {
				return err
			}
			trend := r.at + trends*s.window
			s.kernels.Settle(l, s.cells[r.at:r.at+r.count], s.cells[r.at+errors*s.window:], s.cells[trend:], s.cells[trend-s.pitch-1:])
		}
		s.pad(r)
	}
	return nil
}

// pad repeats the cells at the ends of a step into its margins.
func (s *sweep) pad(r run) {
	for field := range fields {
		at := r.at + field*s.window
		var top, bottom int16
		switch {
		case r.count > 0:
			top, bottom = s.cells[at], s.cells[at+r.count-1]
		case r.step < 0:
			top = s.planes[r.plane].outset(field)
			bottom = top
		default:
			top = s.cells[at-s.pitch-1]
			bottom = top
		}
		*(*[margin]int16)(s.cells[at-margin:]) = [...]int16{top, top, top, top}
		*(*[margin]int16)(s.cells[at+r.count:]) = [...]int16{bottom, bottom, bottom, bottom}
	}
}
