package graphic

import (
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
)

const maxSorted = 256

// An adjacency counts how often two different values touch.
type adjacency [][maxSorted]int32

// sortByAdjacency orders the values of a one-channel block so that those that
// touch are close. It returns nil if that gains too little over rising order.
func sortByAdjacency(t raster.Block, used sampleMap) sampleMap {
	a := countAdjacency(used.toIndices(t), len(used))
	rising := make([]int, len(used))
	for i := range rising {
		rising[i] = i
	}
	order := a.chain()
	// The estimate flatters a new order, and its list has to be stored.
	if before := a.cost(rising); before-a.cost(order) < before/5+300*int64(len(used)) {
		return nil
	}
	sorted := make(sampleMap, len(used))
	for i, index := range order {
		sorted[i] = used[index]
	}
	return sorted
}

func countAdjacency(t raster.Block, values int) adjacency {
	a := make(adjacency, values)
	for y := range t.Height {
		row, above := t.Row(0, y), t.Row(0, max(y-1, 0))
		for x, v := range row {
			for _, other := range [2]uint16{row[max(x-1, 0)], above[x]} {
				if other != v {
					a[v][other]++
					a[other][v]++
				}
			}
		}
	}
	return a
}

// chain grows an order from its ends: the value that touches the chain most
// joins the end that it is drawn to.
func (a adjacency) chain() []int {
	pull := make([]int64, len(a))
	order := make([]int, 0, len(a))
	for range a {
		next := slices.Index(pull, slices.Max(pull))
		var lean int64
		for i, placed := range order {
			lean += int64(a[next][placed]) * int64(magnitude(int32(i+1))-magnitude(int32(len(order)-i)))
		}
		order = slices.Insert(order, len(order)*flag(lean > 0), next)
		pull[next] = -1
		for other := range a {
			if pull[other] >= 0 {
				pull[other] += int64(a[next][other])
			}
		}
	}
	return order
}

// cost is about the half bits that the steps between touching values take.
func (a adjacency) cost(order []int) (sum int64) {
	for i, v := range order {
		for j, other := range order[:i] {
			sum += int64(a[v][other]) * int64(magnitude(int32(i-j)))
		}
	}
	return sum
}
