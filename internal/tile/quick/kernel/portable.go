package kernel

import (
	"encoding/binary"
	"math"
	"unsafe"
)

var portable = Set{"portable", dot, decode, measure, push, settle, weigh}

func dot(sums []int32, cells []int16, at int, pairs []Pair, bias int32) {
	sums = sums[:(len(sums)+7)&^7]
	for i := range sums {
		sums[i] = bias
	}
	for _, p := range pairs {
		addPair(sums, cells[at+int(p.Offset):][:len(sums)+1], int32(p.Weights[0]), int32(p.Weights[1]))
	}
}

// addPair steps pointers, since the compiler spends three instructions on an indexed load of an int16.
//
//go:noinline
func addPair(sums []int32, cells []int16, a, b int32) {
	s, last, c := (*[8]int32)(sums), (*[8]int32)(sums[len(sums)-8:]), (*[9]int16)(cells)
	for ; ; s, c = (*[8]int32)(unsafe.Add(unsafe.Pointer(s), 8*4)), (*[9]int16)(unsafe.Pointer(&c[8])) {
		s[0] += a*int32(c[0]) + b*int32(c[1])
		s[1] += a*int32(c[1]) + b*int32(c[2])
		s[2] += a*int32(c[2]) + b*int32(c[3])
		s[3] += a*int32(c[3]) + b*int32(c[4])
		s[4] += a*int32(c[4]) + b*int32(c[5])
		s[5] += a*int32(c[5]) + b*int32(c[6])
		s[6] += a*int32(c[6]) + b*int32(c[7])
		s[7] += a*int32(c[7]) + b*int32(c[8])
		if s == last {
			return
		}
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
