package quick

import (
	"cmp"
	"context"
	"encoding/binary"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/quick/kernel"
)

type decoder struct {
	*workspace
	contexts *distributions
	slots    *kernel.SlotTable
	extras   extraReader
	// unread has left bytes of the payload, and may go on with padding.
	unread []byte
	left   int
	tracer *tracer
}

// Decode implements tile.Coder.
func (c *coder) Decode(ctx context.Context, payload []byte, dst raster.Block, trace *tile.Trace) error {
	if err := cmp.Or(ctx.Err(), c.check(dst)); err != nil {
		return err
	}
	for channel, l := range c.levels {
		if l.count == 1 {
			dst.Select(channel, 1).Fill(uint16(l.first))
		}
	}
	if len(c.planes) == 0 {
		if len(payload) > 0 {
			return fault.Invalid("quick: a tile of one colour has a payload")
		}
		return nil
	}
	d := decoder{workspace: workspaces.Get().(*workspace), contexts: contexts()}
	defer workspaces.Put(d.workspace)
	if err := d.open(payload, c.stateCount(dst)); err != nil {
		return err
	}
	d.reset(c.planes, dst.Width, dst.Height)
	d.slots, d.tracer = slotTable(), newTracer(trace, len(payload))
	err := d.decode(dst)
	for _, p := range c.planes {
		for y := 0; y < dst.Height && !p.levels.direct(); y++ {
			p.levels.restore(dst.Row(p.channel, y))
		}
	}
	d.tracer.finish()
	return err
}

func (d *decoder) decode(dst raster.Block) error {
	for d.start(); d.more(); d.next() {
		for i, p := range d.planes {
			if err := d.code(i, 0, d.values); err != nil {
				return err
			}
			d.export(i, gridOf(dst, p.channel))
		}
	}
	return d.close()
}

// open finds the parts of a payload: the extra bits, the states and the words.
func (d *decoder) open(payload []byte, states int) error {
	if len(payload) < 4+4*states || uint64(binary.LittleEndian.Uint32(payload)) > uint64(len(payload)-4-4*states) {
		return fault.Invalid("quick: the tile is cut short")
	}
	end := 4 + int(binary.LittleEndian.Uint32(payload))
	d.extras.bytes, payload = payload[4:end], payload[end:]
	d.lanes.StateMask = states - 1
	for i := range states {
		state := binary.LittleEndian.Uint32(payload[4*i:])
		if d.lanes.States[i] = state; state < kernel.LeastState || state >= kernel.LeastState<<16 {
			return fault.Invalid("quick: a state of the coder is out of range")
		}
	}
	d.unread = payload[4*states:]
	d.left = len(d.unread)
	return nil
}

func (d *decoder) values(r run) error {
	if len(d.unread) < 2*r.count+kernel.Slack {
		// With this much padding, no later step needs more.
		d.words = sized(d.words, d.left+2*d.pitch+kernel.Slack)
		clear(d.words[copy(d.words, d.unread):])
		d.unread = d.words
	}
	l := &d.lanes
	used, marks := d.kernels.Decode(l, r.count, d.slots, d.unread)
	if d.unread, d.left = d.unread[used:], d.left-used; d.left < 0 {
		return fault.Invalid("quick: the tile is cut short")
	}
	for lane := range marked(l.Marks[:marks]) {
		l.Values[lane] = d.extras.sample(l.Values[lane], l.Forecast(lane), d.contexts)
	}
	if d.tracer != nil {
		d.tracer.record(&d.sweep, r)
	}
	return nil
}

func (d *decoder) close() error {
	sound := d.left == 0 && d.extras.sound()
	for _, state := range d.lanes.States[:d.lanes.StateMask+1] {
		sound = sound && state == kernel.LeastState
	}
	if !sound {
		return fault.Invalid("quick: the tile's samples do not end where its payload does")
	}
	return nil
}
