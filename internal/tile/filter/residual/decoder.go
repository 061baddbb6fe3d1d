package residual

import (
	"encoding/binary"
	"math/bits"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

// A Decoder reads what an Encoder wrote.
type Decoder struct {
	groups       [2]kernel.Group
	guesses      [2][groupLanes]int16
	first, count int // of the states in the groups
	stream       []byte
	next         int
	blocks       []kernel.Block
	curves       *kernel.Curves
}

// NewDecoder returns a decoder for a stream with that many states.
func NewDecoder(stream []byte, states int) *Decoder {
	d := &Decoder{stream: stream, count: states}
	if states < groupLanes {
		d.first = kernel.BlockLanes // where decodeFew keeps them
	}
	for i := range 2 * groupLanes {
		x := uint64(minState)
		if i >= d.first && i < d.first+states {
			x = uint64(d.word()) | uint64(d.word())<<32
		}
		d.groups[i/groupLanes].Set(i%groupLanes, x)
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
	switch {
	case colours != nil:
		colours.openWindows(len(positions), o.Position, d.blocks, a)
		d.decodeWeighted(positions, a, colours)
	case d.count < groupLanes:
		d.decodeFew(positions, &a.axis)
	default:
		d.decodeGroups(positions, &a.axis)
	}
}

// decodeGroups decodes a sample with every state at once. It guesses all their levels,
// and then mends the few wrong guesses.
func (d *Decoder) decodeGroups(positions []int16, axis *kernel.Axis) {
	for first := 0; first < len(positions); first += d.count {
		located := false
		if d.count > groupLanes {
			var done, read int
			done, read, located = kernel.DecodeGroups(&d.groups, positions[first:], d.blocks[first/kernel.BlockLanes:], d.curves, axis, d.stream[min(d.next, len(d.stream)):])
			first, d.next = first+done, d.next+read
		}
		end := min(first+d.count, len(positions))
		for i, at := 0, first; at < end; i, at = i+1, at+groupLanes {
			if blocks := d.blocks[at/kernel.BlockLanes:]; located {
				copy(d.guesses[i][:], positions[at:])
			} else {
				d.groups[i].Locate(&d.guesses[i], blocks[:min(len(blocks), groupLanes/kernel.BlockLanes)], d.curves, axis)
			}
		}
		for i, at := 0, first; at < end; i, at = i+1, at+groupLanes {
			d.finish(&d.groups[i], &d.guesses[i], positions[at:], d.blocks[at/kernel.BlockLanes:], axis)
		}
	}
}

// finish moves a located group's states past their samples, and stores those.
func (d *Decoder) finish(g *kernel.Group, guesses *[groupLanes]int16, positions []int16, blocks []kernel.Block, axis *kernel.Axis) {
	lanes := min(groupLanes, len(positions))
	wrong, low := g.Advance(lanes)
	for due := (wrong | low) & (1<<lanes - 1); due != 0; due &= due - 1 {
		lane := bits.TrailingZeros32(due) % groupLanes
		if wrong>>lane&1 != 0 {
			guesses[lane] = d.correct(g, lane, guesses[lane], &blocks[lane/kernel.BlockLanes], lane, axis)
		}
		d.refill(g, lane)
	}
	if lanes == groupLanes {
		*(*[groupLanes]int16)(positions) = *guesses
	} else {
		copy(positions, guesses[:])
	}
}

// decodeFew decodes with fewer states than a group has lanes. They visit the lanes
// of each block in turn, and rest in the upper half of the group.
func (d *Decoder) decodeFew(positions []int16, axis *kernel.Axis) {
	g, guesses := &d.groups[0], &d.guesses[0]
	for first := 0; first < len(positions); first += d.count {
		block, offset := d.blocks[first/kernel.BlockLanes:][:1], first%kernel.BlockLanes
		run := positions[first:min(first+d.count, len(positions))]
		for i := range run {
			g.Set(offset+i, g.States[kernel.BlockLanes+i])
		}
		g.Locate(guesses, block, d.curves, axis)
		for i := range run {
			lane := offset + i
			run[i] = d.correct(g, lane, guesses[lane], &block[0], lane, axis)
			d.refill(g, lane)
			g.Set(kernel.BlockLanes+i, g.States[lane])
			g.Set(lane, minState)
		}
	}
}

// decodeWeighted decodes one sample at a time, since each changes the weights of the next.
func (d *Decoder) decodeWeighted(positions []int16, a *Alphabet, colours *Colours) {
	var w window
	for lane := range positions {
		number := uint(d.first + lane&(d.count-1))
		g, state := &d.groups[number/groupLanes%2], int(number%groupLanes)
		colours.weigh(&w, lane)
		slot, j := g.Slots[state], 0
		for _, edge := range w.edges[1:windowLevels] {
			j += int((edge - slot - 1) >> 31) // 1 if edge <= slot
		}
		level := w.first + j
		positions[lane], g.Starts[state], g.Ends[state] = a.Centers[level], w.edges[j], w.edges[j+1]
		if slot-w.edges[j] < w.edges[j+1]-w.edges[j] {
			g.Step(state)
		} else { // The search starts from the window's nearer end, and goes outwards.
			positions[lane] = d.correct(g, state, positions[lane], &d.blocks[lane/kernel.BlockLanes], lane, &a.axis)
			level = a.Level(positions[lane])
		}
		d.refill(g, state)
		colours.learn(&w, lane, level)
	}
}

func (d *Decoder) refill(g *kernel.Group, state int) {
	if g.States[state] < minState {
		g.Set(state, g.States[state]<<32|uint64(d.word()))
	}
}

// correct returns the position of a block's lane, which is nearly always the guess or
// next to it, and moves a state past it. The group holds the guess's interval.
func (d *Decoder) correct(g *kernel.Group, state int, guess int16, b *kernel.Block, lane int, axis *kernel.Axis) int16 {
	slot, start, end := g.Slots[state], g.Starts[state], g.Ends[state]
	first, width := axis.Span(guess)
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
	g.Starts[state], g.Ends[state] = start, end
	g.Step(state)
	return kernel.Center(first, width)
}

// Overrun reports whether the samples so far needed more than the stream holds.
func (d *Decoder) Overrun() bool { return d.next > len(d.stream) }

// Close checks that the stream ended where the samples did.
func (d *Decoder) Close() error {
	for i := range 2 * groupLanes {
		if d.groups[i/groupLanes].States[i%groupLanes] != minState || d.next != len(d.stream) {
			return fault.Invalid("filter tile: the sample stream does not end with the last sample")
		}
	}
	return nil
}
