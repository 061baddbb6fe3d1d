package quick

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/quick/kernel"
)

// An encoder lists the intervals of all samples, since rANS writes them last first.
type encoder struct {
	*workspace
	contexts *distributions
	symbols  *kernel.SymbolTable
	extras   extraWriter
}

// Encode implements tile.Coder.
func (c *coder) Encode(ctx context.Context, src raster.Block, _ tile.Settings) ([]byte, error) {
	if err := cmp.Or(ctx.Err(), c.check(src)); err != nil || len(c.planes) == 0 {
		return nil, err
	}
	e := encoder{workspace: workspaces.Get().(*workspace), contexts: contexts()}
	defer workspaces.Put(e.workspace)
	e.reset(c.planes, src.Width, src.Height)
	e.symbols, e.counts = symbolTable(), e.counts[:0]
	e.intervals = sized(e.intervals, src.Width*src.Height*len(c.planes)+kernel.Slack)[:0]
	for e.start(); e.more(); e.next() {
		for i, inverse := range c.inverses() {
			e.load(i, src, inverse)
			_ = e.code(i, 0, e.values) // values never fails
		}
	}
	states := e.lanes.States[:c.stateCount(src)]
	words, extras := e.push(states), e.extras.finish()
	payload := make([]byte, 0, 4+len(extras)+4*len(states)+len(words))
	payload = append(binary.LittleEndian.AppendUint32(payload, uint32(len(extras))), extras...)
	for _, state := range states {
		payload = binary.LittleEndian.AppendUint32(payload, state)
	}
	return append(payload, words...), nil
}

func (e *encoder) values(r run) error {
	l, at := &e.lanes, len(e.intervals)
	e.intervals, e.counts = e.intervals[:at+r.count], append(e.counts, uint16(r.count))
	intervals := e.intervals[at:]
	marks := e.kernels.Measure(l, e.cells[r.at:][:r.count], e.symbols, intervals)
	for lane := range marked(l.Marks[:marks]) {
		intervals[lane] = e.extras.sample(l.Values[lane], l.Forecast(lane), e.contexts)
	}
	return nil
}

// push runs the coders backwards over the intervals, and returns their words.
func (e *encoder) push(states []uint32) []byte {
	fill(states, kernel.LeastState)
	e.lanes.StateMask = len(states) - 1
	e.words = sized(e.words, len(e.intervals)/2)
	free, intervals := len(e.words), e.intervals
	for _, count := range slices.Backward(e.counts) {
		if need := 2*int(count) + kernel.Slack; free < need {
			more := len(e.words) + need
			e.words, free = append(make([]byte, more, more+len(e.words)), e.words...), free+more
		}
		at := len(intervals) - int(count)
		free -= e.kernels.Push(&e.lanes, intervals[at:], e.words[:free])
		intervals = intervals[:at]
	}
	return e.words[free:]
}
