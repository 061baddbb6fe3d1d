package kernel

import (
	"math"
	"math/bits"
)

func saturate(v int32) int16 { return int16(min(max(v, -32768), 32767)) }

// predictGeneric stores min(round(Σ weight·cell / 4096), top).
func predictGeneric(dst, field []int16, at int, taps []int32, filters []int16, top int16) {
	for first := 0; first < len(dst); first += PatchRows {
		var sums [PatchRows]int32
		filter := filters[first/PatchRows*len(taps):]
		for i, tap := range taps {
			cells, weight := (*[PatchRows]int16)(field[at+first+int(tap):]), int32(filter[i])
			sums[0] += weight * int32(cells[0])
			sums[1] += weight * int32(cells[1])
			sums[2] += weight * int32(cells[2])
			sums[3] += weight * int32(cells[3])
			sums[4] += weight * int32(cells[4])
			sums[5] += weight * int32(cells[5])
			sums[6] += weight * int32(cells[6])
			sums[7] += weight * int32(cells[7])
		}
		for lane, sum := range sums {
			dst[first+lane] = min(saturate((sum+1<<(FilterBits-1))>>FilterBits), top)
		}
	}
}

func addScaledGeneric(dst, src []int16, factor int16) {
	for i := range dst {
		dst[i] += factor * src[i]
	}
}

// logDistanceGeneric takes 256·log2(v) as 256·(e + v/2^e − 1), for 2^e <= v < 2^(e+1).
func logDistanceGeneric(dst, field []int16, at int, taps []int32, from, relativeTo []int16, floor uint16) {
	for lane := range dst {
		sum := int32(floor)
		for _, tap := range taps {
			sum += distance(field[at+lane+int(tap)], from[lane])
		}
		v := uint32(min(sum, 0xffff))
		exponent := bits.Len32(v) - 1
		dst[lane] = int16(exponent<<8) + int16(v<<8>>exponent&0xff) - relativeTo[lane]
	}
}

// normalizeGeneric takes 1024/2^(e+f), for a whole e and a fraction f, as 1024·(1 − f/2)/2^e.
func normalizeGeneric(dst []int16, rows []int32, field []int16, at int, taps []int32, from, logScale []int16) {
	for lane, l := range logScale {
		origin, factor, shift := int32(from[lane]), 1024-2*int32(l&0xff), l>>8&15
		for i, tap := range taps {
			d := int32(saturate(int32(field[at+lane+int(tap)]) - origin))
			dst[int(rows[i])+lane] = int16(min(max(d*factor>>shift, -InputLimit), InputLimit))
		}
	}
}

func distance(a, b int16) int32 {
	d := int32(saturate(int32(a) - int32(b)))
	return max(d, -d)
}

func findEchoGeneric(echo, doubt, votes, field []int16, at int, taps []int32, guide, check int, predicted []int16, top int16) {
	var carried, changes [EchoTaps]int16
	for lane := range echo {
		here := at + lane
		change := func(other int, tap int32) int16 {
			return saturate(int32(field[here+other]) - int32(field[here+other+int(tap)]))
		}
		for i, tap := range taps {
			if guide != 0 {
				changes[i] = change(guide, tap)
			}
			carried[i] = saturate(int32(field[here+int(tap)]) + int32(changes[i]))
		}
		best, least := carried[0], int32(math.MaxInt16)
		for i, tap := range taps {
			d := distance(carried[i], predicted[lane])
			if check != guide {
				d += 2 * distance(changes[i], change(check, tap))
			}
			if d < least {
				best, least = carried[i], d
			}
		}
		echo[lane], doubt[lane], votes[lane] = min(best, top), int16(least), 0
		for _, v := range carried {
			if v == best {
				votes[lane] += VoteWeight
			}
		}
	}
}

func denseGeneric(dst, src []int16, stride, lanes int, weights []int16, inputs, outputs int, floor int16) {
	// Two lanes share one 64-bit multiplication; the sums are right modulo 2^32
	// because the low lane's borrow is undone before the high one is read.
	var packed [MaxInputs][2]int64
	for lane := 0; lane < lanes; lane += 4 {
		for i := range inputs {
			in := (*[4]int16)(src[i*stride+lane:])
			packed[i] = [2]int64{int64(in[0]) + int64(in[1])<<32, int64(in[2]) + int64(in[3])<<32}
		}
		for o := range outputs {
			var a, b int64
			row := weights[WeightIndex(0, o, inputs):]
			for i := 0; i < inputs; i += 2 {
				first, second, in := int64(row[4*i]), int64(row[4*i+1]), (*[2][2]int64)(packed[i:])
				a += first*in[0][0] + second*in[1][0]
				b += first*in[0][1] + second*in[1][1]
			}
			out := (*[4]int16)(dst[o*stride+lane:])
			for i, sum := range [4]int64{a, (a - int64(int32(a))) >> 32, b, (b - int64(int32(b))) >> 32} {
				out[i] = max(saturate(int32(sum)>>WeightBits), floor)
			}
		}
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
