package residual

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/mdlz/mdlz/internal/spool"
	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

// The stream is range-asymmetric numeral system (rANS) coding. Unlike package
// arith it decodes without a division, and its states, one for each lane of a
// group, let a whole group be decoded at once.
const (
	groupLanes = kernel.GroupLanes
	minState   = kernel.MinState
)

// StateCount returns how many states code that many samples. Each takes about six
// bytes, so a short stream has few. A long one may have two groups, which decode faster.
func StateCount(samples int, twoGroups bool) int {
	const samplesPerState = 1 << 14
	switch {
	case samples == 0:
		return 0
	case twoGroups && samples >= 1<<20:
		return 2 * groupLanes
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
	if size := len(e.starts) + samples + kernel.BlockLanes; size > cap(e.starts) {
		size += len(e.starts)
		e.starts = append(spool.Large[uint32](size)[:0], e.starts...)
		e.ends = append(spool.Large[uint32](size)[:0], e.ends...)
	}
}

// Encode adds a run of samples, given as the biased positions of their levels.
// colours may be nil.
func (e *Encoder) Encode(positions []int16, o *kernel.Outputs, a *Alphabet, colours *Colours) {
	var spare [kernel.BlockLanes]int16
	e.blocks = a.prepare(e.blocks, len(positions), o)
	e.positions = append(append(e.positions[:0], positions...), spare[:]...)
	e.Reserve(len(positions))
	from, to := len(e.starts), len(e.starts)+len(positions)
	kernel.Intervals(e.starts[from:cap(e.starts)], e.ends[from:cap(e.ends)], e.positions, e.blocks, a.family.curves(), &a.axis)
	e.starts, e.ends, e.runs = e.starts[:to], e.ends[:to], append(e.runs, int32(len(positions)))
	if colours == nil {
		return
	}
	var w window
	colours.openWindows(len(positions), o.Position, e.blocks, a)
	for lane, position := range positions {
		level := a.Level(position)
		colours.weigh(&w, lane)
		if j := level - w.first; j >= 0 && j < windowLevels {
			e.starts[from+lane], e.ends[from+lane] = w.edges[j], w.edges[j+1]
		}
		colours.learn(&w, lane, level)
	}
}

// Finish appends the stream to out. count is the number of states.
func (e *Encoder) Finish(out []byte, count int) []byte {
	var states [2 * groupLanes]uint64
	for i := range states {
		states[i] = minState
	}
	end := len(e.starts)
	for _, run := range slices.Backward(e.runs) {
		first := end - int(run)
		e.push(&states, count, e.starts[first:end], e.ends[first:end])
		end = first
	}
	for _, x := range states[:count] {
		out = binary.LittleEndian.AppendUint64(out, x)
	}
	out = slices.Grow(out, 4*len(e.words))
	for _, word := range slices.Backward(e.words) {
		out = binary.LittleEndian.AppendUint32(out, word)
	}
	e.starts, e.ends, e.runs, e.words = e.starts[:0], e.ends[:0], e.runs[:0], e.words[:0]
	return out
}

// push codes a run of samples, last first, with count states.
func (e *Encoder) push(states *[2 * groupLanes]uint64, count int, starts, ends []uint32) {
	type group = [groupLanes]uint32
	grouped := 0
	if count >= groupLanes {
		grouped = len(starts) &^ (groupLanes - 1)
	}
	for lane := len(starts) - 1; lane >= grouped; lane-- {
		if word, left := kernel.Push(&states[lane&(count-1)], starts[lane], ends[lane]); left {
			e.words = append(e.words, word)
		}
	}
	var words group
	for first := grouped - groupLanes; first >= 0; first -= groupLanes {
		for left := kernel.PushGroup((*[groupLanes]uint64)(states[first&(count-1):]), &words, (*group)(starts[first:]), (*group)(ends[first:])); left != 0; {
			lane := bits.Len32(left) - 1
			e.words, left = append(e.words, words[lane]), left&^(1<<lane)
		}
	}
}
