package patch

import (
	"math"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/model"
)

// A tracer fills in a trace as a decoder goes. Its ideal bits come from the
// floating-point formulas alone. A nil tracer may be closed.
type tracer struct {
	trace    *tile.Trace
	width    int
	position float64 // of the decoder, at the last charge
	unspread float64 // ideal bits not yet given to pixels
	cache    map[*cachedTable]*codelengths
	// shadows holds each Markov model as it was before the support just decoded.
	shadows map[*model.Markov]*model.Markov
	atoms   int
}

// codelengths remembers a distribution's ideal bits, which are slow to work out.
type codelengths struct {
	bits      map[int]float64
	residuals int
}

func newTracer(trace *tile.Trace, width, atoms int) *tracer {
	if trace == nil {
		return nil
	}
	return &tracer{
		trace: trace, width: width, atoms: atoms,
		cache: map[*cachedTable]*codelengths{}, shadows: map[*model.Markov]*model.Markov{},
	}
}

// charge records what the decoder has read since the last charge.
func (t *tracer) charge(part tile.Component, ideal float64, d *arith.Decoder) {
	position := d.Bits()
	t.trace.Bits[part].Ideal += ideal
	t.trace.Bits[part].Actual += position - t.position
	t.position = position
	t.unspread += ideal
}

func (t *tracer) chargeValue(part tile.Component, v int, by *cachedTable, d *arith.Decoder) {
	a := t.cache[by]
	if a == nil {
		a = &codelengths{bits: map[int]float64{}}
		t.cache[by] = a
	}
	bits, known := a.bits[v]
	if !known {
		bits = by.Bits(v)
		a.bits[v] = bits
	}
	t.charge(part, bits, d)
	if part == tile.Residual {
		a.residuals++
		if max(v, -v) <= tile.HistogramReach {
			t.trace.Observed[tile.HistogramReach+v]++
		}
	}
}

func (t *tracer) markovBits(support model.Support, m *model.Markov, n model.Neighbours) float64 {
	shadow := t.shadows[m]
	if shadow == nil {
		shadow = model.NewMarkov(t.atoms)
		t.shadows[m] = shadow
	}
	bits := shadow.Bits(support, n)
	shadow.Update(support, n)
	return bits
}

// spread shares the bits charged since the last spread among the pixels of a
// rectangle, leaving out those beyond the tile.
func (t *tracer) spread(x, y, width, height int) {
	width, height = min(width, t.width-x), min(height, len(t.trace.PixelBits)/t.width-y)
	share := float32(t.unspread / float64(width*height))
	for row := y; row < y+height; row++ {
		for i := range width {
			t.trace.PixelBits[row*t.width+x+i] += share
		}
	}
	t.unspread = 0
}

// close records the stream's ending, and the residuals that the distributions expected.
func (t *tracer) close(payloadBytes int, residuals *family) {
	if t == nil {
		return
	}
	t.trace.Bits[tile.Residual].Actual += 8*float64(payloadBytes) - t.position
	for rung := range residuals {
		if a := t.cache[&residuals[rung]]; a != nil {
			for i := range t.trace.Expected {
				t.trace.Expected[i] += float64(a.residuals) * math.Exp2(-residuals[rung].Bits(i-tile.HistogramReach))
			}
		}
	}
}
