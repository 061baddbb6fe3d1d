package kernel

import (
	"encoding/binary"
	"math"
	"unsafe"
)

var portable = Set{"portable", dot, decode, measure, push, settle, weigh}

func dot(sums []int32, cells []int16, at int, pairs []Pair, bias int32) {
	for _, p := range pairs {
		_ = cells[at+int(p.Offset):][len(sums)+4]
	}
	// Four lanes at a time share their loads, and their sums stay in registers.
	for i := 0; i < len(sums); i += 4 {
		s0, s1, s2, s3, here := bias, bias, bias, bias, unsafe.Pointer(&cells[at+i])
		for _, p := range pairs {
			c := (*[5]int16)(unsafe.Add(here, 2*int(p.Offset))) // checked above
			a, b := int32(p.Weights[0]), int32(p.Weights[1])
			s0 += a*int32(c[0]) + b*int32(c[1])
			s1 += a*int32(c[1]) + b*int32(c[2])
			s2 += a*int32(c[2]) + b*int32(c[3])
			s3 += a*int32(c[3]) + b*int32(c[4])
		}
		four := sums[i : i+4]
		four[0], four[1], four[2], four[3] = s0, s1, s2, s3
	}
}

func decode(l *Lanes, n int, table *SlotTable, words []byte) (used, marks int) {
	// Looking up a batch of slots first lets their cache misses overlap.
	const batch = MaxStates / 4
	var intervals [batch]Interval
	for start := 0; start < n; start += batch {
		states := l.States[start&l.StateMask:][:min(batch, n-start)]
		var forecasts [batch]Forecast
		for i := range states {
			// Copying the whole struct would read it back wider than it was written, which stalls.
			f, to := l.Forecast(start+i), &forecasts[i]
			to.Center, to.Flip, to.Context, to.LowBits = f.Center, f.Flip, f.Context, f.LowBits
		}
		for i, state := range states {
			intervals[i] = table[forecasts[i].Context][Entry(state%Slots)]
		}
		for i, state := range states {
			first, count := intervals[i].Slots()
			x := count*(state>>SlotBits) + state%Slots - first
			// low is all ones if x needs a word. A branch would often be mispredicted.
			low := uint32(int32(x-LeastState) >> 31)
			states[i] = x<<(low&16) | uint32(binary.LittleEndian.Uint16(words[used:]))&low
			used += int(low & 2)
			symbol := intervals[i].Symbol()
			f := &forecasts[i]
			if l.Values[start+i] = f.Value(symbol); symbol == Escape || f.LowBits > 0 {
				l.Marks[marks] = Mark{1, uint16(start + i)}
				marks++
			}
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
	n, top, base, shift := len(samples), l.Top, l.Base, l.ErrorShift&31
	values, errors, trends, earlier := l.Values[:n], errors[:n], trends[:n], earlier[:n+1]
	for i := range samples {
		value := min(max(values[i], 0), top)
		miss := value<<MeanBits - l.Mean(i)
		size := min((miss^miss>>31-miss>>31)>>shift, math.MaxInt16)
		// trend = 3/4 of the mean of the trends to the north-east and west + 1/4 of the error
		trend := (3*(int32(earlier[i])+int32(earlier[i+1])) + 2*size) >> 3
		samples[i], errors[i], trends[i] = int16(value+base), int16(size), int16(trend)
	}
}

func weigh(dst []float32, a, b []int16, weights []float32) {
	for i := range dst {
		dst[i] = float32(int32(a[i])-int32(b[i])) * weights[i]
	}
}
