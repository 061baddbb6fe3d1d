// Package wavefront walks the blocks of a component sixteen at a time, and keeps what
// the network is shown of their surroundings. The coder and the trainer share it.
//
// Lane i takes rows i, i+16, … of blocks, two blocks behind lane i−1, so that the three
// blocks above it and the one to its left are done. A wave is one block in each lane.
package wavefront

import (
	"image"
	"math/bits"
	"unsafe"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/tile/coefficient/lanes"
)

const (
	lag = 2
	// The rows in a Summary, and in a Context without and with guides.
	summaryRows  = int(unsafe.Sizeof(lanes.Summary{}) / unsafe.Sizeof(lanes.Row{}))
	PlainContext = GuidedContext - cosine.BlockSize
	// GuidedContext is for every component but the first.
	GuidedContext = int(unsafe.Sizeof(lanes.Context{}) / unsafe.Sizeof(lanes.Row{}))
	// StepRows counts the rows that show the quantiser's steps.
	StepRows = cosine.BlockSize / 2
)

// A Walker is used thus: Start, and while Next is true, Load or Clear, Begin, Observe and
// Absorb for each coefficient, and Finish. Its rows come first, to keep them aligned.
type Walker struct {
	lanes.Step
	lanes.Progress
	context   lanes.Context
	outcomes  [cosine.BlockSize + 1]lanes.Outcome
	running   lanes.Block
	guides    [2]lanes.Block
	merging   [2]lanes.Block
	summaries [5]lanes.Summary

	own, left, aboveLeft, above, aboveRight *lanes.Summary
	// lastLane is a ring of lane 15's summaries, which lane 0 reads a row later.
	lastLane    [][summaryRows]int32
	frequencies [cosine.BlockSize]lanes.Frequency
	inverses    [cosine.BlockSize]int32
	sources     []guide

	tile                raster.Block
	frame               *cosine.Frame
	component           int
	size                image.Point // in blocks
	period, wave, waves int
	// at is each lane's block. Active has a bit for each lane whose block exists.
	at     [lanes.Count]image.Point
	Active uint16

	blocks        lanes.Blocks
	zero, discard [cosine.BlockSize]uint16
}

func rowsOf(s *lanes.Summary) *[summaryRows]lanes.Row {
	return (*[summaryRows]lanes.Row)(unsafe.Pointer(s))
}

// Start goes to the beginning of a component. The ones before it must be in the tile.
func (w *Walker) Start(t raster.Block, component int) {
	w.tile, w.frame, w.component = t, t.Kind.(*cosine.Frame), component
	c := &w.frame.Components[component]
	w.size = image.Pt(t.Width*c.H, t.Height*c.V)
	// Each row ends with at least one absent block, which also precedes the next row.
	w.period = max(w.size.X+1, lag*lanes.Count)
	last := w.size.Y - 1
	w.wave, w.waves = -1, last/lanes.Count*w.period+lag*(last%lanes.Count)+w.size.X
	for i := range w.at {
		w.at[i] = image.Pt(-1-lag*i, i)
	}
	w.summaries, w.running = [5]lanes.Summary{}, lanes.Block{}
	w.own, w.left, w.aboveLeft, w.above, w.aboveRight = &w.summaries[0], &w.summaries[1], &w.summaries[2], &w.summaries[3], &w.summaries[4]
	w.lastLane = append(w.lastLane[:0], make([][summaryRows]int32, w.period-lag*lanes.Count+1)...)
	for k, step := range c.Steps {
		w.frequencies[k] = newFrequency(k, step)
		w.inverses[k] = w.frequencies[k].Inverse
	}
	w.findGuides()
}

// Release lets go of the tile.
func (w *Walker) Release() { w.tile, w.frame, w.blocks = raster.Block{}, nil, lanes.Blocks{} }

// Steps fills rows with the logarithms of the quantiser's steps.
func (w *Walker) Steps(rows *[StepRows]lanes.Row) {
	for j := range rows {
		fill(&rows[j], lanes.Pair(w.frequencies[2*j].LogStep>>2, w.frequencies[2*j+1].LogStep>>2))
	}
}

func fill(r *lanes.Row, v int32) {
	for i := range r {
		r[i] = v
	}
}

// Done returns the fraction of the component's waves that are finished.
func (w *Walker) Done() float64 { return float64(w.wave) / float64(w.waves) }

// Component returns the number of the component being walked.
func (w *Walker) Component() int { return w.component }

// Lanes counts the active lanes.
func (w *Walker) Lanes() int { return bits.OnesCount16(w.Active) }

// Cell returns the cell that holds an active lane's block.
func (w *Walker) Cell(lane int) image.Point {
	c := &w.frame.Components[w.component]
	return image.Pt(w.at[lane].X/c.H, w.at[lane].Y/c.V)
}

