package oncejpeg

import (
	"image"
	"slices"
)

// findFrame settles the sampling and the steps. If the likeliest sampling misses many
// pixels, either the steps are small or chroma is only smooth, and others are tried.
func (r *recovery) findFrame(luma grid) {
	const fewMisses = 0.04
	defer r.replaceForeign()
	if r.tile.Channels() == 1 {
		r.findSteps(luma)
		return
	}
	ranked := r.rankSamplings(luma)
	least, missed := r.findSteps(ranked[0])
	if missed < fewMisses {
		return
	}
	try := func(g grid) {
		best, searches := r.picture, r.searches
		if bits, share := r.findSteps(g); bits < least {
			least, missed = bits, share
		} else {
			r.picture, r.searches = best, searches
		}
	}
	if g, found := r.wholeSampling(luma); found {
		// In smooth chroma, the wrong way of upsampling also gives whole numbers.
		other := g
		other.repeats = !g.repeats && g.sampling != image.Pt(1, 1)
		for _, g := range slices.Compact([]grid{g, other}) {
			if g != ranked[0] {
				try(g)
			}
		}
		return
	}
	for _, g := range ranked[1:] {
		if missed >= fewMisses && g.sampling.X <= r.sampling.X && g.sampling.Y <= r.sampling.Y {
			try(g)
		}
	}
}

// findSteps starts a picture on a grid, with the steps and search of every component.
// Luma's are kept from an earlier try. It estimates chroma's bits and share of wrong pixels.
func (r *recovery) findSteps(g grid) (bits, missed float32) {
	earlier, searches := r.picture, r.searches
	r.picture, r.searches = newPicture(g, g.newFrame(r.tile.Channels())), nil
	if earlier != nil {
		*r.planes[0].steps = *earlier.planes[0].steps
		r.searches = append(r.searches, newSearch(&r.planes[0], r.repeats))
		r.searches[0].quantiser = searches[0].quantiser
	} else {
		luma := r.examine(0)
		r.adopt(luma, r.verifySteps(luma.witnesses, &luma.rated[0], &luma.rated[1]))
	}
	if len(r.planes) == 1 {
		return 0, 0
	}
	// Cb and Cr nearly always share their steps.
	cb, cr := r.examine(1), r.examine(2)
	both := cb.rated[1].plus(&cr.rated[1])
	_, together := both.choose()
	_, first := cb.rated[1].choose()
	_, second := cr.rated[1].choose()
	var table steps
	for _, x := range []*examination{cb, cr} {
		if together > (first+second)*1.02+100 {
			table = r.verifySteps(x.witnesses, &x.rated[0], &x.rated[1])
		} else if x == cb {
			table = r.verifySteps(slices.Concat(cb.witnesses, cr.witnesses), cb.rated[0].plus(&cr.rated[0]), both)
		}
		r.adopt(x, table)
		b, m := r.assess(x)
		bits, missed = bits+b, max(missed, m)
	}
	return bits, missed
}

// An examination is what a component's blocks say of its steps.
type examination struct {
	component int
	sample
	witnesses []witness
	// rated is for usual and for smooth blocks.
	rated []tableBits
}

func (r *recovery) examine(c int) *examination {
	r.searches = append(r.searches, newSearch(&r.planes[c], r.repeats))
	x := &examination{component: c}
	x.witnesses = r.takeSample(&x.sample, c)
	x.rated = x.rate(&r.searches[c].noises, smoothNoise(&r.searches[c].noises))
	return x
}

func (r *recovery) adopt(x *examination, table steps) {
	s := &r.searches[x.component]
	*r.planes[x.component].steps, s.quantiser = table, newQuantiser(&table, &s.noises, &x.sample)
}

// assess estimates the bits of all the witnesses, and their share of wrong pixels.
func (r *recovery) assess(x *examination) (bits, missed float32) {
	const missBits = 4
	q, panel := &r.planes[x.component], spreadOut(x.witnesses, 256)
	misses := float32(r.misses(panel, q.steps))
	for _, w := range panel {
		var block [blockSize]uint16
		r.searches[x.component].round(&block, w.spectrum)
		bits += coefficientBits(&block)
	}
	count := float32(max(len(panel), 1))
	return (bits + missBits*misses) / count * float32(len(x.witnesses)), misses / (count * float32(blockSize*q.scale.X*q.scale.Y))
}

func (r *recovery) takeSample(s *sample, c int) (witnesses []witness) {
	var samples, doubt patch
	blocks := r.planes[c].blocks
	s.clean = make([]patch, 0, blocks.Dx()*blocks.Dy())
	for b := range points(blocks) {
		if total := r.gatherBlock(&samples, &doubt, c, b); s.add(&samples, total) && total == 0 {
			witnesses = append(witnesses, witness{c, b, &s.clean[len(s.clean)-1]})
		}
	}
	return witnesses
}
