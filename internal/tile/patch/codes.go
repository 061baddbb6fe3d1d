package patch

import (
	"context"
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/sparse"
	"github.com/mdlz/mdlz/model"
)

// A plan holds an encoder's choices for a plane. A decoder's starts out empty.
type plan struct {
	step  int // the rung of δ_a
	codes []sparse.Code
	means []float32
}

// A planeCoder holds the state of coding one plane.
type planeCoder struct {
	*coder
	*stream
	*plane
	plan
	// prediction is mean + Da, over whole patches.
	prediction []int32
	stride     int

	supports       [activities]*model.Markov
	magnitudeMeans [activities][magnitudeContexts]average
	meanErrors     [activities]average
}

const (
	activities        = 4
	magnitudeContexts = 8
)

// codePlane codes a plane: its range, its step, its patches, then its residual.
func (c *coder) codePlane(ctx context.Context, s *stream, p *plane, choices plan) error {
	p.low = s.uniform(tile.Means, p.low, 2<<p.depth)
	p.span = s.uniform(tile.Means, p.span, 2<<p.depth)
	if p.span > 0 {
		choices.step = s.uniform(tile.Magnitudes, choices.step, rungs)
	}
	if s.tracer != nil {
		s.tracer.spread(0, 0, p.width, p.height)
	}
	if p.span == 0 {
		return nil
	}
	pc := c.newPlaneCoder(s, p, choices)
	for j := range p.columns() * p.rows() {
		if j%p.columns() == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if err := pc.codePatch(j); err != nil {
			return err
		}
	}
	return pc.codeResidual(ctx)
}

func (c *coder) newPlaneCoder(s *stream, p *plane, choices plan) *planeCoder {
	patches := p.columns() * p.rows()
	if s.Reading() {
		choices.codes, choices.means = make([]sparse.Code, patches), make([]float32, patches)
	}
	pc := &planeCoder{
		coder: c, stream: s, plane: p, plan: choices,
		prediction: make([]int32, patches*sparse.Size), stride: p.columns() * side,
	}
	for a := range activities {
		pc.supports[a] = model.NewMarkov(len(c.atoms))
		pc.meanErrors[a] = 2 << averageBits
		for i := range magnitudeContexts {
			pc.magnitudeMeans[a][i] = 1 << averageBits
		}
	}
	return pc
}

func (c *planeCoder) codePatch(j int) error {
	code := &c.codes[j]
	if stale := j - c.columns() - 2; c.Reading() && stale >= 0 {
		*code = c.codes[stale] // no patch refers to it again, so its memory can be reused
	}
	c.codeSupport(code, sparse.NeighboursOf(c.codes, j, c.columns()))
	if err := c.codeCoefficients(code); err != nil {
		return err
	}
	x, y := j%c.columns()*side, j/c.columns()*side
	shape := c.shapeOf(code)
	mean := c.codeMean(c.means[j], c.guessMean(&shape, x, y), len(code.Support))
	for i := range side {
		row := c.prediction[(y+i)*c.stride+x:][:side]
		for k := range row {
			row[k] = int32(min(max(mean+int64(shape[i*side+k]), 0), int64(c.span)))
		}
	}
	if c.tracer != nil {
		c.tracer.spread(x, y, side, side)
		c.tracer.trace.CountPatch(len(code.Support))
	}
	return nil
}

// activity classes the number of atoms in two patches.
func activity(atoms int) int {
	switch {
	case atoms < 1:
		return 0
	case atoms < 5:
		return 1
	case atoms < 12:
		return 2
	}
	return 3
}

func (c *planeCoder) codeSupport(code *sparse.Code, n model.Neighbours) {
	if c.adapts {
		code.Support = c.markov(code.Support, c.supports[activity(len(n[0])+len(n[1]))], n)
	} else {
		code.Support = c.enumerative(code.Support, model.Enumerative{Atoms: len(c.atoms)})
	}
}

// codeCoefficients codes each magnitude by a MOE and each sign by one bit (the paper's section 3.1).
func (c *planeCoder) codeCoefficients(code *sparse.Code) error {
	if len(code.Support) > sparse.Size {
		return fault.Invalid("a patch has more than %d atoms", sparse.Size)
	}
	code.Steps = slices.Grow(code.Steps[:0], len(code.Support))[:len(code.Support)]
	largest := 0
	for i, steps := range code.Steps {
		// In steps, the paper's β = δ_a is 1.
		rung, mean := rungOfOne, &c.magnitudeMeans[activity(2*len(code.Support))][min(largest, magnitudeContexts-1)]
		if c.adapts {
			rung = mean.beta()
		}
		excess := c.value(tile.Magnitudes, max(steps, -steps)-1, &moe[rung])
		if excess >= sparse.MaxSteps {
			return fault.Invalid("a coefficient is larger than %d steps", sparse.MaxSteps)
		}
		mean.update(excess)
		largest = max(largest, excess+1)
		code.Steps[i] = excess + 1
		if c.flag(tile.Signs, steps < 0) {
			code.Steps[i] = -code.Steps[i]
		}
	}
	return nil
}

// shapeOf returns Da, which is round(δ_a·Σ steps·element / levels). The bounds on atoms,
// levels and steps keep the sums within 32 bits.
func (c *planeCoder) shapeOf(code *sparse.Code) (shape [sparse.Size]int32) {
	if len(code.Support) == 0 {
		return shape
	}
	var sums [sparse.Size / 2]int64
	for i, k := range code.Support {
		steps, atom := int64(code.Steps[i]), &c.pairs[k]
		for at := 0; at < len(sums); at += 2 {
			sums[at] += steps * atom[at]
			sums[at+1] += steps * atom[at+1]
		}
	}
	const shift, limit = 24, 1 << 18
	factor := int64(ladder(c.step)) << (shift - ladderBits) / int64(c.levels)
	round := func(sum int32) int32 {
		return int32(min(max((int64(sum)*factor+1<<(shift-1))>>shift, -limit), limit))
	}
	for at, pair := range &sums {
		shape[2*at], shape[2*at+1] = round(int32(pair)), round(int32((pair+1<<31)>>32))
	}
	return shape
}

// guessMean returns the mean that would join the patch at x, y most smoothly to
// the predictions left of it and above it.
func (c *planeCoder) guessMean(shape *[sparse.Size]int32, x, y int) int64 {
	if x == 0 && y == 0 {
		return int64(c.span / 2)
	}
	var sum int32
	corner := y*c.stride + x
	for i := range side {
		if x > 0 {
			sum += c.prediction[corner+i*c.stride-1] - shape[i*side]
		}
		if y > 0 {
			sum += c.prediction[corner+i-c.stride] - shape[i]
		}
	}
	if x == 0 || y == 0 {
		sum *= 2
	}
	return int64(sum+side) >> 4
}

// codeMean codes a mean as a coefficient of the constant atom, whose elements
// are 1/8, and returns it quantised.
func (c *planeCoder) codeMean(mean float32, guess int64, atoms int) int64 {
	const rungOfEight = rungOfOne + 12
	unit := int64(max(1, ladder(c.step)>>ladderBits/side))
	rung, spread := min(c.step, rungOfEight), &c.meanErrors[activity(2*atoms)]
	if c.adapts {
		rung = spread.beta()
	}
	units := c.value(tile.Means, int(math.Round((float64(mean)-float64(guess))/float64(unit))), &moeg[rung])
	spread.update(units)
	return guess + int64(units)*unit
}
