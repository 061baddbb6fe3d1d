package oncejpeg

import (
	"image"

	"github.com/mdlz/mdlz/internal/raster/cosine"
)

// A witness is a clean block, on which steps can be tried.
//
// Statistics alone can mislead: in a smooth block the rounding errors line up, and
// move a coefficient by 1 or more. Only the right steps give the pixels back.
type witness struct {
	component int
	block     image.Point
	spectrum  *patch
}

// verifySteps starts from the steps for usual or for smooth blocks, whichever do
// better, and then tries others nearby at each frequency.
func (r *recovery) verifySteps(witnesses []witness, usual, smooth *tableBits) steps {
	const many, few = 128, 16
	table, _ := usual.choose()
	other, _ := smooth.choose()
	if panel := spreadOut(witnesses, many); table != other && r.misses(panel, &other) <= r.misses(panel, &table) {
		table, other = other, table
	}
	var users []witness
	for _, k := range cosine.Zigzag {
		now := int(table[k])
		users = users[:0]
		for _, w := range witnesses {
			if 2*magnitude(w.spectrum[k]) > float32(min(table[k], other[k])) {
				users = append(users, w)
			}
		}
		panel := spreadOut(users, few)
		fewest := r.misses(panel, &table)
		// Chance alone takes a few misses off.
		fewest -= fewest/4 + 2
		for _, step := range []int{int(other[k]), now - 1, now + 1, now - 2, now + 2} {
			if trial := table; fewest > 0 && 0 < step && step <= maxStep && step != now {
				trial[k] = uint16(step)
				if misses := r.misses(panel, &trial); misses < fewest {
					table, fewest = trial, misses
				}
			}
		}
	}
	return table
}

func spreadOut(all []witness, count int) (some []witness) {
	for i := range min(count, len(all)) {
		some = append(some, all[i*len(all)/min(count, len(all))])
	}
	return some
}

// misses counts the pixels that come out wrong with some steps, of those that depend
// on a witness alone. It uses the witnesses' samples as scratch.
func (r *recovery) misses(panel []witness, table *steps) (count int) {
	var block [blockSize]uint16
	var fine [blockSize]int32
	var row [2 * side]uint16
	for _, w := range panel {
		for k, v := range w.spectrum {
			block[k] = uint16(round(v / float32(table[k])))
		}
		q, s := &r.planes[w.component], &r.searches[w.component]
		cosine.Inverse(&fine, &block, table)
		q.store(w.block, &fine)
		pixels := s.within(q.pixelsOf(blockArea(w.block))).Intersect(r.pixels)
		for y := pixels.Min.Y; y < pixels.Max.Y; y++ {
			at := image.Pt(pixels.Min.X, y)
			q.upsample(row[:pixels.Dx()], at)
			for x, v := range r.values[w.component][r.index(r.inTile(at)):][:pixels.Dx()] {
				count += int(min(abs(int32(v)+centre-int32(row[x])), 1))
			}
		}
	}
	return count
}
