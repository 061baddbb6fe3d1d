package residual

import (
	"encoding/binary"
	"math/bits"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

// A Decoder reads what an Encoder wrote.
type Decoder struct {
	kernel.Group
	first, count int // of the states in the group
	guesses      [groupLanes]int16
	stream       []byte
	next         int
	blocks       []kernel.Block
	curves       *kernel.Curves
}

// NewDecoder returns a decoder for a stream of that many samples.
func NewDecoder(stream []byte, samples int) *Decoder {
	d := &Decoder{stream: stream, count: stateCount(samples)}
	for lane := range groupLanes {
		d.Set(lane, minState)
	}
	if d.count < groupLanes {
		d.first = kernel.BlockLanes // where decodeFew keeps them
	}
	for i := range d.count {
		d.Set(d.first+i, uint64(d.word())|uint64(d.word())<<32)
	}
	return d
}

func (d *Decoder) word() uint32 {
	if d.next += 4; d.next > len(d.stream) {
		return 0
	}
	return binary.LittleEndian.Uint32(d.stream[d.next-4:])
}

// Decode fills positions with the biased positions of a run of samples' levels.
// colours may be nil.
func (d *Decoder) Decode(positions []int16, o *kernel.Outputs, a *Alphabet, colours *Colours) {
	d.blocks, d.curves = a.prepare(d.blocks, len(positions), o), a.family.curves()
	if colours != nil {
		colours.openWindows(len(positions), o.Position, d.blocks, a)
		d.decodeWeighted(positions, a, colours)
		return
	}
	if d.count < groupLanes {
		d.decodeFew(positions, &a.axis)
		return
	}
	for blocks := d.blocks; len(blocks) > 0; {
		group, lanes := blocks[:min(groupLanes/kernel.BlockLanes, len(blocks))], min(groupLanes, len(positions))
		d.Locate(&d.guesses, group, d.curves, &a.axis)
		wrong, low := d.Advance(lanes)
		for due := (wrong | low) & (1<<lanes - 1); due != 0; due &= due - 1 {
			lane := bits.TrailingZeros32(due) % groupLanes
			if wrong>>lane&1 != 0 {
				d.correct(lane, &group[lane/kernel.BlockLanes], lane, &a.axis)
			}
			d.refill(lane)
		}
		if lanes == groupLanes {
			*(*[groupLanes]int16)(positions) = d.guesses
		} else {
			copy(positions, d.guesses[:])
		}
		blocks, positions = blocks[len(group):], positions[lanes:]
	}
}

// decodeFew decodes with fewer states than a group has lanes. They visit the lanes
// of each block in turn, and rest in the upper half of the group.
func (d *Decoder) decodeFew(positions []int16, axis *kernel.Axis) {
	for first := 0; first < len(positions); first += d.count {
		block, offset := d.blocks[first/kernel.BlockLanes:][:1], first%kernel.BlockLanes
		run := positions[first:min(first+d.count, len(positions))]
		for i := range run {
			d.Set(offset+i, d.States[kernel.BlockLanes+i])
		}
		d.Locate(&d.guesses, block, d.curves, axis)
		for i := range run {
			d.correct(offset+i, &block[0], offset+i, axis)
			d.refill(offset + i)
			run[i] = d.guesses[offset+i]
			d.Set(kernel.BlockLanes+i, d.States[offset+i])
			d.Set(offset+i, minState)
		}
	}
}

// decodeWeighted decodes one sample at a time, since each changes the weights of the next.
func (d *Decoder) decodeWeighted(positions []int16, a *Alphabet, colours *Colours) {
	var w window
	for lane := range positions {
		state := (d.first + lane&(d.count-1)) % groupLanes
		colours.weigh(&w, lane)
		slot, j := d.Slots[state], 0
		for _, edge := range w.edges[1:windowLevels] {
			j += int((edge - slot - 1) >> 31) // 1 if edge <= slot
		}
		// A slot outside the window starts a search from the window's nearer end.
		level := w.first + j
		d.guesses[state], d.Starts[state], d.Ends[state] = a.Centers[level], w.edges[j], w.edges[j+1]
		if slot-w.edges[j] < w.edges[j+1]-w.edges[j] {
			d.Step(state)
		} else {
			d.correct(state, &d.blocks[lane/kernel.BlockLanes], lane, &a.axis)
			level = a.Level(d.guesses[state])
		}
		d.refill(state)
		positions[lane] = d.guesses[state]
		colours.learn(&w, level)
	}
}

func (d *Decoder) refill(lane int) {
	if d.States[lane] < minState {
		d.Set(lane, d.States[lane]<<32|uint64(d.word()))
	}
}

// correct finds the level of a block's lane, which is nearly always the state's guess or
// next to it, and moves the state past it.
func (d *Decoder) correct(state int, b *kernel.Block, lane int, axis *kernel.Axis) {
	slot, start, end := d.Slots[state], d.Starts[state], d.Ends[state]
	first, width := axis.Span(d.guesses[state])
	low, high := int32(0), axis.Total-1
	for leap := int32(0); slot < start || slot >= end; leap = min(2*leap+width/2+1, axis.Total) {
		var next int32
		if slot < start {
			high = first - 1
			next = max(high-leap, (low+high)/2)
		} else {
			low = first + width
			next = min(low+leap, (low+high)/2)
		}
		first, width = axis.Span(int16(next - kernel.PositionBias))
		start, end = b.Interval(lane, first, width, d.curves, axis)
	}
	d.guesses[state], d.Starts[state], d.Ends[state] = kernel.Center(first, width), start, end
	d.Step(state)
}

// Overrun reports whether the samples so far needed more than the stream holds.
func (d *Decoder) Overrun() bool { return d.next > len(d.stream) }

// Close checks that the stream ended where the samples did.
func (d *Decoder) Close() error {
	for _, x := range d.States {
		if x != minState || d.next != len(d.stream) {
			return fault.Invalid("filter tile: the sample stream does not end with the last sample")
		}
	}
	return nil
}
