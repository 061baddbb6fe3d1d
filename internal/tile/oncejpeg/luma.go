package oncejpeg

import (
	"image"

	"github.com/mdlz/mdlz/internal/raster/cosine"
)

// settleLuma fits luma to the pixels, now that their chroma is final.
func (r *recovery) settleLuma() {
	q := &r.planes[0]
	var fine [blockSize]int32
	for b := range points(q.blocks) {
		shown, block := blockArea(b).Intersect(r.pixels), r.block(0, b)
		if r.modes[q.blockIndex(b)] != replaced {
			limits := r.lumaBounds(shown)
			polish(block, q.steps, &limits, &fine)
			var predicted [blockSize]uint16
			cosine.Clip(predicted[:], side, &fine, depth)
			for i := range fine {
				fine[i] -= limits.excess(i, fine[i])
			}
			q.store(b, &fine)
			r.replaceIfShorter(b, &predicted)
		}
	}
	r.clearReplaced()
}

func (r *recovery) lumaBounds(shown image.Rectangle) (limits bounds) {
	for i := range blockSize {
		limits.low[i], limits.high[i] = -unbounded, unbounded
	}
	for at := range points(shown) {
		i := r.index(r.inTile(at))
		low := int32(r.values[0][i]) + centre
		high := low
		if r.states[i] != exact {
			cb, cr := int32(centre), int32(centre)
			if j := r.planes[0].index(at); len(r.planes) > 1 {
				cb, cr = int32(r.chroma[0][j]), int32(r.chroma[1][j])
			}
			low, high = colourAt(&r.tile, r.inTile(at)).lumaRange(cb, cr)
		}
		limits.set(place(at), low, high)
	}
	return limits
}
