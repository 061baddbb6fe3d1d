package kernel

import (
	"encoding/binary"
	"math"
)

var portable = Set{"portable", dot, decode, measure, push, settle, weigh}

func dot(sums []int32, cells []int16, at int, pairs []Pair, bias int32) {
	// Four lanes at a time share their loads, and their sums stay in registers.
	for i := 0; i < len(sums); i += 4 {
		s0, s1, s2, s3 := bias, bias, bias, bias
		for _, p := range pairs {
			c := (*[5]int16)(cells[at+i+int(p.Offset):])
			a, b := int32(p.Weights[0]), int32(p.Weights[1])
			s0 += a*int32(c[0]) + b*int32(c[1])
			s1 += a*int32(c[1]) + b*int32(c[2])
			s2 += a*int32(c[2]) + b*int32(c[3])
			s3 += a*int32(c[3]) + b*int32(c[4])
		}
		*(*[4]int32)(sums[i : i+4]) = [4]int32{s0, s1, s2, s3}
	}
}

func decode(l *Lanes, n int, table *SlotTable, words []byte) (used, marks int) {
	for i := range n {
		f, state := l.Forecast(i), &l.States[i&l.StateMask]
		slot := *state % Slots
		interval := table[f.Context][Entry(slot)]
		first, count := interval.Slots()
		x := count*(*state>>SlotBits) + slot - first
		if x < LeastState {
			x = x<<16 | uint32(binary.LittleEndian.Uint16(words[used:]))
			used += 2
		}
		*state, l.Values[i] = x, f.Value(interval.Symbol())
		if interval.Symbol() == Escape || f.LowBits > 0 {
			l.Marks[marks] = Mark{1, uint16(i)}
			marks++
		}
	}
	return used, marks
}

func measure(l *Lanes, samples []int16, table *SymbolTable, intervals []Interval) (marks int) {
	for i, sample := range samples {
		f := l.Forecast(i)
		l.Values[i] = int32(sample) - l.Base
		intervals[i] = table.Find(f.Context, f.Residual(l.Values[i]))
		if intervals[i].Symbol() == Escape || f.LowBits > 0 {
			l.Marks[marks] = Mark{1, uint16(i)}
			marks++
		}
	}
	return marks
}

// Find returns the interval that codes any number: its own, or the escape's.
func (t *SymbolTable) Find(context, symbol int32) Interval {
	return t[context][uint8(min(max(symbol, Escape), -Escape))]
}

func push(l *Lanes, intervals []Interval, words []byte) (written int) {
	for i := len(intervals) - 1; i >= 0; i-- {
		state := &l.States[i&l.StateMask]
		first, count := intervals[i].Slots()
		x := *state
		if x >= count<<(31-SlotBits) {
			written += 2
			binary.LittleEndian.PutUint16(words[len(words)-written:], uint16(x))
			x >>= 16
		}
		*state = x/count<<SlotBits + x%count + first
	}
	return written
}

func settle(l *Lanes, samples, errors, trends, earlier []int16) {
	for i := range samples {
		value := min(max(l.Values[i], 0), l.Top)
		miss := value<<MeanBits - l.Mean(i)
		size := min(max(miss, -miss)>>(l.ErrorShift&31), math.MaxInt16)
		// trend = 3/4 of the mean of the trends to the north-east and west + 1/4 of the error
		trend := (3*(int32(earlier[i])+int32(earlier[i+1])) + 2*size) >> 3
		samples[i], errors[i], trends[i] = int16(value+l.Base), int16(size), int16(trend)
	}
}

func weigh(dst []float32, a, b []int16, weights []float32) {
	for i := range dst {
		dst[i] = float32(int32(a[i])-int32(b[i])) * weights[i]
	}
}
