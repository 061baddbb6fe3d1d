package quick

import (
	"context"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// Learn implements tile.Model.
func (Model) Learn(ctx context.Context, tiles []raster.Block, s tile.Settings) ([]byte, error) {
	d := &dictionary{levels: make([]levels, tiles[0].Channels())}
	err := s.Pool.For(len(d.levels), func(channel int) error {
		d.levels[channel] = fitLevels(tiles, channel)
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	if d.listPlanes(); len(d.planes) > 0 {
		learnFilters(d, tiles)
	}
	w := &stream{Stream: entropy.NewWriter()}
	d.code(w)
	return w.Encoder.Finish(), w.err
}

// A learner fits the filters by iteratively reweighted least squares. Each pass
// sweeps some rounds of the tiles with the filters so far.
type learner struct {
	*sweep
	inverses [][]int16
	fits     []*fit
	// One round in roundStride is swept, and its last watchedSteps are observed.
	roundStride, watchedSteps int
}

func learnFilters(d *dictionary, tiles []raster.Block) {
	space := workspaces.Get().(*workspace)
	defer workspaces.Put(space)
	l := learner{sweep: &space.sweep, inverses: d.listInverses()}
	pixels := 0
	for _, t := range tiles {
		pixels += t.Width * t.Height
	}
	for i := range d.planes {
		l.fits = append(l.fits, newFit(&d.planes[i], i, pixels))
	}
	// Early passes need only be roughly right, and observe fewer samples.
	const passes, sweptPerObserved = 3, 8
	for pass := range passes {
		observations := (2500 + pixels/800) << pass
		l.roundStride = max(pixels/(sweptPerObserved*observations), 1)
		l.watchedSteps = min(max(roundSteps*observations*l.roundStride/pixels, roundSteps/sweptPerObserved), roundSteps)
		l.survey(d.planes, tiles)
		for _, f := range l.fits {
			// The first pass sees the errors of no real filter.
			f.update(pass > 0)
		}
	}
}

func (l *learner) survey(planes []plane, tiles []raster.Block) {
	rounds := l.roundStride / 2
	for _, t := range tiles {
		l.reset(planes, t.Width, t.Height)
		for l.start(); l.more(); rounds++ {
			if l.roundStride == 1 {
				l.sweepRound(t, 0)
				l.next()
				continue
			}
			if rounds%l.roundStride == 0 {
				l.sweepRound(t, ownReach)
			}
			l.moveTo(l.round + roundSteps)
		}
	}
}

// sweepRound takes the errors of its first steps as zero. That lets it follow no other round.
func (l *learner) sweepRound(t raster.Block, standIns int) {
	for i, inverse := range l.inverses {
		l.load(i, t, inverse)
		for step := range standIns {
			r := l.runOf(i, step)
			clear(l.cells[r.at+errors*l.window:][:r.count])
			clear(l.cells[r.at+trends*l.window:][:r.count])
			l.pad(r)
		}
		_ = l.code(i, standIns, l.values) // values never fails
	}
}

func (l *learner) values(r run) error {
	values := l.lanes.Values[:r.count]
	for lane, sample := range l.cells[r.at:][:r.count] {
		values[lane] = int32(sample) - l.lanes.Base
	}
	if r.step+lag*r.plane-l.round >= roundSteps-l.watchedSteps {
		l.fits[r.plane].observe(l.sweep, r)
	}
	return nil
}
