package chart

import (
	"math"
	"strconv"
)

// An axis maps low..high to from..to. On a log axis low and high are exponents.
type axis struct {
	low, high  float64
	from, to   float64
	log, whole bool
}

type tick struct {
	At    float64
	Label string
}

func (a *axis) scaled(v float64) float64 {
	if a.log {
		return math.Log10(max(v, 1))
	}
	return v
}

func (a *axis) cover(v float64) {
	a.low, a.high = min(a.low, a.scaled(v)), max(a.high, a.scaled(v))
}

func (a *axis) widenIfEmpty() {
	switch {
	case a.low > a.high:
		a.low, a.high = 0, 1
	case a.low == a.high:
		a.high++
	}
}

// pad widens the axis at each end by a share of its length.
func (a *axis) pad(share float64) {
	margin := share * (a.high - a.low)
	a.low, a.high = a.low-margin, a.high+margin
}

func (a *axis) roundOut() {
	step := a.step()
	a.low, a.high = step*math.Floor(a.low/step), step*math.Ceil(a.high/step)
}

// step returns the distance between ticks: 1, 2 or 5 times a power of ten.
func (a *axis) step() float64 {
	const mostIntervals = 8
	least := (a.high - a.low) / mostIntervals
	if a.log || a.whole {
		least = max(least, 1)
	}
	decade := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*decade >= least*(1-slack) {
			return factor * decade
		}
	}
	return 10 * decade
}

// slack keeps rounding errors from losing a tick at the end of an axis.
const slack = 1e-9

func (a *axis) position(v float64) float64 { return a.positionOfScaled(a.scaled(v)) }

func (a *axis) positionOfScaled(v float64) float64 {
	return tenths(a.from + (v-a.low)/(a.high-a.low)*(a.to-a.from))
}

func (a *axis) ticks() []tick {
	var ticks []tick
	step := a.step()
	decimals := max(0, -int(math.Floor(math.Log10(step)+slack)))
	for i := int(math.Ceil(a.low/step - slack)); float64(i) <= a.high/step+slack; i++ {
		v := float64(i) * step
		shown := v
		if a.log {
			shown = math.Pow(10, v)
		}
		ticks = append(ticks, tick{a.positionOfScaled(v), label(shown, decimals)})
	}
	return ticks
}

// logTicks marks 1, 2 and 5 times each power of ten, or every multiple on a short axis.
func (a *axis) logTicks() (ticks []tick) {
	factors := []float64{1, 2, 5}
	if a.high-a.low < 1 {
		factors = []float64{1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8}
	}
	for exponent := math.Floor(a.low); exponent <= a.high; exponent++ {
		for _, factor := range factors {
			if v := exponent + math.Log10(factor); a.low <= v && v <= a.high {
				ticks = append(ticks, tick{a.positionOfScaled(v), label(tenths(math.Pow(10, v)), -1)})
			}
		}
	}
	return ticks
}

func label(v float64, decimals int) string {
	switch {
	case v >= 1e6:
		return strconv.FormatFloat(v/1e6, 'g', 4, 64) + "M"
	case v >= 1e3:
		return strconv.FormatFloat(v/1e3, 'g', 4, 64) + "k"
	default:
		return strconv.FormatFloat(v, 'f', decimals, 64)
	}
}

func tenths(v float64) float64 { return math.Round(v*10) / 10 }
