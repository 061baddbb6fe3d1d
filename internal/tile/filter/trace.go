package filter

import (
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
	"github.com/mdlz/mdlz/internal/tile/filter/residual"
)

// histogramStride thins the residual histogram, whose model curve is costly. It
// is prime so that it follows no pattern of the image.
const histogramStride = 61

// A tracer records where a tile's bits go while it is decoded.
type tracer struct {
	*tile.Trace
	grid    *grid
	codes   *stream
	ideal   residual.Ideal
	samples int
	// codeBits is what the codes took, which the residual did not.
	codeBits  float64
	patchBits float64
}

func newTracer(trace *tile.Trace, g *grid, codes *stream) *tracer {
	if trace == nil {
		return nil
	}
	codes.tracer = &tracer{Trace: trace, grid: g, codes: codes}
	return codes.tracer
}

// recordPatch follows the charges for a patch's code.
func (t *tracer) recordPatch(c *code, column, row int) {
	t.CountPatch(c.size())
	t.spread(t.patchBits, column, row)
	t.patchBits = 0
}

// charge records what the code stream has read since the last charge.
func (t *tracer) charge(part tile.Component, ideal float64) {
	position := t.codes.Position()
	t.Bits[part].Ideal += ideal
	t.Bits[part].Actual += position - t.codeBits
	t.patchBits, t.codeBits = t.patchBits+ideal, position
}

func (t *tracer) spread(bits float64, column, row int) {
	pixels := make([]int, 0, patchSide*patchSide)
	for step := column * patchSide; step < (column+1)*patchSide; step++ {
		first, end := t.grid.rows(step)
		for y := max(first, row*patchSide); y < min(end, (row+1)*patchSide); y++ {
			pixels = append(pixels, y*t.grid.width+step-slope*y)
		}
	}
	for _, i := range pixels {
		t.PixelBits[i] += float32(bits) / float32(len(pixels))
	}
}

func (t *tracer) recordSamples(step, firstRow int, positions []int16, f *kernel.Outputs, a *residual.Alphabet, colours *residual.Colours) {
	t.ideal.Load(len(positions), f, a, colours)
	for lane, position := range positions {
		var p [1]float64
		level, y := a.Level(position), firstRow+lane
		t.ideal.Probabilities(p[:], level, lane)
		bits := -math.Log2(p[0])
		t.Bits[tile.Residual].Ideal += bits
		t.PixelBits[y*t.grid.width+step-slope*y] += float32(bits)

		expected := t.ideal.Expected(lane)
		if bin := level - expected + tile.HistogramReach; bin >= 0 && bin < len(t.Observed) {
			t.Observed[bin]++
		}
		if t.samples++; t.samples%histogramStride == histogramStride/2 {
			var curve [len(t.Expected)]float64
			first, end := max(expected-tile.HistogramReach, 0), min(expected+tile.HistogramReach+1, len(a.Centers))
			t.ideal.Probabilities(curve[:end-first], first, lane)
			for i, p := range curve[:end-first] {
				t.Expected[first+i-expected+tile.HistogramReach] += histogramStride * p
			}
		}
	}
}

func (t *tracer) finish(payloadSize int) {
	t.Bits[tile.Residual].Actual += 8*float64(payloadSize) - t.codeBits
}

// Describe implements tile.Coder. Each atom is drawn as its weights around the
// sample, with those in earlier planes to the right.
func (c *coder) Describe() tile.Description {
	const side = 9
	d := tile.Description{Formula: func() float64 {
		s := newReader(c.stored)
		s.formula = new(entropy.Formula)
		new(dictionary).code(s)
		return s.formula.Bits
	}}
	for _, p := range c.dictionary.predictors {
		for _, atom := range p.atoms {
			width := side * len(p.taps)
			picture := tile.Atom{Width: width, Height: side, Values: slices.Repeat([]float32{float32(math.NaN())}, width*side)}
			weights := p.taps.expand(atom, 0)
			for back := range p.taps {
				for _, o := range p.taps.offsets(back) {
					picture.Values[(side/2+o.y)*width+back*side+side/2+o.x] = float32(weights[0]) / unitGain
					weights = weights[1:]
				}
			}
			d.Atoms = append(d.Atoms, picture)
		}
	}
	return d
}
