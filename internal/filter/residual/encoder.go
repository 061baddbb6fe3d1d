package residual

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/mdlz/mdlz/internal/filter/kernel"
)

// The stream is range-asymmetric numeral system (rANS) coding. Unlike package
// arith it decodes without a division, and its states, one for each lane of a
// group, let a whole group be decoded at once.
const (
	groupLanes = kernel.GroupLanes
	minState   = kernel.MinState
)

// stateCount returns how many states code that many samples. Each takes about six
// bytes, so a short stream has few.
func stateCount(samples int) int {
	const samplesPerState = 1 << 14
	if samples == 0 {
		return 0
	}
	return min(1<<bits.Len(uint(samples/samplesPerState/2)), groupLanes)
}

// An Encoder collects samples and writes them as a stream. Its zero value is
// ready, and it may be used again after Finish.
type Encoder struct {
	starts, ends []uint32
	runs         []int32
	blocks       []kernel.Block
	positions    []int16
	words        []uint32
}

// Reserve makes room for that many samples.
func (e *Encoder) Reserve(samples int) {
	e.starts = slices.Grow(e.starts, samples+kernel.BlockLanes)
	e.ends = slices.Grow(e.ends, samples+kernel.BlockLanes)
}

// Encode adds a run of samples, given as the biased positions of their levels.
func (e *Encoder) Encode(positions []int16, o *kernel.Outputs, a *Alphabet) {
	var spare [kernel.BlockLanes]int16
	e.blocks = a.prepare(e.blocks, len(positions), o)
	e.positions = append(append(e.positions[:0], positions...), spare[:]...)
	e.Reserve(len(positions))
	from, to := len(e.starts), len(e.starts)+len(positions)
	kernel.Intervals(e.starts[from:cap(e.starts)], e.ends[from:cap(e.ends)], e.positions, e.blocks, sharedCurves(), &a.axis)
	e.starts, e.ends, e.runs = e.starts[:to], e.ends[:to], append(e.runs, int32(len(positions)))
}

// Finish appends the stream to out.
func (e *Encoder) Finish(out []byte) []byte {
	var states [groupLanes]int64
	for i := range states {
		states[i] = minState
	}
	count, end := stateCount(len(e.starts)), len(e.starts)
	for _, run := range slices.Backward(e.runs) {
		first := end - int(run)
		e.push(&states, count-1, e.starts[first:end], e.ends[first:end])
		end = first
	}
	for _, x := range states[:count] {
		out = binary.LittleEndian.AppendUint64(out, uint64(x))
	}
	out = slices.Grow(out, 4*len(e.words))
	for _, word := range slices.Backward(e.words) {
		out = binary.LittleEndian.AppendUint32(out, word)
	}
	e.starts, e.ends, e.runs, e.words = e.starts[:0], e.ends[:0], e.runs[:0], e.words[:0]
	return out
}

func (e *Encoder) push(states *[groupLanes]int64, mask int, starts, ends []uint32) {
	count := len(e.words)
	words, ends := slices.Grow(e.words, len(starts))[:count+len(starts)], ends[:len(starts)]
	for lane := len(starts) - 1; lane >= 0; lane-- {
		state := &states[lane&mask&(groupLanes-1)]
		x, mass := *state, int64(ends[lane]-starts[lane])
		// Whether a word leaves is unpredictable, so it is decided without a branch.
		full := (mass - 1 - x>>(63-kernel.ProbabilityBits)) >> 63
		words[count] = uint32(x)
		count, x = count-int(full), x>>(full&32)
		// A float quotient, corrected, is much quicker than a 64-bit division.
		quotient := int64(float64(x) / float64(mass))
		if rest := x - quotient*mass; uint64(rest) >= uint64(mass) {
			quotient = x / mass
		}
		*state = x + quotient*(totalMass-mass) + int64(starts[lane])
	}
	e.words = words[:count]
}
