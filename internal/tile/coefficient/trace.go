package coefficient

import (
	"math"
	"sync"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/coefficient/lanes"
	"github.com/mdlz/mdlz/internal/tile/coefficient/network"
	"github.com/mdlz/mdlz/internal/tile/coefficient/wavefront"
)

// A tracer sets the decoder's intervals against the MOEG's formula. The DCs count as means.
type tracer struct {
	*tile.Trace
	*predictor
	cells int // across the tile
	// ideal and atoms are those of each lane's block so far.
	ideal [lanes.Count]float64
	atoms [lanes.Count]int
	// counts are those of the extents' model, for first and later components.
	counts [2][wavefront.MaxExtent][extentStates][2]float64
}

// extent decodes an extent, whose ideal length is the Krichevsky-Trofimov estimator's.
func (t *tracer) extent(side entropy.Stream) int {
	last, from := t.extents.last, side.Position()
	extent := t.extents.code(side, 0)
	bits := tile.Bits{Actual: side.Position() - from}
	for d := range min(extent+1, wavefront.MaxExtent) {
		seen := &t.counts[min(t.Component(), 1)][d][extentState(last, d)]
		goes := entropy.ToBit(d < extent)
		bits.Ideal -= math.Log2((seen[goes] + 0.5) / (seen[0] + seen[1] + 1))
		seen[goes]++
	}
	t.Bits[tile.Supports].Add(bits)
	for i := range t.ideal {
		t.ideal[i] = bits.Ideal / float64(t.Lanes())
	}
	return extent
}

func (t *tracer) step(k int) {
	for i, v := range &t.Values[k] {
		if t.Active>>i&1 == 0 {
			continue
		}
		formula := t.formula(i)
		ideal := split(v, formula)
		actual := split(v, func(v int32) (below, rest float64) {
			below = float64(t.Below(t.tails, v, i)) / slots
			return below, 1 - below
		})
		if t.interval.Start[i] == lanes.Escape {
			// An escape has no parts, so its bits are shared as the ideal ones are.
			for j := range actual {
				actual[j] = (lanes.SlotBits - 1 + escapedBits) * ideal[j] / max(ideal[0]+ideal[1]+ideal[2], 1)
			}
		}
		for j, part := range [...]tile.Component{tile.Supports, tile.Signs, tile.Magnitudes} {
			if k == 0 {
				part = tile.Means
			}
			t.Bits[part].Add(tile.Bits{Ideal: ideal[j], Actual: actual[j]})
			t.ideal[i] += ideal[j]
		}
		if k > 0 && v != 0 {
			t.atoms[i]++
		}
	}
}

// A cumulative gives the probability of the values below v, and of the rest. Both are
// needed because the smaller cannot be had accurately from the larger.
type cumulative func(v int32) (below, rest float64)

// split gives the bits of whether v is zero, of its sign, and of its magnitude.
func split(v int32, c cumulative) [3]float64 {
	bits := func(p float64) float64 { return -math.Log2(max(p, math.SmallestNonzeroFloat32)) }
	startBelow, startRest := c(v)
	endBelow, endRest := c(v + 1)
	whole := bits(endBelow - startBelow)
	if startRest < 0.5 {
		whole = bits(startRest - endRest)
	}
	if v == 0 {
		return [3]float64{whole}
	}
	negative, _ := c(0)
	_, positive := c(1)
	support, signed := bits(negative+positive), bits(positive)
	if v < 0 {
		signed = bits(negative)
	}
	return [3]float64{support, signed - support, whole - signed}
}

// formula returns lane i's distribution in floating point.
func (t *tracer) formula(i int) cumulative {
	logs := logTails[t.Curve[i]/lanes.Knots]()
	mean, zone := float64(t.Mean[i])/256, float64(t.DeadZone[i])/256
	inverse, shift := math.Ldexp(float64(t.Mantissa[i]), -int(t.Exponent[i])-3), float64(t.Shift[i])/(1<<lanes.ZBits)
	return func(v int32) (below, rest float64) {
		edge := float64(v) - 0.5 + zone
		if v <= 0 {
			edge -= 2 * zone
		}
		z := (edge-mean)*inverse - shift
		n, x := math.Modf(min(math.Log1p(math.Abs(z))*samplesPerNeper, float64(len(logs)-2)))
		tail := math.Exp(logs[int(n)]*(1-x) + logs[int(n)+1]*x)
		if z < 0 {
			return tail, 1 - tail
		}
		return 1 - tail, tail
	}
}

// The formula needs an integral, so it is sampled finely, in ln(1 + z), and its
// logarithm interpolated.
const samplesPerNeper, nepers = 64, 14

var logTails = func() (logs [lanes.Shapes]func() []float64) {
	for shape := range logs {
		logs[shape] = sync.OnceValue(func() []float64 {
			samples := make([]float64, samplesPerNeper*nepers)
			for n := range samples {
				samples[n] = math.Log(network.Shape(shape).Tail(math.Expm1(float64(n)/samplesPerNeper)) / 2)
			}
			return samples
		})
	}
	return logs
}()

func (t *tracer) closeWave() {
	for i := range lanes.Count {
		if t.Active>>i&1 != 0 {
			cell := t.Cell(i)
			t.PixelBits[cell.Y*t.cells+cell.X] += float32(t.ideal[i])
			t.CountPatch(t.atoms[i])
		}
		t.ideal[i], t.atoms[i] = 0, 0
	}
}

// finish counts the header and the streams' endings as residual.
func (t *tracer) finish(payload int) {
	rest := 8 * float64(payload)
	for _, bits := range t.Bits {
		rest -= bits.Actual
	}
	t.Bits[tile.Residual].Actual += rest
}
