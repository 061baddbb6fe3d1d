package quick

import (
	"context"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/parallel"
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
		if err := learnFilters(d, tiles, s.Pool); err != nil {
			return nil, err
		}
	}
	w := &stream{Stream: entropy.NewWriter()}
	d.code(w)
	return w.Encoder.Finish(), w.err
}

// shards is how many parts the observations are summed in. It is fixed so that the
// sums do not depend on the number of threads.
const shards = 4

// A pass sweeps some rounds of the tiles with the filters so far.
type pass struct {
	planes   []plane
	inverses [][]int16
	tiles    []raster.Block
	// One round in roundStride is swept, and its last watchedSteps are observed.
	roundStride, watchedSteps int
}

// A learner observes one shard of a pass.
type learner struct {
	*pass
	*sweep
	fits []*fit
}

// learnFilters fits the filters by iteratively reweighted least squares.
func learnFilters(d *dictionary, tiles []raster.Block, pool *parallel.Pool) error {
	pixels := 0
	for _, t := range tiles {
		pixels += t.Width * t.Height
	}
	for i := range d.planes {
		d.planes[i].startFilters(i, pixels)
	}
	p := &pass{planes: d.planes, inverses: d.listInverses(), tiles: tiles}
	var learners [shards]learner
	// Early passes need only be roughly right, and observe fewer samples.
	const passes, sweptPerObserved = 3, 8
	for number := range passes {
		observations := (2500 + pixels/800) << number
		p.roundStride = max(pixels/(sweptPerObserved*observations), 1)
		p.watchedSteps = min(max(roundSteps*observations*p.roundStride/pixels, roundSteps/sweptPerObserved), roundSteps)
		// Where all rounds are swept each follows on from the last, so they stay together.
		used := learners[:min(p.roundStride, shards)]
		err := pool.For(len(used), func(shard int) error {
			used[shard].survey(p, shard, len(used))
			return nil
		})
		if err != nil {
			return err
		}
		for i, f := range used[0].fits {
			for _, l := range used[1:] {
				f.take(l.fits[i])
			}
			// The first pass sees the errors of no real filter.
			f.update(number > 0)
		}
	}
	return nil
}

func (l *learner) survey(p *pass, shard, shards int) {
	space := workspaces.Get().(*workspace)
	defer workspaces.Put(space)
	l.pass, l.sweep = p, &space.sweep
	for i := len(l.fits); i < len(p.planes); i++ {
		l.fits = append(l.fits, newFit(&p.planes[i], i))
	}
	rounds := l.roundStride / 2
	for _, t := range l.tiles {
		l.reset(p.planes, t.Width, t.Height)
		for l.start(); l.more(); rounds++ {
			if l.roundStride == 1 {
				l.sweepRound(t, 0)
				l.next()
				continue
			}
			if rounds%(l.roundStride*shards) == l.roundStride*shard {
				l.sweepRound(t, ownReach)
			}
			l.moveTo(l.round + roundSteps)
		}
	}
	for _, f := range l.fits {
		f.meanSums.flush()
		f.scaleSums.flush()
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
