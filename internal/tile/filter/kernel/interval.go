package kernel

import "unsafe"

// The curves: for each shape a cumulative distribution at knots a sixteenth of the
// scale apart, and then an estimate of its inverse.
const (
	Shapes          = 8
	ProbabilityBits = 28
	// CurveMass leaves some of the mass to be spread evenly, so every level can be coded.
	CurveMass = 1<<ProbabilityBits - 1<<16
	// A place is a distance from the mean in 65536ths of the scale, plus MiddlePlace.
	MiddlePlace  = 32 << 16
	KnotBits     = 12 // of a place
	Knots        = 2*MiddlePlace>>KnotBits + 2
	QuantileBits = 10 // of a probability
)

// Curves holds, for each shape, Knots masses and then Knots places.
type Curves [Shapes * 2 * Knots]uint32

// Limits and offsets of the network's outputs, in 256ths.
const (
	MaxShift     = 8 << 8
	ScaleOffset  = 1 << 8
	MaxScale     = 19<<8 - 1
	NeutralShape = 4 << 8
	TrustOffset  = 1 << 8
	MaxTrust     = 4<<8 - 1
)

// BlockLanes is the number of lanes in a Block.
const BlockLanes = 8

// A Block holds the distributions of some lanes. A distance d from origin, in half
// positions, is at the place bias + (d·factor >> right).
type Block struct {
	origin, factor, right, bias [BlockLanes]int32
	limit                       [BlockLanes]int32 // of d, beyond which d·factor overflows
	curve                       [BlockLanes]int32
	// The level at position echo has an extra share of the mass, in 256ths.
	echo, share [BlockLanes]int32
	// The assembly works in stages, so that many lanes' table lookups overlap. It
	// keeps two numbers for its guesses here, and passes four between stages.
	_ [6][BlockLanes]int32
}

// Outputs holds, lane by lane, what the model expects of a run of samples. Each
// slice has room for a whole number of vectors.
type Outputs struct {
	Position []int16 // the filter's prediction, less 32768
	Echo     []int16 // the position that repeats a neighbour, likewise
	LogScale []int16 // log2 of the nearby errors, in 256ths
	// The network's outputs, in 256ths: a shift of the mean in scales, a change of
	// LogScale, a shape, and the trust in Echo.
	Shift, Rescale, Shape, Trust []int16
}

// An Axis says how the positions from 0 to Total are divided among levels.
type Axis struct {
	Total int32
	// Floor is the mass that each position has whatever the distribution.
	Floor int32
	// Levels are 1<<Stretch wide, unless there are Spans. Those give, for each run
	// of that many positions, its level's first position plus 65536 times its width.
	// They end with a spare entry.
	Stretch int32
	Spans   []uint32
}

// Prepare fills blocks from the model's outputs. No scale is below minScale. It may
// fill one more block, if there is room for it.
func Prepare(blocks []Block, o *Outputs, minScale int32) {
	switch {
	case hasAVX512 && cap(blocks) >= len(blocks)+len(blocks)%2:
		prepareAVX512(&blocks[0].origin[0], len(blocks), o.Position, o.Echo, o.LogScale, o.Shift, o.Rescale, o.Shape, o.Trust, minScale)
	case hasAVX2:
		prepareAVX2(&blocks[0].origin[0], len(blocks), o.Position, o.Echo, o.LogScale, o.Shift, o.Rescale, o.Shape, o.Trust, minScale)
	default:
		prepareGeneric(blocks, o, minScale)
	}
}

// Intervals does what Block.Interval does for each lane of blocks, and moves each
// position to its level's centre.
func Intervals(starts, ends []uint32, positions []int16, blocks []Block, curves *Curves, axis *Axis) {
	if hasAVX2 {
		intervalsAVX2(&starts[0], &ends[0], &positions[0], &blocks[0].origin[0], len(blocks), &curves[0], unsafe.SliceData(axis.Spans), axis.Total, axis.Floor, axis.Stretch)
		return
	}
	intervalsGeneric(starts, ends, positions, blocks, curves, axis)
}

// GroupLanes is how many samples are decoded together, each with its own state.
const GroupLanes = 16

// MinState is the value below which a state takes in another word.
const MinState = 1 << 31

// A Group holds the states of a sample decoder, and the intervals to try on them.
type Group struct {
	States              [GroupLanes]uint64
	Slots, Starts, Ends [GroupLanes]uint32
}

// Locate guesses, for each lane of one or two blocks, the level whose interval holds
// the lane's slot, and does Intervals for the guesses. The twins may guess differently.
func (g *Group) Locate(positions *[GroupLanes]int16, blocks []Block, curves *Curves, axis *Axis) {
	if hasAVX2 {
		locateAVX2(&g.Starts[0], &g.Ends[0], &positions[0], &blocks[0].origin[0], len(blocks), &curves[0], unsafe.SliceData(axis.Spans), axis.Total, axis.Floor, axis.Stretch, &g.Slots[0])
		return
	}
	guessGeneric(positions[:], g.Slots[:], blocks, curves, axis)
	intervalsGeneric(g.Starts[:], g.Ends[:], positions[:], blocks, curves, axis)
}

// DecodeGroups decodes samples from stream, 2·GroupLanes at a time, for as long as every
// guess is right. It returns how many samples and bytes it took, which is none without
// AVX-512. If it stopped at a wrong guess, it has done Locate for the next samples.
// blocks has room for three more than positions needs.
func DecodeGroups(groups *[2]Group, positions []int16, blocks []Block, curves *Curves, axis *Axis, stream []byte) (samples, read int, located bool) {
	if !hasAVX512 || len(stream) < 4*2*GroupLanes {
		return 0, 0, false
	}
	samples, read, located = decodeGroupsAVX512(&groups[0].States[0], positions, &blocks[0].origin[0], &curves[0], unsafe.SliceData(axis.Spans), axis.Total, axis.Floor, axis.Stretch, stream)
	return min(samples, len(positions)), read, located
}

// Advance does Step for each of the first lanes whose interval holds its slot. It
// returns a mask of those whose interval does not, and one of all states that are low.
func (g *Group) Advance(lanes int) (wrong, low uint32) {
	if hasAVX2 {
		return advanceAVX2(&g.States, &g.Slots, &g.Starts, &g.Ends, int32(lanes))
	}
	return g.advanceGeneric(lanes)
}

// PushGroup does Push for each lane. It stores every lane's word, and returns a mask
// of those that left their states.
func PushGroup(states *[GroupLanes]uint64, words, starts, ends *[GroupLanes]uint32) (left uint32) {
	if hasAVX2 {
		return pushAVX2(states, words, starts, ends)
	}
	return pushGroupGeneric(states, words, starts, ends)
}
