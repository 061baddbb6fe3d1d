package reference

// The arithmetic and the channels of learner.md.

func init() { models[7] = model{pixelKind, decodeLearner} }

// roundedHalf is half.
func roundedHalf(v int64) int64 { return (v + 1) >> 1 }

func learnerLg(v int64) int64 { return 256*(bitLen(v)-2) + (v<<9)>>bitLen(v) }

func learnerEx(x int64) int64 {
	f := x & 255
	return ((65536 + (f*(43024+88*f))>>8) << (x>>8 + 16)) >> 16
}

// learnerDivisor returns shift and inverse.
func learnerDivisor(s int64) (shift, inverse int64) {
	shift = max(bitLen(s)-10, 0)
	return shift, 1 << 24 / (s >> shift)
}

func decodeLearner(out Page, in layerInput) {
	must(len(in.dictionary) == 0, "an empty dictionary for the learner model")
	f := &fields{in.payload}
	order := append([][]uint16{}, out.Channels...)
	if len(order) >= 3 {
		order[0], order[1] = order[1], order[0]
	}
	var planes int64
	earlier := [2]learnerArrays{newLearnerArrays(out), newLearnerArrays(out)}
	for i, channel := range order {
		coded := f.rest
		if i < len(order)-1 {
			coded = f.bytes(f.varint())
		}
		s := newStream(coded)
		if i > 0 && s.bit(32768) == 1 {
			copy(channel, order[i-1])
			continue
		}
		values := readLearnerValues(s, out.Depth)
		levels := make([]int64, len(channel))
		if len(values) > 1 {
			p := newLearnerPlane(s, out, size(values), min(planes, 2), earlier)
			for at := range size(levels) {
				levels[at] = p.decode(at%out.Width, at/out.Width)
			}
			planes, earlier = planes+1, [2]learnerArrays{p.learnerArrays, earlier[0]}
		}
		for at, level := range levels {
			channel[at] = uint16(values[level])
		}
	}
}

func readLearnerValues(s *stream, depth int64) []int64 {
	var repeats counts
	var gaps number
	var skipped int64
	n := s.bits(depth) + 1
	values := []int64{s.bits(depth)}
	for i := int64(1); i < n; i++ {
		if repeats.decode(s) == 0 {
			skipped = gaps.unsigned(s)
		}
		values = append(values, inRange(values[i-1]+1+skipped, 0, 1<<depth-1, "a channel's value"))
	}
	return values
}
