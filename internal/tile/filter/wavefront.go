package filter

import (
	"slices"

	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
	"github.com/mdlz/mdlz/internal/tile/filter/residual"
)

// A wavefront takes one plane of a grid through its steps. The encoder, the decoder
// and the learner all use it, so they cannot drift apart.
type wavefront struct {
	grid  *grid
	n     int
	plane *plane
	codes *codeMap

	taps      []int32
	filters   []int16 // of the current patch column, by patch row
	predicted []int16
}

// A span is the part of a step that the kernels work on: whole vectors, starting
// on a patch row. Its samples are the lanes from first to end.
type span struct {
	step       int
	topRow     int
	at         int // the cell of lane 0 in the positions field
	first, end int
	predicted  []int16
}

func newWavefront(g *grid, n int, p *plane, codes *codeMap) *wavefront {
	return &wavefront{
		grid: g, n: n, plane: p, codes: codes,
		taps:      p.taps.indices(g, n),
		filters:   slices.Repeat(p.baseFilter, g.patchRows()+2*kernel.MaxLanes/patchSide),
		predicted: make([]int16, maxLanes(g)),
	}
}

func maxLanes(g *grid) int { return roundUp(g.stride, kernel.MaxLanes) + kernel.MaxLanes }

// run predicts each step and calls visit, which leaves the step's samples in the
// positions field and returns whether to go on.
func (s *wavefront) run(visit func(span) bool) {
	g := s.grid
	positions, errors := g.positions(s.n), g.errors(s.n)
	g.startBorder(positions, s.plane.startPosition())
	g.startBorder(errors, 0)
	ahead := s.stepsAhead()
	for step := range g.steps {
		if step%patchSide == 0 && len(s.plane.atoms) > 0 {
			s.buildFilters(step)
		}
		if first, end := g.rows(step); first < end {
			top := first &^ (patchSide - 1)
			sp := span{step, top, positions + step*g.stride + top, first - top, end - top, s.predicted[:kernel.WholeVectors(end-top)]}
			kernel.Predict(sp.predicted, g.cells, sp.at, s.taps, s.filters[top/patchSide*len(s.taps):], s.plane.alphabet.Top())
			kernel.Prefetch(g.cells, sp.at, ahead, len(sp.predicted)+kernel.MaxLanes)
			if !visit(sp) {
				return
			}
			actual, missed := g.cells[sp.at:][sp.first:sp.end], g.cells[sp.at+errors-positions:][sp.first:sp.end]
			copy(missed, actual)
			kernel.AddScaled(missed, sp.predicted[sp.first:], -1)
		}
		g.extendBorder(positions, step)
		g.extendBorder(errors, step)
	}
	g.closeBorder(positions)
	g.closeBorder(errors)
}

// stepsAhead leads, in each field, to the first step that no tap has touched yet.
func (s *wavefront) stepsAhead() (taps []int32) {
	g := s.grid
	for back := range s.plane.taps {
		at := g.positions(s.n-back) - g.positions(s.n) + min(1+7*back, 8)*g.stride
		taps = append(taps, int32(at), int32(at+g.fieldSize-min(back, 1)*4*g.stride))
	}
	return taps
}

// buildFilters forms w0 + Da for the patches of the column that starts at step.
func (s *wavefront) buildFilters(step int) {
	first, _ := s.grid.rows(step)
	_, end := s.grid.rows(step + patchSide - 1)
	for row := first / patchSide; row*patchSide < end; row++ {
		c := s.codes.at(step/patchSide, row)
		if c.equals(s.codes.at(step/patchSide-1, row)) {
			continue // the row has this filter already
		}
		filter := s.filters[row*len(s.taps):][:len(s.taps)]
		copy(filter, s.plane.baseFilter)
		for k := range atomsOf(c.support) {
			kernel.AddScaled(filter, s.plane.atomFilters[k], int16(c.coefficients[k]))
		}
	}
}

// forecast runs the wavefront with the network, and gives visit each step's samples
// and their forecasts. Lane 0 of both is in row y. If colours is not nil, it is first told
// the samples in the planes before.
func (s *wavefront) forecast(colours *residual.Colours, visit func(step, y int, positions []int16, f *kernel.Outputs) bool) {
	p, stride := s.plane, maxLanes(s.grid)
	firstOutput := p.denseLayers[len(p.denseLayers)-1].Inputs
	values := make([]int16, (firstOutput+outputs)*stride)
	logScale, echo := make([]int16, stride), make([]int16, stride)
	for lane := range stride {
		values[len(p.network.features)*stride+lane] = one
	}
	extractor := newExtractor(s.grid, s.n, len(p.taps)-1, p.network.features, stride, newConstantLanes(stride, p.alphabet))
	var f kernel.Outputs
	s.run(func(sp span) bool {
		lanes := len(sp.predicted)
		extractor.extract(values, logScale[:lanes], echo, sp.at, sp.predicted)
		kernel.Network(values, stride, lanes, p.denseLayers, p.weights)
		results := values[firstOutput*stride+sp.first:]
		f = kernel.Outputs{
			Position: s.predicted[sp.first:], Echo: echo[sp.first:], LogScale: logScale[sp.first:],
			Shift: results, Rescale: results[stride:], Shape: results[2*stride:], Trust: results[3*stride:],
		}
		if colours != nil {
			here, centers := sp.at+sp.first, extractor.centers
			colours.Refer(s.grid.cells[here+centers[1]:], s.grid.cells[here+centers[len(centers)-1]:])
		}
		return visit(sp.step, sp.topRow+sp.first, s.grid.cells[sp.at:][sp.first:sp.end], &f)
	})
}
