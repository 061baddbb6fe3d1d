package oncejpeg

import (
	"image"

	"github.com/mdlz/mdlz/internal/raster"
)

// replace gives up a luma block, and has chroma fitted without its pixels.
func (r *recovery) replace(b image.Point) {
	r.modes[r.planes[0].blockIndex(b)] = replaced
	for at := range points(blockArea(b).Intersect(r.pixels)) {
		r.forget(r.index(r.inTile(at)), unknown)
	}
	for c := 1; c < len(r.searches); c++ {
		q := &r.planes[c]
		for near := range points(covering(blockArea(b).Inset(-1).Intersect(r.pixels), q.scale.Mul(side))) {
			r.searches[c].risk[q.blockIndex(near)] = unfitted
		}
	}
}

// replaceForeign gives up the blocks with a colour that no JPEG gives.
func (r *recovery) replaceForeign() {
	r.modes = r.newModes()
	for at := range points(r.pixels) {
		if r.states[r.index(r.inTile(at))] == foreign {
			r.replace(at.Div(side))
		}
	}
}

// replaceEdited gives up the blocks whose luma the coefficients are far from, if
// coding them afresh is shorter, and then flat blocks beside those.
func (r *recovery) replaceEdited() {
	luma := &r.planes[0]
	for b := range points(luma.blocks) {
		shown := blockArea(b).Intersect(r.pixels)
		if r.modes[luma.blockIndex(b)] == replaced {
			continue
		}
		var bits, squares float32
		for at := range points(shown) {
			i := r.index(r.inTile(at))
			if e := int(round(min(max(r.values[0][i]+centre, 0), full))) - int(luma.samples[luma.index(at)]); e != 0 {
				bits, squares = bits+errorBits(e)+1, squares+float32(e*e)/(1+r.doubt[0][i])
			}
		}
		beside := b.Y > luma.blocks.Min.Y && r.modes[luma.blockIndex(b.Sub(image.Pt(0, 1)))] == replaced ||
			b.X > luma.blocks.Min.X && r.modes[luma.blockIndex(b)-1] == replaced
		if squares < blockSize && !beside {
			continue
		}
		// Chroma would suffer too.
		bits = (bits + coefficientBits(r.block(0, b))) * float32(len(r.planes)+1) / 2
		afresh := afreshBits(r.tile, shown.Sub(r.pixels.Min))
		if flat := afresh < errorBits(0)*float32(len(r.planes)*blockSize+1); flat && beside || squares >= blockSize && afresh < bits {
			r.replace(b)
		}
	}
}

// errorBits is about what an error costs among others like it.
func errorBits(e int) float32 {
	size := float32(abs(e))
	return 0.3 + 1.6*log2(1+1.5*size) - 0.5*log2(1+0.1*size)
}

// coefficientBits is about what a block's coefficients cost.
func coefficientBits(block *[blockSize]uint16) float32 {
	bits := float32(4)
	for _, v := range block[1:] {
		if v != 0 {
			bits += 3.5 + 1.2*log2(float32(abs(int32(int16(v)))))
		}
	}
	return bits
}

// afreshBits is about what some pixels of a tile cost in a replaced block.
func afreshBits(t raster.Block, area image.Rectangle) (bits float32) {
	for at := range points(area) {
		shared := 0
		for i := range t.Planes {
			samples := t.Planes[channelOrder(i, t.Channels())]
			e := wrap(int(samples[at.Y*t.Stride+at.X]) - predict(samples, at, t.Stride) - shared)
			if bits += errorBits(e); i == 0 {
				shared = e
			}
		}
	}
	return bits
}

// replaceIfShorter gives up a block whose luma came out wrong, if coding it afresh is shorter.
func (r *recovery) replaceIfShorter(b image.Point, predicted *[blockSize]uint16) {
	luma := &r.planes[0]
	shown := blockArea(b).Intersect(r.pixels)
	const leastClass = 4 // of errors that rounding cannot explain
	if luma.classify(predicted, shown) < leastClass {
		return
	}
	bits := coefficientBits(r.block(0, b))
	for at := range points(shown) {
		bits += errorBits(int(luma.samples[luma.index(at)]) - int(predicted[place(at)]))
	}
	if afreshBits(r.tile, shown.Sub(r.pixels.Min)) < bits {
		r.modes[luma.blockIndex(b)] = replaced
	}
}

// clearReplaced makes flat the blocks that no pixel needs.
func (r *recovery) clearReplaced() {
	luma := &r.planes[0]
	for c := range r.planes {
		q := &r.planes[c]
		var last uint16
		for b := range points(q.blocks) {
			// Chroma reaches one pixel further than its block.
			needed := false
			for lumaBlock := range points(covering(q.pixelsOf(blockArea(b)).Inset(-min(c, 1)).Intersect(r.pixels), image.Pt(side, side))) {
				needed = needed || r.modes[luma.blockIndex(lumaBlock)] != replaced
			}
			if block := r.block(c, b); needed {
				last = block[0]
			} else {
				*block = [blockSize]uint16{last}
				r.render(c, b)
			}
		}
	}
}
