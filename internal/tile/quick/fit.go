package quick

import (
	"math"
	"math/bits"

	"github.com/mdlz/mdlz/internal/tile/quick/kernel"
)

const (
	// Scales, in levels, are raised by these before they weigh an observation.
	meanNoise, scaleNoise = 0.5, 0.15
	// The fits resist outliers as if errors were Student's t with these degrees of freedom.
	meanFreedom, scaleFreedom = 12, 20
	ridge                     = 10
)

// A fit gathers what one pass learns about a plane.
type fit struct {
	*plane
	meanSums, scaleSums   *regression
	meanPairs, scalePairs []pair
	anchors               []int
}

func newFit(p *plane, number int) *fit {
	f := &fit{plane: p, meanPairs: meanStencil.pairs(number), scalePairs: scaleStencil.pairs(number)}
	f.anchors = anchors(f.meanPairs)
	f.meanSums = newRegression(len(p.mean) - min(number, references))
	f.scaleSums = newRegression(len(p.scale) + 2)
	return f
}

// startFilters gives a plane its first filters: the mean of north and west, corrected
// by that of the plane before, and the trends.
func (p *plane) startFilters(number, pixels int) {
	meanPairs, scalePairs := meanStencil.pairs(number), scaleStencil.pairs(number)
	for tap := range p.mean {
		if at := meanPairs[tap/2]; at.back < 2 && (at.isNorth(tap%2) || at.isWest(tap%2)) {
			p.mean[tap] = unitWeight/2 - at.back*unitWeight
		}
	}
	balance(p.mean, anchors(meanPairs))
	for tap := range 2 * len(scaleStencil.own) {
		if scalePairs[tap/2].field == trends {
			p.scale[tap] = unitWeight / 4
		}
	}
	// The best step of a weight falls with the root of the number of samples.
	p.floor, p.meanShift = 2, min(max(12-bits.Len(uint(pixels))/2, 0), 6)
}

func (p pair) isNorth(second int) bool { return p.step == -2 && p.row+second == -1 }
func (p pair) isWest(second int) bool  { return p.step == -1 && p.row+second == 0 }

func (f *fit) observe(s *sweep, r run) {
	for first := 0; first < r.count; {
		n := min(r.count-first, f.meanSums.room())
		f.observeLanes(s, r.at+first, first, n)
		first += n
	}
}

var zeros [columnPitch]int16

func (f *fit) observeLanes(s *sweep, at, first, n int) {
	l, means, scales, taps := &s.lanes, f.meanSums, f.scaleSums, len(f.scale)
	// The floor is the weight of a tap that is always 1.
	scaleWeights, targets := scales.column(taps, n), scales.column(taps+1, n)
	meanWeights := means.weights[:n]
	level := float32(int(1) << (kernel.MeanBits - l.ErrorShift))
	for i := range n {
		scale := max(float32(l.Scales[first+i]), 0) / (unitWeight * level)
		miss := float32(l.Values[first+i]<<kernel.MeanBits-l.Mean(first+i)) / (1 << kernel.MeanBits)
		meanWeights[i] = 1 / float32(math.Sqrt(float64(scale*scale+meanNoise*meanNoise+miss*miss*(1.0/meanFreedom))))
		scaleWeights[i] = 1 / ((scale + scaleNoise) * level)
		size := float32(math.Abs(float64(miss))) * scaleWeights[i] * level
		targets[i] = size * (scaleFreedom + 2) / (scaleFreedom + size)
	}
	cells := func(pairs []pair, tap int) []int16 { return s.cells[at+s.offset(pairs[tap/2])+tap%2:] }
	column := 0
	for tap, anchor := range f.anchors {
		if tap != anchor {
			s.kernels.Weigh(means.column(column, n), cells(f.meanPairs, tap), cells(f.meanPairs, anchor), meanWeights)
			column++
		}
	}
	s.kernels.Weigh(means.column(column, n), s.cells[at:], cells(f.meanPairs, 0), meanWeights)
	for tap := range taps {
		s.kernels.Weigh(scales.column(tap, n), cells(f.scalePairs, tap), zeros[:], scaleWeights)
	}
	means.add(n)
	scales.add(n)
}

// take moves another fit's observations of the same plane to this one.
func (f *fit) take(other *fit) {
	f.meanSums.take(other.meanSums)
	f.scaleSums.take(other.scaleSums)
}

// update refits the mean, and perhaps the scale, and forgets what was observed.
func (f *fit) update(scale bool) {
	if f.updateMean(); scale {
		f.updateScale()
	}
	clear(f.meanSums.sums)
	clear(f.scaleSums.sums)
}

func (f *fit) updateMean() {
	solution := f.meanSums.solve(ridge)
	if solution == nil {
		return
	}
	weights, step := make([]int, len(f.mean)), float64(int(1)<<f.meanShift)
	for tap, anchor := range f.anchors {
		if tap != anchor {
			weights[tap] = int(math.Round(min(max(solution[0], -8), 8)*unitWeight/step)) << f.meanShift
			solution = solution[1:]
		}
	}
	if balance(weights, f.anchors) {
		f.mean = weights
	}
}

func (f *fit) updateScale() {
	var weights []float64
	for _, w := range f.scale {
		weights = append(weights, float64(w)/unitWeight)
	}
	weights = append(weights, float64(f.floor))
	f.scaleSums.improve(weights)
	for tap := range f.scale {
		f.scale[tap] = int(math.Round(min(weights[tap], 2)*unitWeight/scaleStep)) * scaleStep
	}
	f.floor = int(math.Round(min(weights[len(f.scale)], math.MaxInt16)))
}
