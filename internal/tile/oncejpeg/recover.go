package oncejpeg

import (
	"context"
	"image"
	"slices"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
)

// A recovery finds the picture that a tile was rendered from.
type recovery struct {
	*picture
	*evidence
	searches []search
	modes    []mode
	// chroma is what each pixel's chroma must be, indexed as luma's samples are.
	chroma  [2][]uint8
	decider decider
	// decisions is how many more blocks may be given to the decider, which is slow.
	decisions int
}

// A search is the state of one component.
type search struct {
	*quantiser
	across, down shrinker
	// noises is the variance that rounding leaves at each frequency.
	noises patch
	// risk is the variance in the samples of each block.
	risk []float32
}

// Risks are variances. A block of up to sureRisk is settled.
const sureRisk, unfitted = 0.1, 1e4

// recoverTile returns all that is to be coded of a tile.
func recoverTile(ctx context.Context, t raster.Block) (*pixelCoder, error) {
	offset, _ := findOffset(t, allWindows)
	r := &recovery{evidence: newEvidence(t), decisions: t.Width*t.Height/blockSize/2 + 256}
	defer r.release()
	r.findFrame(grid{pixels: image.Rect(0, 0, t.Width, t.Height).Add(offset), sampling: image.Pt(1, 1)})
	r.expectExcess(r.searches[0].meanStep())
	// A second round passes what was learned of each component to the others.
	for round := range min(len(r.planes), 2) {
		for c := range slices.Backward(r.planes) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if r.fit(c); round == 0 {
				r.reviseSteps(c)
			}
		}
		if round == 0 {
			r.replaceEdited()
		}
	}
	if t.Channels() > 1 {
		r.settleChroma()
	}
	r.settleLuma()
	return &pixelCoder{picture: r.picture, tile: t, modes: r.modes, chroma: r.chroma}, ctx.Err()
}

// inTile turns a place in the frame into one in the tile.
func (r *recovery) inTile(at image.Point) image.Point { return at.Sub(r.pixels.Min) }

func (r *recovery) gatherBlock(values, doubt *patch, c int, b image.Point) float32 {
	s := &r.searches[c]
	return r.gather(values, doubt, c, r.inTile(r.planes[c].pixelsOf(blockArea(b)).Min), s.across, s.down)
}

func newSearch(q *plane, repeats bool) search {
	s := search{across: newShrinker(q.scale.X, repeats), down: newShrinker(q.scale.Y, repeats)}
	s.noises, s.risk = noise(s.across, s.down), slices.Repeat([]float32{unfitted}, len(q.samples)/blockSize)
	return s
}

// within returns those of some samples' pixels that depend on no other sample.
func (s *search) within(pixels image.Rectangle) image.Rectangle {
	reach := image.Pt(s.across.first, s.down.first)
	return image.Rectangle{pixels.Min.Sub(reach), pixels.Max.Add(reach)}
}

// fit finds the coefficients of a component's unsettled blocks, and renders them.
func (r *recovery) fit(c int) {
	q, s := &r.planes[c], &r.searches[c]
	var spectrum, doubt patch
	for b := range points(q.blocks) {
		risk := &s.risk[q.blockIndex(b)]
		if *risk <= sureRisk || c == 0 && r.modes[q.blockIndex(b)] == replaced {
			continue
		}
		pixels := q.pixelsOf(blockArea(b)).Intersect(r.pixels)
		if !r.reweigh(c, pixels) && *risk < unfitted {
			continue
		}
		total := r.gatherBlock(&spectrum, &doubt, c, b)
		*risk = r.solve(r.block(c, b), &spectrum, &doubt, total, s)
		r.render(c, b)
	}
}

// reviseSteps fits again the blocks that use a step which has been corrected.
func (r *recovery) reviseSteps(c int) {
	q, s := &r.planes[c], &r.searches[c]
	if cosine.StandardNumber(q.steps) >= 0 {
		return
	}
	changed := s.revise(q.steps)
	if changed == 0 {
		return
	}
	for b := range points(q.blocks) {
		for k, n := range r.block(c, b) {
			if n != 0 && changed>>k&1 != 0 {
				s.risk[q.blockIndex(b)] = unfitted
			}
		}
	}
	r.fit(c)
}

// solve finds a block's coefficients from its samples, which it overwrites, and
// returns the risk.
func (r *recovery) solve(block *[blockSize]uint16, samples, doubt *patch, total float32, s *search) float32 {
	const (
		// A total doubt that rounding withstands, and one that it may.
		harmless, slight = 2, 30
		leastSure        = 8
		mostSurprise     = 3 * blockSize
	)
	forward(samples, samples)
	if squares := s.round(block, samples); total < harmless || total < slight && squares < 1.2*blockSize*s.noise {
		return 0
	}
	sure := 0
	for _, v := range doubt {
		sure += entropy.ToBit(v < 1)
	}
	// A block that is clipped all over gives the decider nothing to go on.
	if r.decisions == 0 || sure < leastSure && total < blockSize*unknownDoubt/4 {
		return total / blockSize
	}
	r.decisions--
	surprise, risk := r.decider.decide(block, samples, doubt, s.quantiser)
	if surprise > mostSurprise {
		return max(risk, total/blockSize/2, 2*sureRisk)
	}
	return risk
}

// reweigh updates what the clipped pixels in an area say of a component, and reports
// whether there are any.
func (r *recovery) reweigh(component int, pixels image.Rectangle) (found bool) {
	for at := range points(pixels) {
		if r.states[r.index(r.inTile(at))] != clipped {
			continue
		}
		var beliefs [3]belief
		for c := range r.planes {
			if c == component {
				continue
			}
			q, value := &r.planes[c], [1]uint16{}
			q.upsample(value[:], at)
			risk := r.searches[c].risk[q.blockIndex(q.sampleAt(at).Div(side))]
			beliefs[c] = belief{float32(value[0]) - centre, risk + roundingDoubt}
		}
		r.weigh(component, r.inTile(at), &beliefs)
		found = true
	}
	return found
}