// Next moves to the next wave, if there is one.
func (w *Walker) Next() bool {
	if w.wave++; w.wave >= w.waves {
		return false
	}
	w.own, w.left = w.left, w.own
	w.aboveLeft, w.above, w.aboveRight = w.above, w.aboveRight, w.aboveLeft
	w.passDown()
	w.Active = 0
	for i := range w.at {
		at := &w.at[i]
		if at.X++; at.X == w.period {
			*at = image.Pt(0, at.Y+lanes.Count)
		}
		w.own.Present[i] = 0
		if at.X >= 0 && at.X < w.size.X && at.Y < w.size.Y {
			w.own.Present[i] = -1
			w.Active |= 1 << i
		}
	}
	lanes.Survey(w.context.Near[:], w.context.Far[:], w.running[:], w.above.Values[:], w.left.Values[:], w.aboveRight.Values[:])
	lanes.Open(&w.Progress, w.own, w.above, w.left, &w.context, w.frequencies[0].Step, w.frequencies[0].Inverse)
	if w.component > 0 {
		w.loadGuides()
	}
	return true
}

// passDown gives each lane the summary that the lane before it has just made.
func (w *Walker) passDown() {
	const n = summaryRows * lanes.Count
	from, to := rowsOf(w.left), rowsOf(w.aboveRight)
	copy((*[n]int32)(unsafe.Pointer(to))[1:], (*[n]int32)(unsafe.Pointer(from))[:])
	newest, oldest := &w.lastLane[w.wave%len(w.lastLane)], &w.lastLane[(w.wave+1)%len(w.lastLane)]
	for r := range summaryRows {
		newest[r] = from[r][lanes.Count-1]
		to[r][0] = oldest[r]
	}
}

// point aims w.blocks at a component's blocks at scale·at + offset.
func (w *Walker) point(component int, scale, offset image.Point, absent *[cosine.BlockSize]uint16) *lanes.Blocks {
	for i, at := range &w.at {
		w.blocks[i] = absent
		if w.Active>>i&1 != 0 {
			w.blocks[i] = w.frame.Block(w.tile, component, at.X*scale.X+offset.X, at.Y*scale.Y+offset.Y)
		}
	}
	return &w.blocks
}

// Load reads the wave's values from the tile, and returns how many diagonals are not all zero.
func (w *Walker) Load() (extent int) {
	lanes.Load(&w.Values, w.point(w.component, image.Pt(1, 1), image.Point{}, &w.zero))
	for i, base := range &w.Base {
		w.Values[0][i] = int32(int16(w.Values[0][i]-base)) & w.own.Present[i]
	}
	for n := len(cosine.Zigzag) - 1; n >= 0; n-- {
		if k := int(cosine.Zigzag[n]); w.Values[k] != (lanes.Row{}) {
			return k%8 + k/8 + 1
		}
	}
	return 0
}

// Clear sets the wave's values to zero.
func (w *Walker) Clear() { w.Values = lanes.Block{} }

// Present returns -1 for each active lane and 0 for the others.
func (w *Walker) Present() *lanes.Row { return &w.own.Present }

// Begin returns the context of a wave of which that many diagonals are coded.
func (w *Walker) Begin(extent int) []lanes.Row {
	fill(&w.context.Facts[1], lanes.Pair(int32(extent-8)*64, 0))
	rows := (*[GuidedContext]lanes.Row)(unsafe.Pointer(&w.context))
	if w.component == 0 {
		return rows[:PlainContext]
	}
	return rows[:]
}

// Observe sets the predictions and features of coefficient k.
func (w *Walker) Observe(k int) {
	first, second := &w.guides[0][k], &w.guides[1][k]
	if w.component == 0 {
		first, second = &w.aboveRight.Values[k], &w.aboveLeft.Values[k]
	}
	higher, lower := inner(k)
	lanes.Observe(&w.Step, &w.frequencies[k], &w.Top[k%8], &w.Left[k/8], &w.own.Trust,
		&w.above.Values[k], &w.left.Values[k], first, second, &w.context.Far[k], &w.outcomes[higher][0], &w.outcomes[lower][0])
}

// Absorb takes in coefficient k, once its value and Mean are set.
func (w *Walker) Absorb(k int) *lanes.Outcome {
	u, v := k%8, k/8
	lanes.Absorb(&w.Step, &w.frequencies[k], &w.Values[k], &w.outcomes[k], &w.Top[u], &w.own.Bottom[u], &w.Left[v], &w.Right[v], &w.own.Trust)
	return &w.outcomes[k]
}

// Finish ends the wave.
func (w *Walker) Finish() {
	lanes.Summarize(w.own.Values[:], w.Values[:], w.context.Far[:], &w.own.Present)
	for i, base := range &w.Base {
		w.Values[0][i] = int32(int16(w.Values[0][i] + base))
	}
	w.own.DC[0] = w.Values[0]
}

// Store writes a finished wave to the tile.
func (w *Walker) Store() {
	lanes.Store(w.point(w.component, image.Pt(1, 1), image.Point{}, &w.discard), &w.Values)
}
