package kernel

import "math"

// PositionBias is taken off a position to store it in an int16.
const PositionBias = 1 << 15

// shareMass is a 256th of a curve's mass.
const shareMass = CurveMass >> 8

// prepareGeneric turns the network's outputs into what Interval needs:
//
//	1/scale = 2^−(logScale + rescale + 1), linear within an octave
//	mean    = position + shift·scale
//	share   = (trust + 1)²/16
func prepareGeneric(blocks []Block, o *Outputs, minScale int32) {
	for i := range blocks {
		b := &blocks[i]
		run := func(row []int16) *[BlockLanes]int16 { return (*[BlockLanes]int16)(row[i*BlockLanes:]) }
		rescales := run(o.Rescale)
		for lane, logScale := range run(o.LogScale) {
			scale := min(max(int32(logScale)+int32(rescales[lane])+ScaleOffset, minScale), MaxScale)
			left := max(10-scale>>8, 0) & 15
			b.factor[lane], b.right[lane], b.limit[lane] = (512-scale&0xff)<<left, scale>>8-10+left, 1<<21>>left
		}
		positions, echoes, shifts := run(o.Position), run(o.Echo), run(o.Shift)
		for lane := range BlockLanes {
			b.origin[lane], b.echo[lane] = 2*(int32(positions[lane])+PositionBias)+1, int32(echoes[lane])+PositionBias
			b.bias[lane] = MiddlePlace - min(max(int32(shifts[lane]), -MaxShift), MaxShift)<<8
		}
		shapes, trusts := run(o.Shape), run(o.Trust)
		for lane := range BlockLanes {
			b.curve[lane] = min(max((int32(shapes[lane])+NeutralShape+128)>>8, 0), Shapes-1) * 2 * Knots
			trust := min(max(int32(trusts[lane])+TrustOffset, 0), MaxTrust)
			b.share[lane] = trust * trust >> 12
		}
	}
}

// interpolate reads the table that starts at first, at an index with 12 fraction bits.
func (c *Curves) interpolate(first, index int32) uint32 {
	low, high := c[first+index>>KnotBits], c[first+index>>KnotBits+1]
	return low + (high-low)>>4*uint32(index&(1<<KnotBits-1))>>8
}

// Echo returns a lane's echo and its share of the mass.
func (b *Block) Echo(lane int) (position int32, share float64) {
	return b.echo[lane], float64(b.share[lane]) / 256
}

// Distribution returns a lane's mean and scale, in positions, and its shape.
func (b *Block) Distribution(lane int) (mean, scale float64, shape int) {
	scale = math.Ldexp(1<<15/float64(b.factor[lane]), int(b.right[lane]))
	return float64(b.origin[lane]>>1) + scale*float64(MiddlePlace-b.bias[lane])/65536, scale, int(b.curve[lane] / (2 * Knots))
}

// guessGeneric takes the nearest tabulated quantile, which is nearly always near enough.
func guessGeneric(positions []int16, slots []uint32, blocks []Block, curves *Curves, axis *Axis) {
	for i := range blocks {
		b, slots, positions := &blocks[i], (*[BlockLanes]uint32)(slots[i*BlockLanes:]), (*[BlockLanes]int16)(positions[i*BlockLanes:])
		for lane, slot := range slots {
			perSlot := 256.0 / (1 << (ProbabilityBits - QuantileBits)) / float32(256-b.share[lane])
			perPlace := float32(int32(1)<<(b.right[lane]&15)) / float32(b.factor[lane])
			quantile := func(slot int32) int32 {
				over := int32(float32(slot&^(slot>>31))*perSlot+0.5) - 1<<QuantileBits
				place := int32(curves[b.curve[lane]+Knots+1<<QuantileBits+over&(over>>31)])
				return (b.origin[lane] + int32(float32(place-b.bias[lane])*perPlace)) >> 1
			}
			position := min(quantile(int32(slot)), max(b.echo[lane], quantile(int32(slot)-b.share[lane]*shareMass)))
			positions[lane] = int16(min(max(position, 0), axis.Total-1) - PositionBias)
		}
	}
}

