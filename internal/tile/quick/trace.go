package quick

import (
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/quick/kernel"
)

// A tracer records where a tile's bits go while it is decoded. Ideal bits come
// from the MOEG's formula, and not from the coder's tables.
type tracer struct {
	*tile.Trace
	formula formula
	// uses counts the samples of each context, by twice their low bits less their flip.
	uses map[[2]int32]float64
}

func newTracer(trace *tile.Trace, payloadSize int) *tracer {
	if trace == nil {
		return nil
	}
	trace.Bits[tile.Residual].Actual += 8 * float64(payloadSize)
	return &tracer{trace, formula{}, map[[2]int32]float64{}}
}

func (t *tracer) record(s *sweep, r run) {
	for lane := range r.count {
		f := s.lanes.Forecast(lane)
		residual := f.Residual(s.lanes.Values[lane])
		symbol, _ := split(residual, f.LowBits)
		bits := float64(f.LowBits) - math.Log2(t.formula.mass(f.Context, symbol))
		t.Bits[tile.Residual].Ideal += bits
		y := r.first + lane
		t.PixelBits[y*s.width+r.step-2*y] += float32(bits)
		if max(residual, -residual) <= tile.HistogramReach {
			t.Observed[tile.HistogramReach+s.lanes.Values[lane]-f.Center]++
		}
		t.uses[[2]int32{f.Context, f.LowBits<<1 - f.Flip}]++
	}
}

// finish adds up the residuals that the distributions expected.
func (t *tracer) finish() {
	if t == nil {
		return
	}
	for context := range int32(kernel.Contexts) {
		for kind := range int32(2 * (1 + (kernel.LastClass+1-kernel.Classes)/4)) {
			uses, f := t.uses[[2]int32{context, kind}], kernel.Forecast{Flip: -(kind & 1), LowBits: kind >> 1}
			for i := 0; i < len(t.Expected) && uses > 0; i++ {
				symbol, _ := split(f.Residual(int32(i-tile.HistogramReach)), f.LowBits)
				t.Expected[i] += uses * t.formula.mass(context, symbol) / float64(int(1)<<f.LowBits)
			}
		}
	}
}

// A formula remembers the probabilities of symbols, each of which takes an integral.
type formula map[[2]int32]float64

func (f formula) mass(context, symbol int32) float64 {
	key := [2]int32{context, symbol}
	mass, known := f[key]
	if !known {
		tail := func(distance int) float64 {
			return shape.Tail(256 * float64(distance) / float64(distanceUnit*scaleOf(int(context))))
		}
		rank, before := int(rankOf(symbol)), 2.0
		if rank > 0 {
			before = outside(int(context), rank, tail)
		}
		// Only a damaged tile has a symbol so unlikely that the difference is lost.
		mass = max((before-outside(int(context), rank+1, tail))/2, 1e-100)
		f[key] = mass
	}
	return mass
}

// Describe implements tile.Coder. Each plane's filter is drawn as its weights
// around the sample, with those in earlier planes to the right.
func (c *coder) Describe() tile.Description {
	const side = 11
	d := tile.Description{Formula: func() float64 {
		s := &stream{Stream: entropy.NewReader(c.stored), formula: new(entropy.Formula)}
		new(dictionary).code(s)
		return s.formula.Bits
	}}
	for i, p := range c.planes {
		width := side * (1 + min(i, references))
		atom := tile.Atom{Width: width, Height: side, Values: slices.Repeat([]float32{float32(math.NaN())}, width*side)}
		pairs := meanStencil.pairs(i)
		for tap, weight := range p.mean {
			at := pairs[tap/2]
			dy := at.row + tap%2
			atom.Values[(side/2+dy)*width+at.back*side+side/2+at.step-2*dy] = float32(weight) / unitWeight
		}
		d.Atoms = append(d.Atoms, atom)
	}
	return d
}
