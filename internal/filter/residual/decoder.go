package residual

import (
	"encoding/binary"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/filter/kernel"
)

// A Decoder reads what an Encoder wrote.
type Decoder struct {
	states              [groupLanes]uint64
	slots, starts, ends [groupLanes]uint32
	guesses             [groupLanes]int16
	stream              []byte
	next                int
	blocks              []kernel.Block
	curves              *kernel.Curves
}

// NewDecoder returns a decoder for a stream whose longest run has that many samples.
func NewDecoder(stream []byte, longestRun int) *Decoder {
	d := &Decoder{stream: stream, curves: sharedCurves()}
	for i := range d.states {
		d.states[i] = minState
		if i < longestRun {
			d.states[i] = uint64(d.word()) | uint64(d.word())<<32
		}
		d.slots[i] = uint32(d.states[i] % totalMass)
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
func (d *Decoder) Decode(positions []int16, o *kernel.Outputs, a *Alphabet) {
	const groupBlocks = groupLanes / kernel.BlockLanes
	d.blocks = a.prepare(d.blocks, len(positions), o)
	for blocks := d.blocks; len(blocks) > 0; {
		group, lanes := blocks[:min(groupBlocks, len(blocks))], min(groupLanes, len(positions))
		kernel.Guess(d.guesses[:], d.slots[:], group, d.curves, &a.axis)
		kernel.Intervals(d.starts[:], d.ends[:], d.guesses[:], group, d.curves, &a.axis)
		for lane := 0; ; {
			if lane = d.advance(lane, lanes); lane == lanes {
				break
			}
			d.correct(lane, &group[lane/kernel.BlockLanes], &a.axis)
		}
		copy(positions, d.guesses[:])
		blocks, positions = blocks[len(group):], positions[lanes:]
	}
}

// advance moves the states past their samples, up to the first wrong guess.
func (d *Decoder) advance(lane, end int) int {
	for ; lane < end; lane++ {
		i := lane & (groupLanes - 1)
		mass, offset := d.ends[i]-d.starts[i], d.slots[i]-d.starts[i]
		if offset >= mass {
			break
		}
		x := uint64(mass)*(d.states[i]>>kernel.ProbabilityBits) + uint64(offset)
		if x < minState {
			x = x<<32 | uint64(d.word())
		}
		d.states[i], d.slots[i] = x, uint32(x%totalMass)
	}
	return lane
}

// correct replaces a wrong guess, which is nearly always next to the right level.
func (d *Decoder) correct(lane int, b *kernel.Block, axis *kernel.Axis) {
	slot, start, end := d.slots[lane], d.starts[lane], d.ends[lane]
	first, width := axis.Span(d.guesses[lane])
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
	d.guesses[lane], d.starts[lane], d.ends[lane] = kernel.Center(first, width), start, end
}

// Overrun reports whether the samples so far needed more than the stream holds.
func (d *Decoder) Overrun() bool { return d.next > len(d.stream) }

// Close checks that the stream ended where the samples did.
func (d *Decoder) Close() error {
	for _, x := range d.states {
		if x != minState || d.next != len(d.stream) {
			return fault.Invalid("filter tile: the sample stream does not end with the last sample")
		}
	}
	return nil
}
