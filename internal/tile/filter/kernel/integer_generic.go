package kernel

import "math"

func saturate(v int32) int16 { return int16(min(max(v, -32768), 32767)) }

// A quad is four lanes. The portable kernels keep four or two lanes in a 64-bit word
// where that takes fewer instructions. Their small loops are not inlined, since they would
// then run out of registers.
type quad = [4]int16

func word(q *quad) uint64 {
	return uint64(uint16(q[0])) | uint64(uint16(q[1]))<<16 | uint64(uint16(q[2]))<<32 | uint64(uint16(q[3]))<<48
}

const (
	everyLane = 0x0001_0001_0001_0001
	evenLanes = 0x0000_ffff_0000_ffff
)

// halves undoes low + high·2^32, modulo 2^32.
func halves(pair int64) (low, high int32) { return int32(pair), int32((pair + 1<<31) >> 32) }

// predictGeneric stores min(round(Σ weight·cell / 4096), top).
func predictGeneric(dst, field []int16, at int, taps []int32, filters []int16, top int16) {
	for first := 0; first < len(dst); first += PatchRows {
		filter := filters[first/PatchRows*len(taps):][:len(taps)]
		var sums [PatchRows]int32
		filterQuad((*[4]int32)(sums[:]), field, at+first, taps, filter)
		filterQuad((*[4]int32)(sums[4:]), field, at+first+4, taps, filter)
		out := (*[PatchRows]int16)(dst[first:])
		for lane, sum := range &sums {
			out[lane] = min(saturate((sum+1<<(FilterBits-1))>>FilterBits), top)
		}
	}
}

//go:noinline
func filterQuad(sums *[4]int32, field []int16, at int, taps []int32, filter []int16) {
	var a, b, c, d int32
	filter = filter[:len(taps)]
	for i, tap := range taps {
		first := at + int(tap)
		cells, weight := (*quad)(field[first:first+4:first+4]), int32(filter[i])
		a, b, c, d = a+weight*int32(cells[0]), b+weight*int32(cells[1]), c+weight*int32(cells[2]), d+weight*int32(cells[3])
	}
	sums[0], sums[1], sums[2], sums[3] = a, b, c, d
}

func addScaledGeneric(dst, src []int16, factor int16) {
	for i := range dst {
		dst[i] += factor * src[i]
	}
}

// logDistanceGeneric takes 256·log2(v) as 256·(e + v/2^e − 1), for 2^e <= v < 2^(e+1).
func logDistanceGeneric(dst, field []int16, at int, taps []int32, from, relativeTo []int16, floor uint16) {
	log := func(sum uint32) int16 {
		// Converting a 16-bit integer is exact, and leaves its exponent and mantissa.
		return int16(math.Float32bits(float32(int32(min(sum+uint32(floor), 0xffff))))>>15 - 127<<8)
	}
	for lane := 0; lane < len(dst); lane += 4 {
		var a, b, c, d uint32
		if origins := (*quad)(from[lane:]); word(origins) == 0 {
			a, b, c, d = sumMagnitudes(field, at+lane, taps)
		} else {
			a, b, c, d = sumDistances(field, at+lane, taps, origins)
		}
		out, less := (*quad)(dst[lane:]), (*quad)(relativeTo[lane:])
		out[0], out[1], out[2], out[3] = log(a)-less[0], log(b)-less[1], log(c)-less[2], log(d)-less[3]
	}
}

//go:noinline
func sumMagnitudes(field []int16, at int, taps []int32) (a, b, c, d uint32) {
	var evens, odds uint64
	for _, tap := range taps {
		first := at + int(tap)
		v := word((*quad)(field[first : first+4 : first+4]))
		signs := v >> 15 & everyLane
		v = v ^ (signs<<16 - signs) + signs
		evens, odds = evens+v&evenLanes, odds+v>>16&evenLanes
	}
	return uint32(evens), uint32(odds), uint32(evens >> 32), uint32(odds >> 32)
}

func sumDistances(field []int16, at int, taps []int32, from *quad) (a, b, c, d uint32) {
	for _, tap := range taps {
		first := at + int(tap)
		cells := (*quad)(field[first : first+4 : first+4])
		a, b = a+uint32(distance(cells[0], from[0])), b+uint32(distance(cells[1], from[1]))
		c, d = c+uint32(distance(cells[2], from[2])), d+uint32(distance(cells[3], from[3]))
	}
	return a, b, c, d
}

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

// normalizeGeneric takes 1024/2^(e+f), for a whole e and a fraction f, as 1024·(1 − f/2)/2^e.
func normalizeGeneric(dst []int16, rows []int32, field []int16, at int, taps []int32, from, logScale []int16) {
	for i, tap := range taps {
		normalizeRow(dst[rows[i]:], field[at+int(tap):], from, logScale)
	}
}

//go:noinline
func normalizeRow(dst, cells, from, logScale []int16) {
	dst, cells, from = dst[:len(logScale)], cells[:len(logScale)], from[:len(logScale)]
	for lane, l := range logScale {
		v := difference(cells[lane], from[lane]) * (1024 - 2*int32(uint8(l))) >> (l >> 8 & 15)
		dst[lane] = int16(min(max(v, -InputLimit), InputLimit))
	}
}

