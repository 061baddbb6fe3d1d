package craft

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/spec/networks"
)

// A FilterPlan describes a filter dictionary whose weights are random.
type FilterPlan struct {
	// Shared is the number of predictors in a shared dictionary, or else zero.
	Shared             int
	NetworkSize, Atoms int
	Changes, Uneven    bool
	// Wild asks for weights that make sums wrap and saturate.
	Wild bool
	// Override replaces the first value of the fields that it names.
	Override map[string]int
}

// Dictionary returns a dictionary that can code the picture.
func (p FilterPlan) Dictionary(r *rand.Rand, b raster.Block) []byte {
	w := filterWriter{FilterPlan: p, Rand: r, e: arith.NewEncoder(), overridden: map[string]bool{}}
	predictors := p.Shared
	if w.flag(p.Shared > 0) {
		w.bits("count", p.Shared-1, 4)
	} else {
		w.bits("count", b.Channels()-1, 4)
		predictors = w.records(b)
	}
	for j := range predictors {
		w.predictor(min(j, 2))
	}
	return w.e.Finish()
}

type filterWriter struct {
	FilterPlan
	*rand.Rand
	e          *arith.Encoder
	overridden map[string]bool

	baseWeight, atomWeight                           [2][4]arith.Number
	filterStep, unitStep, hiddenChange, outputChange arith.Number
}

func (w *filterWriter) field(name string, v int) int {
	if override, ok := w.Override[name]; ok && !w.overridden[name] {
		w.overridden[name] = true
		return override
	}
	return v
}

func (w *filterWriter) bits(name string, v, n int) { w.e.EncodeBits(uint32(w.field(name, v)), n) }

func (w *filterWriter) flag(v bool) bool {
	w.e.EncodeBits(uint32(toBit(v)), 1)
	return v
}

func toBit(v bool) int {
	if v {
		return 1
	}
	return 0
}

// around returns a random value from -most to most.
func (w *filterWriter) around(most int) int { return w.IntN(2*most+1) - most }

func (w *filterWriter) records(b raster.Block) (coded int) {
	order := w.Perm(b.Channels())
	for i, c := range order {
		w.bits("index", c, 4)
		twin := slices.IndexFunc(order[:i], func(earlier int) bool { return b.Select(c, 1).Equal(b.Select(earlier, 1)) })
		if w.flag(twin >= 0) {
			w.bits("source", order[twin], 4)
			continue
		}
		values := slices.Compact(slices.Sorted(slices.Values(Page(b.Select(c, 1)).Channels[0])))
		w.levels(values)
		coded += toBit(len(values) > 1)
	}
	return coded
}

func (w *filterWriter) levels(values []uint16) {
	var same arith.Bit
	var skipped, change arith.Number
	w.bits("n", len(values)-1, 16)
	w.bits("value", int(values[0]), 16)
	for i, gap := 1, 1; i < len(values); i++ {
		next := int(values[i] - values[i-1])
		same.Encode(w.e, toBit(next == gap))
		if next != gap {
			skipped.Encode(w.e, uint32(next-1))
		}
		gap = next
	}
	if !w.flag(w.Uneven) {
		return
	}
	widest := 32
	if w.Wild {
		widest = 271
	}
	for range values {
		width := 1 + w.IntN(min(widest, 65536/len(values)))
		if every, ok := w.Override["every width"]; ok {
			width = every
		}
		change.EncodeSigned(w.e, int32(width-16))
	}
}

func (w *filterWriter) predictor(references int) {
	taps := []int{30, 37, 37}[:references+1]
	for b := range taps {
		if w.IntN(3) > 0 {
			taps[b] = 1 + w.IntN(taps[b])
		}
		w.bits("taps", taps[b], 6)
	}
	w.vector(taps, &w.baseWeight, 1024)
	w.bits("atoms", w.Atoms, 7)
	for k := range w.Atoms {
		w.vector(taps, &w.atomWeight, 64*toBit(k == 0))
	}
	w.bits("size", w.NetworkSize, 2)
	if w.flag(w.Changes) {
		w.changes(references)
	}
}

// vector writes small weights, and a larger one for the sample to the left.
func (w *filterWriter) vector(taps []int, models *[2][4]arith.Number, left int) {
	shift := 4 + w.IntN(3)
	if w.Wild {
		shift = w.IntN(13)
	}
	w.filterStep.Encode(w.e, uint32(w.field("filter shift", shift)))
	for b, n := range taps {
		for t := 1; t < n; t++ {
			weight := w.around(9/(t+1) + toBit(w.IntN(6) == 0) + 9*toBit(w.Wild))
			if b == 0 && t == 1 {
				weight += left >> shift
			}
			models[min(b, 1)][min(bits.Len(uint(t+3))-3, 3)].EncodeSigned(w.e, int32(weight))
		}
	}
}

func (w *filterWriter) changes(references int) {
	_, text, _ := strings.Cut(networks.Text, fmt.Sprintf("\nnetwork %d %d\n", w.NetworkSize, references))
	text, _, _ = strings.Cut(text, "\nnetwork ")
	units := strings.Split(text, "\nunit ")[1:]
	for u, unit := range units {
		model, shift := &w.hiddenChange, w.IntN(5)+6*toBit(w.Wild)
		if u >= len(units)-4 {
			model = &w.outputChange
		}
		w.unitStep.Encode(w.e, uint32(w.field("unit shift", shift)))
		for range strings.Fields(unit) {
			change := w.around(toBit(w.IntN(3) == 0))
			if every, ok := w.Override["every change"]; ok && u == 0 {
				change = every
			}
			model.EncodeSigned(w.e, int32(w.field("change", change)))
		}
	}
}
