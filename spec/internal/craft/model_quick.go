package craft

import (
	"math/rand/v2"
	"slices"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// The numbers of models that package tile does not name.
const (
	MOEGFilter tile.ID = 5
	Quick      tile.ID = 6
	Wide       tile.ID = 10
	Screen     tile.ID = 11
)

// fieldWriter is a filterWriter put to another model's dictionary.
func fieldWriter(r *rand.Rand, override map[string]int) *filterWriter {
	return &filterWriter{FilterPlan: FilterPlan{Override: override}, Rand: r, e: arith.NewEncoder(), overridden: map[string]bool{}}
}

// A QuickPlan describes a quick dictionary whose weights are random.
type QuickPlan struct {
	// Consecutive asks for every level between a channel's least and greatest.
	Consecutive bool
	// Wild asks for weights that make sums wrap, and Still for no stored weights at all.
	Wild, Still bool
	// Override replaces the first value of the fields that it names.
	Override map[string]int
}

// Dictionary returns a dictionary that can code the picture.
func (p QuickPlan) Dictionary(r *rand.Rand, b raster.Block) []byte {
	w, planes := fieldWriter(r, p.Override), 0
	w.bits("channels", b.Channels()-1, 4)
	for _, channel := range Page(b).Channels {
		values := slices.Compact(slices.Sorted(slices.Values(channel)))
		p.levels(w, values)
		planes += toBit(len(values) > 1)
	}
	var mean, scale arith.Number
	for plane := range planes {
		references, shift := min(plane, 2), w.IntN(8)
		meanReach, scaleReach := 300>>shift, 1<<w.IntN(6)
		if p.Wild {
			meanReach, scaleReach = 1700>>shift, 1023
		}
		w.bits("shift", shift, 3)
		for range 13 + 19*references {
			weight := w.around(meanReach) * toBit(!p.Still)
			if every, ok := p.Override["every w"]; ok {
				weight = every
			}
			mean.EncodeSigned(w.e, int32(w.field("w", weight)))
		}
		for range 10 + 4*references {
			scale.Encode(w.e, uint32(w.field("u", w.IntN(scaleReach+1)*toBit(!p.Still))))
		}
		scale.Encode(w.e, uint32(w.field("floor", w.IntN(32*scaleReach)*toBit(!p.Still))))
	}
	return w.e.Finish()
}

func (p QuickPlan) levels(w *filterWriter, values []uint16) {
	w.bits("value", int(values[0]), 16)
	if p.Consecutive {
		w.bits("n", int(values[len(values)-1]-values[0]), 16)
		w.flag(false)
		return
	}
	w.bits("n", len(values)-1, 16)
	w.flag(true)
	var same arith.Bit
	var skipped arith.Number
	gap := uint16(1)
	for i, v := range values[1:] {
		if same.Encode(w.e, toBit(v-values[i] == gap)); v-values[i] != gap {
			gap = v - values[i]
			skipped.Encode(w.e, uint32(gap-1))
		}
	}
}

// OnceYCbCr returns a photograph that has few of the possible colours, as if it
// had been kept as luma and coarse chroma.
func (p Painter) OnceYCbCr(width, height int) raster.Block {
	b := p.Paint(Photo, width, height, 3, 8)
	for i, green := range b.Planes[1] {
		for _, plane := range [][]uint16{b.Planes[0], b.Planes[2]} {
			plane[i] = uint16(min(max(int(green)+(int(plane[i])-int(green))/2*2, 0), 255))
		}
	}
	return b
}