// findEchoGeneric goes through the lanes once for each tap, which keeps its loops small
// enough for the registers.
func findEchoGeneric(echo, doubt, votes, field []int16, at int, taps []int32, guide, check int, predicted []int16, top int16) {
	type run = [Lanes]int16
	for first := 0; first < len(echo); first += Lanes {
		var carried [EchoTaps]run
		// The doubt, then the tap: the least of these is the first tap with the least doubt.
		var least [Lanes]int32
		cells := func(offset int) *run { return (*run)(field[at+first+offset:]) }
		target := (*run)(predicted[first:])
		for lane := range least {
			least[lane] = math.MaxInt16 << 2
		}
		for i, tap := range taps[:EchoTaps] {
			var changes run
			var mismatch [Lanes]int32
			if here, there := cells(guide), cells(guide+int(tap)); guide != 0 {
				for lane := range changes {
					changes[lane] = int16(difference(here[lane], there[lane]))
				}
			}
			if here, there := cells(check), cells(check+int(tap)); check != guide {
				for lane := range mismatch {
					mismatch[lane] = 2 * distance(changes[lane], int16(difference(here[lane], there[lane])))
				}
			}
			for lane, v := range cells(int(tap)) {
				v = saturate(int32(v) + int32(changes[lane]))
				carried[i][lane], least[lane] = v, min(least[lane], (mismatch[lane]+distance(v, target[lane]))<<2|int32(i))
			}
		}
		echoes, doubts, tallies := (*run)(echo[first:]), (*run)(doubt[first:]), (*run)(votes[first:])
		for lane, choice := range &least {
			best := carried[choice&3][lane]
			agrees := func(i int) int16 { return int16((uint32(uint16(carried[i][lane]^best)) - 1) >> 31) }
			echoes[lane], doubts[lane] = min(best, top), int16(choice>>2)
			tallies[lane] = VoteWeight * (agrees(0) + agrees(1) + agrees(2) + agrees(3))
		}
	}
}

// networkGeneric takes two lanes through the whole network at once. They share each
// 64-bit multiplication, as low + high·2^32.
func networkGeneric(rows []int16, stride, lanes int, layers []DenseLayer, weights []int16) {
	var values [2][MaxInputs]int64
	features, last := layers[0].Inputs, layers[len(layers)-1]
	for lane := 0; lane < lanes; lane += 4 {
		pack(values[0][:features], values[1][:], rows[lane:], stride)
		for pair := range values {
			values, next, rest := &values[pair], features, weights
			for _, l := range layers[:len(layers)-1] {
				for end := next + l.Units; next < end; next, rest = next+4, rest[4*l.Inputs:] {
					a, b, c, d := fourUnits(values[l.First:][:l.Inputs], rest)
					*(*[4]int64)(values[next:]) = [4]int64{rectify(a), rectify(b), rectify(c), rectify(d)}
				}
			}
			for end := next + last.Units; next < end; next, rest = next+4, rest[4*last.Inputs:] {
				a, b, c, d := fourUnits(values[last.First:][:last.Inputs], rest)
				unpack(rows[next*stride+lane+2*pair:], stride, &[4]int64{a, b, c, d})
			}
		}
	}
}

// pack takes four lanes of each row.
//
//go:noinline
func pack(first, second []int64, rows []int16, stride int) {
	second = second[:len(first)]
	for i, at := 0, 0; i < len(first); i, at = i+1, at+stride {
		in := (*quad)(rows[at : at+4 : at+4])
		first[i], second[i] = int64(in[0])+int64(in[1])<<32, int64(in[2])+int64(in[3])<<32
	}
}

//go:noinline
func unpack(rows []int16, stride int, sums *[4]int64) {
	for unit, sum := range sums {
		low, high := halves(sum)
		rows[unit*stride], rows[unit*stride+1] = saturate(low>>WeightBits), saturate(high>>WeightBits)
	}
}

// rectify turns a pair of sums into a pair of hidden values.
func rectify(sums int64) int64 {
	const signs, values = 1<<63 | 1<<31, (1<<(31-WeightBits) - 1) * (1<<32 + 1)
	// With 2^31 added, each half is unsigned, and its top bit is set unless its sum is negative.
	biased := uint64(sums) + signs
	kept := biased & signs
	v := biased & (kept - kept>>31) >> WeightBits & values
	if v&^(math.MaxInt16*(1<<32+1)) != 0 {
		v = min(v>>32, math.MaxInt16)<<32 | min(v&math.MaxUint32, math.MaxInt16)
	}
	return int64(v)
}

func fourUnits(inputs []int64, weights []int16) (a, b, c, d int64) {
	for len(inputs) >= 4 && len(weights) >= 16 {
		x, y := inputs[0], inputs[1]
		a += x*int64(weights[0]) + y*int64(weights[1])
		b += x*int64(weights[2]) + y*int64(weights[3])
		c += x*int64(weights[4]) + y*int64(weights[5])
		d += x*int64(weights[6]) + y*int64(weights[7])
		x, y = inputs[2], inputs[3]
		a += x*int64(weights[8]) + y*int64(weights[9])
		b += x*int64(weights[10]) + y*int64(weights[11])
		c += x*int64(weights[12]) + y*int64(weights[13])
		d += x*int64(weights[14]) + y*int64(weights[15])
		inputs, weights = inputs[4:], weights[16:]
	}
	return a, b, c, d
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
