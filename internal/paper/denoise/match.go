package denoise

import (
	"image"
	"math"

	"github.com/mdlz/mdlz/internal/paper/patches"
	"github.com/mdlz/mdlz/internal/tile/sparse"
)

const (
	groupSize = 48
	// searchReach is how far, in pixels, a group's patches may lie from its first.
	searchReach = 16
)

type match struct {
	corner   image.Point
	distance float32
}

// findGroup fills dst with the patch at first and those nearby that are most
// like it over all planes.
func findGroup(dst []match, planes []patches.Window, first image.Point) []match {
	group := append(dst[:0], match{first, -1})
	area := image.Rectangle{first, first.Add(image.Pt(1, 1))}.Inset(-searchReach).Intersect(patches.Corners(planes[0].Bounds))
	worst := float32(math.Inf(1))
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			corner := image.Pt(x, y)
			if d := distance(planes, first, corner, worst); d < worst && corner != first {
				if group = insert(group, match{corner, d}); len(group) == groupSize {
					worst = group[groupSize-1].distance
				}
			}
		}
	}
	return group
}

// insert keeps a group in order of distance, dropping the last if it is full.
func insert(group []match, m match) []match {
	if len(group) < groupSize {
		group = append(group, m)
	}
	i := len(group) - 1
	for ; group[i-1].distance > m.distance; i-- {
		group[i] = group[i-1]
	}
	group[i] = m
	return group
}

// distance returns the squared distance between two patches, or stops early
// with a sum that has reached limit.
func distance(planes []patches.Window, a, b image.Point, limit float32) (sum float32) {
	for i := range planes {
		w := &planes[i]
		stride, p, q := w.Bounds.Dx(), w.From(a.X, a.Y), w.From(b.X, b.Y)
		for row := 0; row < sparse.Side*stride && sum < limit; row += stride {
			u, v := (*[sparse.Side]float32)(p[row:]), (*[sparse.Side]float32)(q[row:])
			d0, d1, d2, d3 := u[0]-v[0], u[1]-v[1], u[2]-v[2], u[3]-v[3]
			d4, d5, d6, d7 := u[4]-v[4], u[5]-v[5], u[6]-v[6], u[7]-v[7]
			sum += ((d0*d0 + d1*d1) + (d2*d2 + d3*d3)) + ((d4*d4 + d5*d5) + (d6*d6 + d7*d7))
		}
	}
	return sum
}
