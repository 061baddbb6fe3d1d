package raster

import "testing"

func TestRecycledBlocksHaveSeparatePlanes(t *testing.T) {
	var r Recycler
	for _, shape := range [][3]int{{8, 8, 3}, {8, 8, 3}, {8, 5, 4}, {9, 9, 3}, {1, 1, 1}, {2, 1, 2}} {
		b := r.Get(Info{Channels: shape[2], Depth: 8}, shape[0], shape[1])
		for c, plane := range b.Planes {
			plane[0], plane[len(plane)-1] = uint16(c), uint16(c)
		}
		for c := range shape[2] {
			if first, last := b.Row(c, 0)[0], b.Row(c, b.Height-1)[b.Width-1]; int(first) != c || int(last) != c {
				t.Errorf("%v: plane %d runs from %d to %d", shape, c, first, last)
			}
		}
		r.Put(b)
	}
}
