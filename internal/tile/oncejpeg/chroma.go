package oncejpeg

import (
	"image"

	"github.com/mdlz/mdlz/internal/raster/cosine"
)

// settleChroma makes the chroma samples exact, and then the coefficients, as far as it can.
func (r *recovery) settleChroma() {
	const refits = 2
	m, s := r.newMender(), &r.searches[1]
	changed := [2][]bool{make([]bool, len(s.risk)), make([]bool, len(s.risk))}
	for b := range points(r.planes[1].blocks) {
		changed[0][r.planes[1].blockIndex(b)], changed[1][r.planes[1].blockIndex(b)] = true, true
	}
	for round := 0; ; round++ {
		m.mend(changed)
		if round == refits {
			break
		}
		for c := range changed {
			for b := range points(r.planes[1].blocks) {
				if flag := &changed[c][r.planes[1].blockIndex(b)]; *flag {
					*flag = m.refit(c, b)
				}
			}
		}
	}
	r.findTints()
}

// refit polishes a block's coefficients towards its mended samples. If they change,
// the samples start again from them.
func (m *mender) refit(c int, b image.Point) (changed bool) {
	q, block := &m.planes[c+1], m.block(c+1, b)
	var limits bounds
	var values, doubt patch
	m.gatherBlock(&values, &doubt, c+1, b)
	for at := range points(blockArea(b)) {
		v, loose := int32(q.samples[q.index(at)]), int32(0)
		if doubt[place(at)] > 1 {
			loose = 1
		}
		if limits.set(place(at), v-loose, v+loose); !at.In(q.shown) || doubt[place(at)] > unknownDoubt/4 {
			limits.set(place(at), 0, full)
		}
	}
	var fine [blockSize]int32
	before := *block
	if polish(block, q.steps, &limits, &fine); *block == before {
		return false
	}
	var predicted [blockSize]uint16
	cosine.Clip(predicted[:], side, &fine, depth)
	for at := range points(blockArea(b)) {
		if by := int16(predicted[place(at)] - q.samples[q.index(at)]); by != 0 {
			m.change(c, at, by)
		}
	}
	return true
}

// findTints sets the chroma of every pixel, and marks the blocks where it is not the samples'.
func (r *recovery) findTints() {
	luma := &r.planes[0]
	cb, cr := make([]uint16, r.tile.Width), make([]uint16, r.tile.Width)
	r.chroma = [2][]uint8{make([]uint8, len(luma.samples)), make([]uint8, len(luma.samples))}
	for at := range points(r.pixels) {
		x := at.X - r.pixels.Min.X
		if x == 0 {
			r.planes[1].upsample(cb, at)
			r.planes[2].upsample(cr, at)
		}
		i, made := r.index(r.inTile(at)), image.Pt(int(cb[x]), int(cr[x]))
		needed, ok := made, true
		switch r.states[i] {
		case exact:
			needed = image.Pt(int(r.values[1][i])+centre, int(r.values[2][i])+centre)
		case clipped:
			needed, ok = colourAt(&r.tile, r.inTile(at)).nearestChroma(made)
		}
		r.chroma[0][luma.index(at)], r.chroma[1][luma.index(at)] = uint8(needed.X), uint8(needed.Y)
		if m := &r.modes[luma.blockIndex(at.Div(side))]; !ok {
			*m = replaced
		} else if needed != made {
			*m = max(*m, tinted)
		}
	}
}

// nearestChroma returns Cb and Cr that give a clipped colour, as near as it can to a guess.
func (c colour) nearestChroma(guess image.Point) (found image.Point, ok bool) {
	gives := func(p image.Point) bool {
		low, high := c.lumaRange(int32(p.X), int32(p.Y))
		return low <= high && p.In(image.Rect(0, 0, full+1, full+1))
	}
	if gives(guess) {
		return guess, true
	}
	_, cb, cr := c.components()
	for _, middle := range []image.Point{guess, {int(cb), int(cr)}} {
		for radius := 1; radius <= 3; radius++ {
			least := 2 * full
			for p := range points(image.Rect(-radius, -radius, radius+1, radius+1).Add(middle)) {
				if distance := abs(p.X-guess.X) + abs(p.Y-guess.Y); distance < least && gives(p) {
					found, least, ok = p, distance, true
				}
			}
			if ok {
				return found, true
			}
		}
	}
	return guess, false
}
