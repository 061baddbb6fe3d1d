package kernel

import (
	"math"
	"unsafe"
)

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
	lanes := len(blocks) * BlockLanes
	for _, row := range [...][]int16{o.Position, o.Echo, o.LogScale, o.Shift, o.Rescale, o.Shape, o.Trust} {
		_ = row[lanes-1]
	}
	for i := range blocks {
		of := func(row []int16) *blockRow { return tapped[blockRow](unsafe.SliceData(row), int32(i*BlockLanes)) }
		b := &blocks[i]
		b.setScales(of(o.LogScale), of(o.Rescale), minScale)
		b.setMeans(of(o.Position), of(o.Echo), of(o.Shift))
		b.setShapes(of(o.Shape), of(o.Trust))
	}
}

type blockRow = [BlockLanes]int16

//go:noinline
func (b *Block) setScales(logScales, rescales *blockRow, minScale int32) {
	for lane := range BlockLanes {
		scale := min(max(int32(logScales[lane])+int32(rescales[lane])+ScaleOffset, minScale), MaxScale)
		left := max(10-scale>>8, 0) & 15
		b.factor[lane], b.right[lane], b.limit[lane] = (512-scale&0xff)<<left, scale>>8-10+left, 1<<21>>left
	}
}

//go:noinline
func (b *Block) setMeans(positions, echoes, shifts *blockRow) {
	for lane := range BlockLanes {
		b.origin[lane], b.echo[lane] = 2*int32(uint16(positions[lane])^PositionBias)+1, int32(uint16(echoes[lane])^PositionBias)
		b.bias[lane] = MiddlePlace - min(max(int32(shifts[lane]), -MaxShift), MaxShift)<<8
	}
}

//go:noinline
func (b *Block) setShapes(shapes, trusts *blockRow) {
	for lane := range BlockLanes {
		b.curve[lane] = min(max((int32(shapes[lane])+NeutralShape+128)>>8, 0), Shapes-1) * 2 * Knots
		trust := min(max(int32(trusts[lane])+TrustOffset, 0), MaxTrust)
		b.share[lane] = trust * trust >> 12
	}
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
		blocks[i].guess((*blockRow)(positions[i*BlockLanes:]), (*[BlockLanes]uint32)(slots[i*BlockLanes:]), curves, axis.Total-1)
	}
}

// quantilesPerSlot has, for each share, 2^42 times the quantiles that a slot is worth.
var quantilesPerSlot = func() (table [256]uint32) {
	for share := range table {
		table[share] = uint32((1<<(42+8+QuantileBits-ProbabilityBits) - 1) / uint64(256-share))
	}
	return table
}()

//go:noinline
func (b *Block) guess(positions *blockRow, slots *[BlockLanes]uint32, curves *Curves, last int32) {
	for lane := range BlockLanes {
		places := (*[Knots]uint32)(curves[b.curve[lane]+Knots:])
		perSlot, perPlace := uint64(quantilesPerSlot[uint8(b.share[lane])]), int64(uint32(1<<30)/uint32(b.factor[lane]))<<(b.right[lane]&15)
		quantile := func(slot int32) int32 {
			place := places[min((uint64(uint32(slot))*perSlot+1<<41)>>42, 1<<QuantileBits)]
			return (b.origin[lane] + int32(int64(int32(place)-b.bias[lane])*perPlace>>30)) >> 1
		}
		slot := int32(slots[lane])
		position := min(quantile(slot), max(b.echo[lane], quantile(max(slot-b.share[lane]*shareMass, 0))))
		positions[lane] = int16(min(max(position, 0), last) - PositionBias)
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
	knots := (*[Knots]uint32)(curves[b.curve[lane]:])
	// In 64 bits the distance needs no limit: any beyond it is off the curve anyway.
	factor, right, bias, share := int64(b.factor[lane]), b.right[lane]&15, int64(b.bias[lane]), uint32(b.share[lane])
	below := func(edge int32) uint32 {
		place := uint64(min(max(int64(2*edge-b.origin[lane])*factor>>right+bias, 0), 2*MiddlePlace))
		low, high := knots[place>>KnotBits], knots[place>>KnotBits+1]
		mass := (low + (high-low)>>4*uint32(place%(1<<KnotBits))>>8) >> 8
		return mass*(256-share) + share*shareMass&uint32((b.echo[lane]-edge)>>31) + uint32(edge*axis.Floor)
	}
	start, end = below(first), below(first+width)
	if first <= 0 {
		start = 0
	}
	if first+width >= axis.Total {
		end = 1 << ProbabilityBits
	}
	return start, end
}

func intervalsGeneric(starts, ends []uint32, positions []int16, blocks []Block, curves *Curves, axis *Axis) {
	for i := range blocks {
		first := i * BlockLanes
		blocks[i].intervals((*[BlockLanes]uint32)(starts[first:]), (*[BlockLanes]uint32)(ends[first:]), (*[BlockLanes]int16)(positions[first:]), curves, axis)
	}
}

//go:noinline
func (b *Block) intervals(starts, ends *[BlockLanes]uint32, positions *[BlockLanes]int16, curves *Curves, axis *Axis) {
	for lane := range BlockLanes {
		first, width := axis.Span(positions[lane])
		positions[lane] = Center(first, width)
		starts[lane], ends[lane] = b.Interval(lane, first, width, curves, axis)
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
