package learner

import (
	"context"
	"sync"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// planesAtOnce bounds the memory of a layer with many channels.
const planesAtOnce = 3

// A relay codes a layer's planes a strip at a time. A plane looks only two rows down in the
// one before, so it can follow a strip behind on another thread.
type relay struct {
	ctx     context.Context
	queue   *parallel.Queue
	runners []*runner
	strips  int // in a plane

	mu   sync.Mutex
	done int // strips, in all planes
	err  error
}

// A runner takes one plane through its strips.
type runner struct {
	*layer
	stream  entropy.Stream
	channel raster.Block
	values  levels

	// These are there while it is under way.
	plane        *plane
	indices, row []uint16
	// takes is what the plane before has left, and leaves is for the next. Either may be nil.
	takes, leaves *trail

	// The relay's lock guards these.
	done    int
	running bool
}

func runRelay(ctx context.Context, runners []*runner, pool *parallel.Pool) error {
	if len(runners) == 0 {
		return nil
	}
	r := &relay{ctx: ctx, queue: pool.NewQueue(), runners: runners, strips: (runners[0].channel.Height + stripRows - 1) / stripRows}
	for n, later := range runners[1:] {
		later.takes = new(trail)
		runners[n].leaves = later.takes
	}
	r.mu.Lock()
	r.startReady()
	r.mu.Unlock()
	r.queue.Wait()
	return r.err
}

// startReady queues the next strip of each plane that has what it needs.
func (r *relay) startReady() {
	for n, p := range r.runners {
		behind := n == 0 || r.runners[n-1].done >= min(p.done+2, r.strips)
		hasRoom := n < planesAtOnce || r.runners[n-planesAtOnce].done == r.strips
		if p.running || p.done == r.strips || !behind || !hasRoom {
			continue
		}
		p.running = true
		top := p.done * stripRows
		r.queue.Go(func() {
			p.codeStrip(top, min(n, references))
			r.finish(p)
		})
	}
}

func (r *relay) finish(p *runner) {
	r.mu.Lock()
	defer r.mu.Unlock()
	p.done, p.running, r.done = p.done+1, false, r.done+1
	if r.err != nil {
		return
	}
	if r.err = tile.Advance(r.ctx, float64(r.done)/float64(r.strips*len(r.runners))); r.err == nil {
		r.startReady()
	}
}

func (r *runner) codeStrip(top, earlier int) {
	if top == 0 {
		r.plane = newPlane(r.stream, newCanvas(r.channel.Width, r.channel.Height), r.start, earlier, len(r.values))
		r.plane.observers, r.indices, r.row = r.observers, r.values.indices(), make([]uint16, r.channel.Width)
	}
	c := r.plane.canvas
	c.moveTo(top, r.takes)
	for y := top; y < c.bottom(); y++ {
		r.codeRow(y)
	}
	if r.leaves != nil {
		c.leave(r.leaves)
	}
	if c.bottom() == c.height {
		r.plane, r.indices, r.takes, r.leaves = nil, nil, nil, nil
	}
}

func (r *runner) codeRow(y int) {
	samples, reading := r.channel.Row(0, y), r.stream.Reading()
	if !reading {
		for x, value := range samples {
			r.row[x] = r.indices[value]
		}
	}
	if r.plane.codeRow(r.row, y); reading {
		for x, level := range r.row {
			samples[x] = r.values[level]
		}
	}
}
