package learner

import "github.com/mdlz/mdlz/internal/tile/learner/kernel"

const (
	// target is the last term, after the regressors.
	target = kernel.Terms - 1
	// run is how many samples of a row share one fit.
	run    = 4
	sweeps = 3
	// One run in broadPeriod adds to the broad fit.
	broadPeriod = 16
)

// taps gives, by the number of earlier planes, the neighbours that the regression
// takes from the plane itself and from each earlier one.
var taps = [references + 1]struct{ own, earlier int }{{24, 0}, {18, 13}, {12, 9}}

// A regression predicts a sample by weighted least squares, fitted anew for each
// run to the samples near it. Its terms are differences of adjacent samples, which
// are far less correlated than the samples, so that a few sweeps come near the solution.
type regression struct {
	regressors kernel.Stencil
	// columns has the moments of each column of runs, fading upwards, and fits its latest fit.
	columns []kernel.Moments
	fits    []kernel.Vector
	// left is the columns before this run, fading leftwards.
	left, scratch kernel.Moments
	fit, terms    kernel.Vector
	// broad has moments from all along the last rows, and broadFit is fitted to them. It
	// is the better one where a picture has the same blur and noise everywhere.
	broad    kernel.Moments
	broadFit kernel.Vector

	// observed has the scaled terms of each sample of the run.
	observed, paired [run * kernel.Terms]int16
}

func newRegression(c *canvas, earlier int) *regression {
	var regressors [][2]int
	add := func(field int, points []point, centre point) {
		for _, p := range points {
			regressors = append(regressors, [2]int{c.offset(p) + field, c.offset(inwards(p, centre)) + field})
		}
	}
	for plane := 1; plane <= earlier; plane++ {
		add(valueField+plane, around[1:taps[earlier].earlier], around[0])
	}
	add(valueField, causal[1:taps[earlier].own], causal[0])
	runs := (c.width + run - 1) / run
	return &regression{
		regressors: kernel.NewStencil(regressors), columns: make([]kernel.Moments, runs+2), fits: make([]kernel.Vector, runs+1),
	}
}

// inwards returns the neighbour of p that is a step nearer the centre, or else the stand-in for the centre.
func inwards(p, centre point) point {
	if p.x*p.x >= p.y*p.y {
		p.x -= clamp(p.x, 1)
	} else {
		p.y -= clamp(p.y, 1)
	}
	if p == (point{}) {
		return centre
	}
	return p
}

// refit starts the run in a column from the fits to its left and above right, and improves on them.
func (r *regression) refit(column int) {
	if column == 0 {
		r.left, r.fit = kernel.Moments{}, r.fits[0]
	}
	for i, above := range &r.fits[column+1] {
		r.fit[i] = (r.fit[i] + above) >> 1
	}
	r.fit[target] = -1 << 16
	kernel.Window(&r.scratch, &r.left, &r.columns[column], &r.columns[column+1], &r.columns[column+2])
	kernel.Solve(&r.fit, &r.scratch, r.regressors.Len(), sweeps)
	r.fits[column] = r.fit
}

// gather reads the regressors of the sample whose record is at.
func (r *regression) gather(records []int32, at int) {
	r.regressors.Apply(r.terms[:], records, at)
	r.terms[target] = 0
}

// predict returns the target that a fit expects.
func (r *regression) predict(fit *kernel.Vector) int64 { return kernel.Dot(&r.terms, fit) >> 16 }

// observe notes a sample's terms, divided by the size of the errors there, so that
// each sample counts by its precision.
func (r *regression) observe(x int, actual, scale, miss int32) {
	r.terms[target] = actual
	kernel.Normalize((*[kernel.Terms]int16)(r.observed[x%run*kernel.Terms:]), &r.terms, scale+abs(miss)>>1+one)
}

// endRun adds the samples observed to their column.
func (r *regression) endRun(column, y int) {
	kernel.PairRows(r.paired[:], r.observed[:], kernel.Terms)
	kernel.Multiply(r.scratch[:], r.paired[:], r.paired[:],
		kernel.Shape{Rows: kernel.Terms, Pairs: run / 2, Columns: kernel.Terms, RowStep: 1, PairStep: kernel.Terms})
	kernel.Blend(r.columns[column][:], r.scratch[:], 2)
	kernel.Blend(r.left[:], r.columns[column][:], 1)
	clear(r.observed[:])
	if (column+5*y)%broadPeriod == 0 {
		r.broaden(&r.columns[column])
	}
}

// broaden keeps 8 times the mean of about the last 256 moments given.
func (r *regression) broaden(fresh *kernel.Moments) {
	for i, v := range fresh {
		r.broad[i] += v>>5 - r.broad[i]>>8
	}
	r.broadFit[target] = -1 << 16
	kernel.Solve(&r.broadFit, &r.broad, r.regressors.Len(), sweeps)
}
