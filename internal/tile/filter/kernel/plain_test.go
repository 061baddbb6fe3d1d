package kernel

import (
	"math"
	"math/bits"
)

// These say what the kernels compute, as plainly as possible.

func predictPlain(dst, field []int16, at int, taps []int32, filters []int16, top int16) {
	for lane := range dst {
		sum := int32(1 << (FilterBits - 1))
		for i, tap := range taps {
			sum += int32(filters[lane/PatchRows*len(taps)+i]) * int32(field[at+lane+int(tap)])
		}
		dst[lane] = min(saturate(sum>>FilterBits), top)
	}
}

func logDistancePlain(dst, field []int16, at int, taps []int32, from, relativeTo []int16, floor uint16) {
	for lane := range dst {
		sum := int32(floor)
		for _, tap := range taps {
			sum += distancePlain(field[at+lane+int(tap)], from[lane])
		}
		v := uint32(min(sum, 0xffff))
		exponent := bits.Len32(v) - 1
		dst[lane] = int16(exponent<<8) + int16(v<<8>>exponent&0xff) - relativeTo[lane]
	}
}

func normalizePlain(dst []int16, rows []int32, field []int16, at int, taps []int32, from, logScale []int16) {
	for lane, l := range logScale {
		origin, factor, shift := int32(from[lane]), 1024-2*int32(l&0xff), l>>8&15
		for i, tap := range taps {
			d := int32(saturate(int32(field[at+lane+int(tap)]) - origin))
			dst[int(rows[i])+lane] = int16(min(max(d*factor>>shift, -InputLimit), InputLimit))
		}
	}
}

func distancePlain(a, b int16) int32 {
	d := int32(saturate(int32(a) - int32(b)))
	return max(d, -d)
}

func findEchoPlain(echo, doubt, votes, field []int16, at int, taps []int32, guide, check int, predicted []int16, top int16) {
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
			d := distancePlain(carried[i], predicted[lane])
			if check != guide {
				d += 2 * distancePlain(changes[i], change(check, tap))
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

func densePlain(dst, src []int16, stride, lanes int, weights []int16, inputs, outputs int, floor int16) {
	for lane := range lanes {
		for o := range outputs {
			sum := int32(0)
			for i := range inputs {
				sum += int32(weights[WeightIndex(i, o, inputs)]) * int32(src[i*stride+lane])
			}
			dst[o*stride+lane] = max(saturate(sum>>WeightBits), floor)
		}
	}
}
