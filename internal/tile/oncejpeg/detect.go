package oncejpeg

import (
	"image"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/tile"
)

const leastPixels = 32 * 32

// detect runs three tests, each dearer than the last: are the colours those that
// YCbCr gives, is there a grid, and do some blocks come out shorter this way?
func detect(t raster.Block, page raster.Info) tile.Verdict {
	if !suits(t) || page.Color == raster.Indexed || t.Width*t.Height < leastPixels {
		return tile.Unlikely
	}
	// By chance a quarter of all colours would pass.
	native := nativeShare(t)
	if native < 0.55 {
		return tile.Unlikely
	}
	// Every grey tile gets this far, so a glance comes first.
	if t.Channels() == 1 {
		if _, significance := findOffset(t, max(t.Width*t.Height>>14, 12)); significance < leastAtCorner {
			return tile.Unlikely
		}
	}
	offset, significance := findOffset(t, allWindows)
	if significance < leastAtCorner {
		return tile.Unlikely
	}
	r := rehearse(t, offset)
	// Smooth pictures are short as coefficients too, but do not come back from them.
	plain, comesBack := significance > 8, r.missed < 0.2
	switch {
	// With steps near 1, chroma can cost far more than the rehearsal allows.
	case plain && comesBack && r.ratio < 0.85 && r.step > 2.5 && r.distinct > 0.5 && native > 0.9:
		return tile.Certain
	case (plain || comesBack) && r.ratio < 1.3:
		return tile.Possible
	}
	return tile.Unlikely
}

// nativeShare returns the share of pixels whose colour a JPEG can give, of those that might not.
func nativeShare(t raster.Block) float32 {
	// A tile with few such pixels passes.
	native, all := 8, 8
	if t.Channels() > 1 {
		for at := range scatter(image.Rect(0, 0, t.Width, t.Height), 256) {
			pixel := colourAt(&t, at)
			if _, _, _, s := pixel.read(); s == foreign {
				all++
			} else if s == exact && (pixel[0] != pixel[1] || pixel[1] != pixel[2]) {
				native, all = native+1, all+1
			}
		}
	}
	return float32(native) / float32(all)
}

// A rehearsal is the result of coding some blocks of luma roughly.
type rehearsal struct {
	// ratio is their size as rounded coefficients with corrections, over that as pixels.
	ratio float32
	// missed is the share of samples that need correcting, in blocks that are not clipped.
	missed float32
	// distinct is the share of blocks that are not repeats, which the graphic model has for nothing.
	distinct float32
	step     float32 // the mean
}

func rehearse(t raster.Block, offset image.Point) rehearsal {
	first := image.Pt(-offset.X&(side-1), -offset.Y&(side-1))
	var s sample
	var corners []image.Point
	var lumas []patch
	var clean []bool
	seen := map[patch]bool{}
	for b := range scatter(image.Rect(0, 0, (t.Width-first.X)/side, (t.Height-first.Y)/side), 400) {
		var luma patch
		at := first.Add(b.Mul(side))
		if inexact, flat := readLuma(luma[:], t, at, side); !flat {
			s.add(&luma, float32(inexact)*firstExcess.doubt/float32(t.Channels()*t.Channels()))
			corners, lumas, seen[luma] = append(corners, at), append(lumas, luma), true
			clean = append(clean, inexact == 0)
		}
	}
	noises := noise(newShrinker(1, false), newShrinker(1, false))
	// The noise is doubled, since no check follows to correct a step that smooth blocks misled.
	for k := range noises {
		noises[k] *= 2
	}
	table, _ := s.rate(&noises)[0].choose()
	q := newQuantiser(&table, &noises, &sample{})
	var ours, theirs float32
	misses, samples := blockSize, blockSize
	for i, at := range corners {
		bits, wrong := roundedBits(&lumas[i], q, &table)
		if ours += bits; clean[i] {
			misses, samples = misses+wrong, samples+blockSize
		}
		theirs += afreshBits(t, image.Rect(0, 0, side, side).Add(at))
	}
	if t.Channels() > 1 {
		// Chroma usually adds less than this.
		ours *= 1.5
	}
	return rehearsal{(ours + 1) / (theirs + 0.5), float32(misses) / float32(samples), float32(len(seen)) / float32(len(corners)+1), q.meanStep()}
}

// roundedBits is about what a block costs if its coefficients are only rounded.
func roundedBits(samples *patch, q *quantiser, table *steps) (bits float32, wrong int) {
	var spectrum patch
	var block, predicted [blockSize]uint16
	var fine [blockSize]int32
	forward(&spectrum, samples)
	q.round(&block, &spectrum)
	cosine.Inverse(&fine, &block, table)
	cosine.Clip(predicted[:], side, &fine, depth)
	bits = coefficientBits(&block)
	for i, v := range samples {
		if e := int(v) + centre - int(predicted[i]); e != 0 {
			bits, wrong = bits+errorBits(e)+1, wrong+1
		}
	}
	return bits, wrong
}
