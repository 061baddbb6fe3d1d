package kernel

import (
	"math"
	"math/bits"
	"sync"
)

// logDistanceGeneric sums four lanes to a word, and starts again in wider
// numbers where that would overflow.
func logDistanceGeneric(dst, field []int16, at int, taps []int32, from, relativeTo []int16, floor uint16) {
	const mostRuns = 16
	for first := 0; first < len(dst); first += mostRuns * Lanes {
		lanes := min(len(dst)-first, mostRuns*Lanes)
		var room [mostRuns]sumRun
		sums, origins, floors := room[:lanes/Lanes], from[first:][:lanes], uint64(floor)*everyLane
		for i := range sums {
			sums[i] = sumRun{[4]uint64{floors, floors, floors, floors}, floors}
		}
		fromZero := allZero(origins)
		for _, tap := range taps {
			if cells := field[at+first+int(tap):][:lanes]; fromZero {
				addMagnitudes(sums, cells)
			} else {
				addDistances(sums, cells, origins)
			}
		}
		for i := range sums {
			if sums[i].overflows&topBits != 0 {
				sums[i].addWidely(field, at+first+i*Lanes, taps, (*run)(origins[i*Lanes:]), floor)
			}
		}
		lookUp(dst[first:][:lanes], sums, relativeTo[first:][:lanes], logarithms())
	}
}

// A sumRun has the sums of a run of lanes.
type sumRun struct {
	words [Lanes / 4]uint64
	// overflows has a top bit set if the words may be wrong.
	overflows uint64
}

// add adds the magnitudes of four lanes, and returns their sums.
func (s *sumRun) add(lane int, values uint64) uint64 {
	s.words[lane/4] += magnitudes(values)
	return s.words[lane/4]
}

func allZero(lanes []int16) bool {
	for r := (*run)(lanes); wordAt(r, 0)|wordAt(r, 4)|wordAt(r, 8)|wordAt(r, 12) == 0; r = (*run)(lanes) {
		if lanes = lanes[Lanes:]; len(lanes) == 0 {
			return true
		}
	}
	return false
}

//go:noinline
func addMagnitudes(sums []sumRun, cells []int16) {
	for s, last, r := &sums[0], &sums[len(sums)-1], (*run)(cells); ; s, r = next(s), next(r) {
		if s.overflows |= s.add(0, wordAt(r, 0)) | s.add(4, wordAt(r, 4)) | s.add(8, wordAt(r, 8)) | s.add(12, wordAt(r, 12)); s == last {
			return
		}
	}
}

// addDistances gives up on a cell and an origin of different signs.
//
//go:noinline
func addDistances(sums []sumRun, cells, from []int16) {
	for s, last, r, o := &sums[0], &sums[len(sums)-1], (*run)(cells), (*run)(from); ; s, r, o = next(s), next(r), next(o) {
		signs := uint64(0)
		apart := func(lane int) uint64 {
			v, origin := wordAt(r, lane), wordAt(o, lane)
			signs |= v ^ origin
			return differences(v, origin)
		}
		s.overflows |= s.add(0, apart(0)) | s.add(4, apart(4))
		if s.overflows |= s.add(8, apart(8)) | s.add(12, apart(12)) | signs; s == last {
			return
		}
	}
}

func (s *sumRun) addWidely(field []int16, at int, taps []int32, from *run, floor uint16) {
	clear(s.words[:])
	for lane, origin := range from {
		sum := int32(floor)
		for _, tap := range taps {
			sum += distance(field[at+lane+int(tap)], origin)
		}
		s.words[lane/4] |= uint64(min(sum, math.MaxUint16)) << (lane % 4 * 16)
	}
}

// logarithms has 256·log2(v), taken as 256·(e + v/2^e − 1) for 2^e <= v < 2^(e+1).
var logarithms = sync.OnceValue(func() *[1 << 16]int16 {
	table := new([1 << 16]int16)
	for v := 1; v < len(table); v++ {
		e := bits.Len(uint(v)) - 1
		table[v] = int16(e<<8 + v<<8>>e&0xff)
	}
	return table
})

//go:noinline
func lookUp(dst []int16, sums []sumRun, relativeTo []int16, table *[1 << 16]int16) {
	for s, last, out, less := &sums[0], &sums[len(sums)-1], (*run)(dst), (*run)(relativeTo); ; s, out, less = next(s), next(out), next(less) {
		at := func(lane int) int16 { return table[uint16(s.words[lane/4]>>(lane%4*16))] - less[lane] }
		out[0], out[1] = at(0), at(1)
		out[2], out[3] = at(2), at(3)
		out[4], out[5] = at(4), at(5)
		out[6], out[7] = at(6), at(7)
		out[8], out[9] = at(8), at(9)
		out[10], out[11] = at(10), at(11)
		out[12], out[13] = at(12), at(13)
		out[14], out[15] = at(14), at(15)
		if s == last {
			return
		}
	}
}
