package quick

import (
	"sync"

	"github.com/mdlz/mdlz/internal/spool"
	"github.com/mdlz/mdlz/internal/tile/quick/kernel"
	"github.com/mdlz/mdlz/model"
)

// shape is the distribution of a residual whose scale is 1.
var shape = model.ShapedMOEG{Kappa: 10 * model.One, Theta: model.One * 9 / 16, Sigma: model.One * 27 / 32}

const (
	// The shape's curve has this many knots, and so many to a scale.
	knots, knotsPerScale = 512, 16
	// Distances from a mean are in these fractions of a level.
	distanceUnit = 4 * kernel.Phases
	maxSymbols   = 255
)

// A distribution is the frequencies of one context. Its symbols are ranked 0, 1,
// −1, 2, −2..., and rank r has the slots from bounds[r+1] up to bounds[r]. The
// escape has those below the last bound.
type distribution struct{ bounds []int16 }

func (d distribution) symbols() int { return len(d.bounds) - 1 }

func rankOf(symbol int32) int32 { return max(2*symbol-1, -2*symbol) }

func symbolOf(rank int32) int32 { return (rank + 1) >> 1 * (rank&1*2 - 1) }

// scaleOf returns the middle of a context's class of scales, in 256ths of a level.
func scaleOf(context int) int {
	class := context / (kernel.Edge + 1)
	return (9 + 2*(class%4)) << (class / 4)
}

func atEdge(context int) bool { return context%(kernel.Edge+1) == kernel.Edge }

// outside returns twice the probability of all but a context's first ranks, given
// that of a magnitude above some distance. At an edge, symbol 0 has all that is beyond it.
func outside[T uint64 | float64](context, ranks int, tail func(distance int) T) T {
	above, below := ranks/2*distanceUnit+distanceUnit/2, (ranks-1)/2*distanceUnit+distanceUnit/2
	if atEdge(context) {
		return tail(above)
	}
	mean := 2*(context%(kernel.Edge+1)) + 1
	return tail(above-mean) + tail(below+mean)
}

func newDistribution(curve []uint32, context int) distribution {
	// tail is 2^32·P(|X| > distance), between two knots.
	tail := func(distance int) uint64 {
		place := min(distance*(256*knotsPerScale*256/distanceUnit)/scaleOf(context), 256*knots-1)
		near, far := uint64(curve[place/256]), uint64(curve[place/256+1])
		return near - (near-far)*uint64(place%256)>>8
	}
	const slot = 1 << (33 - kernel.SlotBits)
	bounds, before := append(make([]int16, 0, 8+scaleOf(context)/16), kernel.Slots), uint64(kernel.Slots*slot)
	for rank := range maxSymbols {
		rest := outside(context, rank+1, tail)
		bound := int16(max((rest+slot/2)/slot, 1))
		if bound > kernel.FineSlots {
			bound = (bound + 1<<kernel.CoarseBits/2) &^ (1<<kernel.CoarseBits - 1)
		}
		impossible := atEdge(context) && symbolOf(int32(rank)) < 0
		if !impossible && (before-rest < slot || bound >= bounds[rank]) {
			break
		}
		bounds, before = append(bounds, bound), rest
	}
	return distribution{bounds}
}

// interval returns the slots of a rank, or of the escape if it has none.
func (d distribution) interval(rank int32) kernel.Interval {
	if int(rank) >= d.symbols() {
		return kernel.NewInterval(kernel.Escape, 0, int(d.bounds[d.symbols()]))
	}
	return kernel.NewInterval(int(symbolOf(rank)), int(d.bounds[rank+1]), int(d.bounds[rank]))
}

type distributions [kernel.Contexts]distribution

// Each of these is built when it is first wanted.
var (
	contexts    = sync.OnceValue(newDistributions)
	slotTable   = sync.OnceValue(newSlotTable)
	symbolTable = sync.OnceValue(newSymbolTable)
)

func newDistributions() *distributions {
	all, curve := new(distributions), shape.Curve(model.One/knotsPerScale, knots)
	for context := range all {
		all[context] = newDistribution(curve, context)
	}
	return all
}

func newSlotTable() *kernel.SlotTable {
	table := &spool.Large[kernel.SlotTable](1)[0]
	for context, d := range contexts() {
		for rank := range int32(len(d.bounds)) {
			interval := d.interval(rank)
			first, count := interval.Slots()
			fill(table[context][kernel.Entry(first):kernel.Entry(first+count)], interval)
		}
	}
	return table
}

func newSymbolTable() *kernel.SymbolTable {
	table := new(kernel.SymbolTable)
	for context, d := range contexts() {
		for i := range table[context] {
			table[context][i] = d.interval(rankOf(int32(int8(i))))
		}
	}
	return table
}

func fill[T any](s []T, v T) {
	for i := range s {
		s[i] = v
	}
}
