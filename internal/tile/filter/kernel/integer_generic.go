package kernel

import (
	"math"
	"sync"
)

// The portable kernels are what the viewer runs, so they are written for few instructions:
// loops over lanes are unrolled, and lanes share a 64-bit word where that is quicker. Their
// innermost functions are not inlined, since they would then run out of registers, and index
// by constants, since the compiler spends three instructions on any other load of an int16.

func saturate(v int32) int16 { return int16(min(max(v, -32768), 32767)) }

// difference returns a − b, saturated. That is so rare that a branch is the quickest way.
func difference(a, b int16) int32 {
	d := int32(a) - int32(b)
	if d != int32(int16(d)) {
		return d>>31 ^ math.MaxInt16
	}
	return d
}

func distance(a, b int16) int32 {
	d := difference(a, b)
	return d ^ d>>31 - d>>31
}

// predictGeneric stores min(round(Σ weight·cell / 4096), top).
func predictGeneric(dst, field []int16, at int, taps []int32, filters []int16, top int16) {
	const mostPatches = 16
	for ; len(dst) > 0; at += mostPatches * PatchRows {
		var room [mostPatches][PatchRows]int32
		sums := room[:min(len(dst)/PatchRows, mostPatches)]
		lanes := len(sums) * PatchRows
		for i := 0; i < len(taps); i += 2 {
			addTwoTaps(sums, field[at+int(taps[i]):][:lanes], field[at+int(taps[i+1]):][:lanes], filters[i:], len(taps))
		}
		for patch := range sums {
			roundSums((*[PatchRows]int16)(dst[patch*PatchRows:]), &sums[patch], int32(top))
		}
		dst, filters = dst[lanes:], filters[len(sums)*len(taps):]
	}
}

// addTwoTaps finds each patch's two weights a stride after the last patch's.
//
//go:noinline
func addTwoTaps(sums [][PatchRows]int32, first, second, weights []int16, stride int) {
	_ = weights[(len(sums)-1)*stride+1]
	s, last := &sums[0], &sums[len(sums)-1]
	a, b, pair := (*[PatchRows]int16)(first), (*[PatchRows]int16)(second), (*[2]int16)(weights)
	for ; ; s, a, b, pair = next(s), next(a), next(b), tapped[[2]int16](&pair[0], int32(stride)) {
		v, w := int32(pair[0]), int32(pair[1])
		s[0] += v*int32(a[0]) + w*int32(b[0])
		s[1] += v*int32(a[1]) + w*int32(b[1])
		s[2] += v*int32(a[2]) + w*int32(b[2])
		s[3] += v*int32(a[3]) + w*int32(b[3])
		s[4] += v*int32(a[4]) + w*int32(b[4])
		s[5] += v*int32(a[5]) + w*int32(b[5])
		s[6] += v*int32(a[6]) + w*int32(b[6])
		s[7] += v*int32(a[7]) + w*int32(b[7])
		if s == last {
			return
		}
	}
}

//go:noinline
func roundSums(out *[PatchRows]int16, sums *[PatchRows]int32, top int32) {
	at := func(lane int) int16 {
		return int16(max(min((sums[lane]+1<<(FilterBits-1))>>FilterBits, top), math.MinInt16))
	}
	out[0], out[1], out[2], out[3] = at(0), at(1), at(2), at(3)
	out[4], out[5], out[6], out[7] = at(4), at(5), at(6), at(7)
}

func addScaledGeneric(dst, src []int16, factor int16) {
	for i := range dst {
		dst[i] += factor * src[i]
	}
}

// scaleFactors has 2^25/scale for each logarithm. It takes 1/2^(e+f), for a whole e and
// a fraction f, as (1 − f/2)/2^e.
var scaleFactors = sync.OnceValue(func() *[1 << 12]int32 {
	factors := new([1 << 12]int32)
	for l := range int32(len(factors)) {
		factors[l] = (1024 - 2*(l&0xff)) << (15 - l>>8)
	}
	return factors
})

func normalizeGeneric(dst []int16, rows []int32, field []int16, at int, taps []int32, from, logScale []int16) {
	const mostRuns = 8
	var room [mostRuns][Lanes]int64
	table := scaleFactors()
	for first := 0; first < len(logScale); first += mostRuns * Lanes {
		lanes := min(len(logScale)-first, mostRuns*Lanes)
		factors, origins, huge := room[:lanes/Lanes], from[first:][:lanes], false
		for i := range factors {
			huge = lookUpFactors(&factors[i], (*run)(logScale[first+i*Lanes:]), table) || huge
		}
		for i, tap := range taps {
			out, cells := dst[int(rows[i])+first:][:lanes], field[at+int(tap)+first:][:lanes]
			if huge {
				normalizeSaturating(out, cells, origins, factors)
			} else {
				normalizeRuns(out, cells, origins, factors)
			}
		}
	}
}

// lookUpFactors reports whether any scale is 2^15 or more. With the others, a
// difference that saturates is past the limit anyway.
//
//go:noinline
func lookUpFactors(factors *[Lanes]int64, logs *run, table *[1 << 12]int32) (huge bool) {
	at := func(lane int) int64 { return int64(uint32(table[uint16(logs[lane])%(1<<12)])) }
	factors[0], factors[1], factors[2], factors[3] = at(0), at(1), at(2), at(3)
	factors[4], factors[5], factors[6], factors[7] = at(4), at(5), at(6), at(7)
	factors[8], factors[9], factors[10], factors[11] = at(8), at(9), at(10), at(11)
	factors[12], factors[13], factors[14], factors[15] = at(12), at(13), at(14), at(15)
	carries := func(lane int) uint64 { return wordAt(logs, lane)&(0xf00*everyLane) + 0x100*everyLane }
	return (carries(0)|carries(4)|carries(8)|carries(12))&(0x1000*everyLane) != 0
}

func limitInput(scaled int64) int16 { return int16(min(max(scaled>>15, -InputLimit), InputLimit)) }

//go:noinline
func normalizeRuns(dst, cells, from []int16, factors [][Lanes]int64) {
	f, last := &factors[0], &factors[len(factors)-1]
	for out, r, o := (*run)(dst), (*run)(cells), (*run)(from); ; f, out, r, o = next(f), next(out), next(r), next(o) {
		at := func(lane int) int16 { return limitInput((int64(r[lane]) - int64(o[lane])) * f[lane]) }
		out[0], out[1], out[2], out[3] = at(0), at(1), at(2), at(3)
		out[4], out[5], out[6], out[7] = at(4), at(5), at(6), at(7)
		out[8], out[9], out[10], out[11] = at(8), at(9), at(10), at(11)
		out[12], out[13], out[14], out[15] = at(12), at(13), at(14), at(15)
		if f == last {
			return
		}
	}
}

func normalizeSaturating(dst, cells, from []int16, factors [][Lanes]int64) {
	for lane := range dst {
		dst[lane] = limitInput(int64(difference(cells[lane], from[lane])) * factors[lane/Lanes][lane%Lanes])
	}
}

func transposeGeneric(dst, src []int16, dstStride, dstStep, srcStride, srcStep, squares int) {
	for square := range squares {
		for row := range PatchRows {
			for column, v := range src[square*srcStep+row*srcStride:][:PatchRows] {
				dst[square*dstStep+column*dstStride+row] = v
			}
		}
	}
}

func levelsGeneric(dst []uint16, positions []int16, stretch int32, first uint16) {
	for i, position := range positions[:len(dst)] {
		dst[i] = first + (uint16(position)^PositionBias)>>(stretch&15)
	}
}
