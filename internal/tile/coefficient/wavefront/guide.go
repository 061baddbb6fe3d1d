package wavefront

import (
	"image"

	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/tile/coefficient/lanes"
)

// A guide is an earlier component, brought to the resolution of the one being coded.
type guide struct {
	component int
	// scale counts its blocks to one of ours. It is zero if they cannot be matched.
	scale image.Point
	steps [cosine.BlockSize]int32
}

// findGuides takes the first component, and the previous one if that is another.
func (w *Walker) findGuides() {
	w.sources = w.sources[:0]
	own := &w.frame.Components[w.component]
	for _, component := range []int{0, w.component - 1}[:min(w.component, 2)] {
		g, c := guide{component: component}, &w.frame.Components[component]
		if (c.H == own.H || c.H == 2*own.H) && (c.V == own.V || c.V == 2*own.V) {
			g.scale = image.Pt(c.H/own.H, c.V/own.V)
		}
		for k, step := range c.Steps {
			g.steps[k] = max(int32(step), 1)
		}
		w.sources = append(w.sources, g)
	}
	w.guides = [2]lanes.Block{}
}

func (w *Walker) loadGuides() {
	for j := range w.sources {
		g, dst := &w.sources[j], &w.guides[j]
		if g.scale.X == 0 {
			continue
		}
		w.loadAcross(dst, g, 0)
		if g.scale.Y == 2 {
			w.loadAcross(&w.merging[0], g, 1)
			lanes.MergeDown(dst, &w.merging[0])
		}
		lanes.CentreGuide(&dst[0], &w.own.DC[1+j], &w.above.DC[1+j], &w.left.DC[1+j], &w.above.Present, &w.left.Present)
	}
	lanes.ScaleGuides(w.guides[0][:], w.guides[1][:], w.context.Guides[:], w.inverses[:])
}

// loadAcross merges one row of the guide's blocks under each of ours.
func (w *Walker) loadAcross(dst *lanes.Block, g *guide, row int) {
	load := func(dst *lanes.Block, column int) {
		lanes.Load(dst, w.point(g.component, g.scale, image.Pt(column, row), &w.zero))
		lanes.Dequantize(dst[:], g.steps[:])
	}
	load(dst, 0)
	if g.scale.X == 2 {
		load(&w.merging[1], 1)
		lanes.MergeAcross(dst, &w.merging[1])
	}
}
