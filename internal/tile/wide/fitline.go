package wide

import (
	"math"
	"math/big"
	"slices"
)

// fitLine gives the table a line, if most of its floats are scaled integers.
func (t *table) fitLine(f form) {
	const fewLevels = 8
	if f.fraction == 0 || len(t.keys) < fewLevels {
		return
	}
	values, gaps := make([]float64, len(t.keys)), []float64{}
	for i, key := range t.keys {
		values[i] = f.value(key)
		if gap := values[i] - values[max(i-1, 0)]; gap > 0 && !math.IsInf(gap, 0) {
			gaps = append(gaps, gap)
		}
	}
	if len(gaps) < fewLevels-1 {
		return
	}
	slices.Sort(gaps)
	// A value off the line, such as the mark of a gap, may make the two least.
	places, step := placesOnLine(values, meanNear(gaps, gaps[2]))
	if places == nil {
		return
	}
	l := leastSquares(f, values, places, step)
	if l == nil || max(l.origin.BitLen(), l.step.BitLen()) > lineBits {
		return
	}
	t.line, t.steps = l, make([]uint64, len(values))
	var last int64
	for i, place := range places {
		if place > last {
			t.steps[i], last = uint64(place-last), place
		}
	}
}

func meanNear(sorted []float64, v float64) (mean float64) {
	from, _ := slices.BinarySearch(sorted, 0.75*v)
	to, _ := slices.BinarySearch(sorted, 1.25*v)
	for _, gap := range sorted[from:max(to, from+1)] {
		mean += gap / float64(max(to-from, 1))
	}
	return mean
}

// placesOnLine counts each value's steps from before the first, with 0 for a value
// that is off the line, and returns nil if many are. It walks out from the middle,
// and knows the step better the further it gets.
func placesOnLine(values []float64, step float64) ([]int64, float64) {
	const off = math.MinInt64
	places, middle, misses := slices.Repeat([]int64{off}, len(values)), len(values)/2, 0
	places[middle] = 0
	ends := [2]int{middle, middle}
	for n := 1; n < 2*(middle+1); n++ {
		side := n % 2
		i := middle + (2*side-1)*((n+1)/2)
		if i < 0 || i >= len(values) {
			continue
		}
		steps := (values[i] - values[ends[side]]) / step
		if whole := math.Round(steps); !(math.Abs(steps-whole) < 0.25 && math.Abs(whole) < 1<<24) || whole == 0 {
			if misses++; misses > 4+n/8 {
				return nil, 0
			}
			continue
		}
		places[i], ends[side] = places[ends[side]]+int64(math.Round(steps)), i
		if span := places[ends[1]] - places[ends[0]]; span > 16 {
			step = (values[ends[1]] - values[ends[0]]) / float64(span)
		}
	}
	if first := places[ends[0]]; first != 0 || ends[1] != middle {
		for i, place := range places {
			if places[i] = place - first + 1; place == off {
				places[i] = 0
			}
		}
		return places, step
	}
	return nil, 0
}

// leastSquares fits the line, weighting each value by how finely a float holds it.
// A float64 cannot hold the answer finely enough, so it fits what a first guess
// leaves, about the value nearest zero, and adds the two exactly.
func leastSquares(f form, values []float64, places []int64, step float64) *line {
	pivot := -1
	for i, place := range places {
		if place > 0 && (pivot < 0 || math.Abs(values[i]) < math.Abs(values[pivot])) {
			pivot = i
		}
	}
	var w, wx, wy, wxx, wxy float64
	for i, place := range places {
		if place == 0 {
			continue
		}
		// The rounding error of the difference is found as in Knuth's two-sum.
		x, rise := float64(place-places[pivot]), values[i]-values[pivot]
		y := (math.FMA(-x, step, rise) + (values[i] - rise - values[pivot])) / step
		weight := math.Pow(max(math.Abs(values[i]/step), 1), -2)
		w, wx, wy, wxx, wxy = w+weight, wx+weight*x, wy+weight*y, wxx+weight*x*x, wxy+weight*x*y
	}
	slope := (w*wxy - wx*wy) / (w*wxx - wx*wx)
	intercept := (wy - slope*wx) / w
	if !(math.Abs(slope) < 1 && math.Abs(intercept) < 1) || math.IsInf(step, 0) {
		return nil
	}
	l := &line{exponent: math.Ilogb(step) - f.fraction - 16}
	scaled := func(terms ...float64) *big.Int {
		sum := new(big.Int)
		for _, term := range terms {
			whole, _ := new(big.Float).SetMantExp(big.NewFloat(term), -l.exponent).Int(nil)
			sum.Add(sum, whole)
		}
		return sum
	}
	l.step.Set(scaled(step, slope*step))
	l.origin.Sub(scaled(values[pivot], intercept*step), new(big.Int).Mul(&l.step, big.NewInt(places[pivot])))
	// Integers, and other round numbers, need none of those extra bits.
	spare := l.step.TrailingZeroBits()
	if l.origin.Sign() != 0 {
		spare = min(spare, l.origin.TrailingZeroBits())
	}
	l.step.Rsh(&l.step, spare)
	l.origin.Rsh(&l.origin, spare)
	l.exponent += int(spare)
	return l
}
