package kernel

import "math"

// A pairRun holds a run of lanes two to a word, as low + high·2^32, so that they share
// each multiplication.
type pairRun = [Lanes / 2]int64

// networkGeneric takes a run of lanes through the whole network at once.
func networkGeneric(rows []int16, stride, lanes int, layers []DenseLayer, weights []int16) {
	var values [MaxInputs + 4]pairRun
	features := layers[0].Inputs
	for first := 0; first < lanes; first += Lanes {
		pairRows(values[:features], rows[first:], stride)
		end, rest := features, weights
		for n, l := range layers {
			units := values[end:][:l.Units]
			if sumUnits(units, values[l.First:][:l.Inputs], rest); n < len(layers)-1 {
				rectify(units)
			} else {
				for i := range units {
					unpair((*run)(rows[(end+i)*stride+first:]), &units[i])
				}
			}
			end, rest = end+l.Units, rest[l.Inputs*l.Units:]
		}
	}
}

//go:noinline
func pairRows(values []pairRun, rows []int16, stride int) {
	_ = rows[(len(values)-1)*stride+Lanes-1]
	out, in, last := &values[0], (*run)(rows), &values[len(values)-1]
	for ; ; out, in = next(out), tapped[run](&in[0], int32(stride)) {
		out[0], out[1], out[2], out[3] = pair(in, 0), pair(in, 1), pair(in, 2), pair(in, 3)
		out[4], out[5], out[6], out[7] = pair(in, 4), pair(in, 5), pair(in, 6), pair(in, 7)
		if out == last {
			return
		}
	}
}

func pair(in *run, i int) int64 { return int64(in[2*i]) + int64(in[2*i+1])<<32 }

//go:noinline
func unpair(out *run, sums *pairRun) {
	// With 2^25 added, a half that need not be saturated has only its low 26 bits.
	const offset, inRange = 1 << 25 * bothHalves, (1<<26 - 1) * bothHalves
	var all uint64
	set := func(i int) {
		v := uint64(sums[i]) + offset
		all |= v
		v ^= offset
		out[2*i], out[2*i+1] = int16(v>>WeightBits), int16(v>>(32+WeightBits))
	}
	set(0)
	set(1)
	set(2)
	set(3)
	set(4)
	set(5)
	set(6)
	set(7)
	for i := 0; all&^inRange != 0 && i < len(sums); i++ {
		low, high := int32(sums[i]), int32((sums[i]+1<<31)>>32)
		out[2*i], out[2*i+1] = saturate(low>>WeightBits), saturate(high>>WeightBits)
	}
}

const bothHalves = 1<<32 + 1

// rectify turns sums into hidden values.
//
//go:noinline
func rectify(units []pairRun) {
	const signs, values = 1 << 31 * bothHalves, (1<<(31-WeightBits) - 1) * bothHalves
	for i := range units {
		u := &units[i]
		at := func(i int) int64 {
			// With 2^31 added, each half is unsigned, and its top bit is set unless its sum is negative.
			biased := uint64(u[i]) + signs
			kept := biased & signs
			return int64(biased & (kept - kept>>31) >> WeightBits & values)
		}
		u[0], u[1], u[2], u[3] = at(0), at(1), at(2), at(3)
		u[4], u[5], u[6], u[7] = at(4), at(5), at(6), at(7)
		if (u[0]|u[1]|u[2]|u[3]|u[4]|u[5]|u[6]|u[7])&^(math.MaxInt16*bothHalves) != 0 {
			for j, v := range u {
				u[j] = min(v>>32, math.MaxInt16)<<32 | min(v&math.MaxUint32, math.MaxInt16)
			}
		}
	}
}

//go:noinline
func sumUnits(units, inputs []pairRun, weights []int16) {
	_ = weights[len(units)*len(inputs)-1]
	first, last := (*[4]pairRun)(inputs), (*[4]pairRun)(inputs[len(inputs)-4:])
	for i := range units {
		sumUnit(&units[i], first, last, tapped[[10]int16](&weights[0], int32(WeightIndex(0, i, len(inputs)))))
	}
}

// sumUnit takes inputs four at a time, from x to last.
//
//go:noinline
func sumUnit(sums *pairRun, x, last *[4]pairRun, ws *[10]int16) {
	var a, b, c, d, e, f, g, h int64
	for {
		w := int64(ws[0])
		a, b, c, d = a+w*x[0][0], b+w*x[0][1], c+w*x[0][2], d+w*x[0][3]
		e, f, g, h = e+w*x[0][4], f+w*x[0][5], g+w*x[0][6], h+w*x[0][7]
		w = int64(ws[1])
		a, b, c, d = a+w*x[1][0], b+w*x[1][1], c+w*x[1][2], d+w*x[1][3]
		e, f, g, h = e+w*x[1][4], f+w*x[1][5], g+w*x[1][6], h+w*x[1][7]
		w = int64(ws[8])
		a, b, c, d = a+w*x[2][0], b+w*x[2][1], c+w*x[2][2], d+w*x[2][3]
		e, f, g, h = e+w*x[2][4], f+w*x[2][5], g+w*x[2][6], h+w*x[2][7]
		w = int64(ws[9])
		a, b, c, d = a+w*x[3][0], b+w*x[3][1], c+w*x[3][2], d+w*x[3][3]
		e, f, g, h = e+w*x[3][4], f+w*x[3][5], g+w*x[3][6], h+w*x[3][7]
		if x == last {
			break
		}
		x, ws = next(x), tapped[[10]int16](&ws[0], 16)
	}
	*sums = pairRun{a, b, c, d, e, f, g, h}
}