// Span returns the first position and the width of the level nearest to a biased position.
func (a *Axis) Span(position int16) (first, width int32) {
	run := min(int32(position)+PositionBias, a.Total-1) >> (a.Stretch & 15)
	if a.Spans == nil {
		return run << (a.Stretch & 15), 1 << (a.Stretch & 15)
	}
	return int32(a.Spans[run] & 0xffff), int32(a.Spans[run] >> 16)
}

// Center returns the biased position that stands for a level.
func Center(first, width int32) int16 { return int16(first + width>>1 - PositionBias) }

// Interval returns the range of slots that a level has in a lane's distribution.
// The mass below an edge is
//
//	(1 − share)·F((edge − mean)/scale) + share·[echo < edge] + edge·floor
//
// with F the curve of the lane's shape.
func (b *Block) Interval(lane int, first, width int32, curves *Curves, axis *Axis) (start, end uint32) {
	lane &= BlockLanes - 1
	below := func(edge int32) uint32 {
		d := min(max(2*edge-b.origin[lane], -b.limit[lane]), b.limit[lane])
		place := min(max(d*b.factor[lane]>>(b.right[lane]&15)+b.bias[lane], 0), 2*MiddlePlace)
		mass := int32(curves.interpolate(b.curve[lane], place)>>8) * (256 - b.share[lane])
		echoBelow := (b.echo[lane] - edge) >> 31
		return uint32(mass + b.share[lane]*shareMass&echoBelow + edge*axis.Floor)
	}
	start, end = 0, 1<<ProbabilityBits
	if first > 0 {
		start = below(first)
	}
	if first+width < axis.Total {
		end = below(first + width)
	}
	return start, end
}

func intervalsGeneric(starts, ends []uint32, positions []int16, blocks []Block, curves *Curves, axis *Axis) {
	for i := range len(blocks) * BlockLanes {
		first, width := axis.Span(positions[i])
		positions[i] = Center(first, width)
		starts[i], ends[i] = blocks[i/BlockLanes].Interval(i%BlockLanes, first, width, curves, axis)
	}
}

// Set stores a lane's state, and the slot that it selects.
func (g *Group) Set(lane int, state uint64) {
	g.States[lane], g.Slots[lane] = state, uint32(state%(1<<ProbabilityBits))
}

// Step moves a lane's state past the interval that holds its slot:
//
//	x = (end − start)·⌊x/2^28⌋ + slot − start
func (g *Group) Step(lane int) {
	g.Set(lane, uint64(g.Ends[lane]-g.Starts[lane])*(g.States[lane]>>ProbabilityBits)+uint64(g.Slots[lane]-g.Starts[lane]))
}

func (g *Group) advanceGeneric(lanes int) (wrong, low uint32) {
	for lane := range GroupLanes {
		if lane < lanes {
			if g.Slots[lane]-g.Starts[lane] < g.Ends[lane]-g.Starts[lane] {
				g.Step(lane)
			} else {
				wrong |= 1 << lane
			}
		}
		if g.States[lane] < MinState {
			low |= 1 << lane
		}
	}
	return wrong, low
}

// Push is the inverse of Step: it puts an interval into a state. If the state is too
// full for that, its low word leaves it first.
func Push(state *uint64, start, end uint32) (word uint32, left bool) {
	x, mass := *state, uint64(end-start)
	if word, left = uint32(x), x>>(63-ProbabilityBits) >= mass; left {
		x >>= 32
	}
	*state = x/mass<<ProbabilityBits + x%mass + uint64(start)
	return word, left
}

func pushGroupGeneric(states *[GroupLanes]uint64, words, starts, ends *[GroupLanes]uint32) (mask uint32) {
	for lane := range states {
		var left bool
		if words[lane], left = Push(&states[lane], starts[lane], ends[lane]); left {
			mask |= 1 << lane
		}
	}
	return mask
}
