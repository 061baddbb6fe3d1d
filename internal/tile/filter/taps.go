package filter

import (
	"cmp"
	"slices"

	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

// maxReferences is how many earlier planes a plane is predicted from.
const maxReferences = 2

// ownTaps are the neighbours coded before a sample, and referenceTaps the samples
// around it in an earlier plane, both nearest first. The first of each is the
// anchor, whose weight follows from the others.
var (
	ownTaps       = nearest(20, func(o offset) bool { return o.y <= 0 && o.x+slope*o.y < 0 })
	referenceTaps = nearest(10, func(offset) bool { return true })
)

func nearest(maxSquare int, keep func(offset) bool) []offset {
	square := func(o offset) int { return o.x*o.x + o.y*o.y }
	var taps []offset
	for y := -reach; y <= reach; y++ {
		for x := -reach; x <= reach; x++ {
			if o := (offset{x, y}); keep(o) && square(o) <= maxSquare {
				taps = append(taps, o)
			}
		}
	}
	slices.SortStableFunc(taps, func(a, b offset) int { return cmp.Compare(square(a), square(b)) })
	return taps
}

// A tapSet says how many taps a plane's filters have in itself (index 0) and in
// each earlier plane, the latest first. Anchors are included.
type tapSet []int

func availableTaps(back int) []offset {
	if back == 0 {
		return ownTaps
	}
	return referenceTaps
}

func (t tapSet) offsets(back int) []offset { return availableTaps(back)[:t[back]] }

// free returns the number of weights that are not anchors.
func (t tapSet) free() int { return t.total() - len(t) }

func (t tapSet) total() int {
	total := 0
	for _, n := range t {
		total += n
	}
	return total
}

// padded returns the length of a filter as the kernels take it.
func (t tapSet) padded() int { return roundUp(t.total(), 2) }

// indices returns each tap's distance from the sample's own position in g, for
// the plane coded n-th.
func (t tapSet) indices(g *grid, n int) []int32 {
	indices := make([]int32, 0, t.padded())
	for back := range t {
		for _, o := range t.offsets(back) {
			indices = append(indices, int32(g.positions(n-back)-g.positions(n)+g.index(o.x, o.y)))
		}
	}
	return indices[:t.padded()]
}

// expand returns the filter for a vector's free weights. The weights in the plane
// itself sum to gain, and those in each earlier plane to zero.
func (t tapSet) expand(v vector, gain int16) []int16 {
	filter, next := make([]int16, 0, t.padded()), 0
	for _, count := range t {
		anchor := len(filter)
		filter = append(filter, gain)
		for range count - 1 {
			weight := int16(v.step * v.values[next])
			filter = append(filter, weight)
			filter[anchor] -= weight
			next++
		}
		gain = 0
	}
	return filter[:t.padded()]
}

// unitGain is a weight of one.
const unitGain = 1 << kernel.FilterBits
