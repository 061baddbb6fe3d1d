package reference

import "slices"

// The fields of a plane.
const (
	quickP = iota
	quickE
	quickT
)

type quickTap struct{ field, dx, dy int64 }

var (
	quickOwnMeanTaps = []quickTap{
		{quickP, 0, -1}, {quickP, -2, 0}, {quickP, 1, -1}, {quickP, -1, 0}, {quickP, 1, -2}, {quickP, -1, -1}, {quickP, 0, -2},
		{quickP, -2, -1}, {quickP, 1, -3}, {quickP, -1, -2}, {quickP, 0, -3}, {quickP, -2, -2}, {quickP, -3, 0}, {quickP, -5, 1},
	}
	// The own taps, and then the reference taps.
	quickMeanTaps = [2][]quickTap{
		quickOwnMeanTaps,
		append([]quickTap{{quickP, 0, 0}, {quickP, -2, 1}, {quickP, 1, 0}, {quickP, -1, 1}, {quickP, 2, 0}, {quickP, 0, 1}}, quickOwnMeanTaps...),
	}
	quickScaleTaps = [2][]quickTap{
		{
			{quickE, 1, -1}, {quickE, -1, 0}, {quickE, 0, -1}, {quickE, -2, 0}, {quickE, 0, -2}, {quickE, -2, -1},
			{quickT, 3, -2}, {quickT, 1, -1}, {quickT, -1, 0}, {quickT, -3, 1},
		},
		{{quickE, 0, 0}, {quickE, -2, 1}, {quickT, 2, 0}, {quickT, 0, 1}},
	}
)

type quickFilters struct {
	channel int
	w, u    vector
	floor   int64
}

// readQuickDictionary gives the values of each channel, and the filters of each plane.
func readQuickDictionary(data []byte) (values [][]int64, planes []quickFilters) {
	s := newStream(data)
	var order []int
	for c := range int(s.bits(4) + 1) {
		values, order = append(values, readQuickLevels(s)), append(order, c)
	}
	if len(order) >= 3 {
		order[0], order[1] = 1, 0
	}
	var meanWeights, scaleWeights number
	for p, c := range slices.DeleteFunc(order, func(c int) bool { return len(values[c]) == 1 }) {
		f := quickFilters{channel: c}
		f.w = readQuickMean(s, &meanWeights, min(p, 2))
		for b := range min(p, 2) + 1 {
			var u []int64
			for range quickScaleTaps[min(b, 1)] {
				u = append(u, inRange(scaleWeights.unsigned(s)*32, 0, 32767, "a scale's weight"))
			}
			f.u = append(f.u, u)
		}
		f.floor = inRange(scaleWeights.unsigned(s), 0, 32767, "floor")
		planes = append(planes, f)
	}
	return values, planes
}

func readQuickLevels(s *stream) []int64 {
	var same counts
	var skipped number
	value := []int64{s.bits(16)}
	n := s.bits(16) + 1
	listed := s.bits(1) == 1
	for gap := int64(1); size(value) < n; {
		if listed && same.decode(s) == 0 {
			gap = skipped.unsigned(s) + 1
		}
		value = append(value, inRange(value[len(value)-1]+gap, 0, 65535, "a level's value"))
	}
	return value
}

func readQuickMean(s *stream, weights *number, references int) (v vector) {
	shift := s.bits(3)
	for b := range references + 1 {
		w := []int64{4096 * one(b == 0)}
		for range quickMeanTaps[min(b, 1)][1:] {
			weight := weights.signed(s) << shift
			w = append(w, weight)
			w[0] -= weight
		}
		must(slices.Min(w) >= -32767 && slices.Max(w) <= 32767, "a mean's weights within ±32767")
		v = append(v, w)
	}
	return v
}
