package reference

import (
	"slices"
	"sync"
)

// Sections 1 and 7 of deflate.md.

// zlibModel names an adaptive model, with its index if it has one.
type zlibModel struct {
	name  string
	index int64
}

// zlibValues decodes values with one set of models. Sets share the current segment.
type zlibValues struct {
	segment *stream
	bits    map[zlibModel]*counts
	numbers map[zlibModel]*number
	mixers  map[zlibModel]*zlibMixer
	habits  map[string]int64
}

func newZlibValues(segment *stream) zlibValues {
	return zlibValues{segment, map[zlibModel]*counts{}, map[zlibModel]*number{}, map[zlibModel]*zlibMixer{}, map[string]int64{}}
}

func (v zlibValues) readSegment(corrections *fields) {
	before := len(corrections.rest)
	r := newRecipe(corrections.rest)
	length := r.numberIn(0, 1<<26, "a segment's length")
	must(before-len(r.rest) <= 4, "a segment's length in at most 4 bytes")
	*v.segment = *newStream(r.bytes(length))
	corrections.rest = r.rest
}

// zlibLookUp returns a model, which starts as its type's zero.
func zlibLookUp[M any](all map[zlibModel]*M, name string, index []int64) *M {
	key := zlibModel{name, orZero(index, 0)}
	if all[key] == nil {
		all[key] = new(M)
	}
	return all[key]
}

func (v zlibValues) flag(name string, index ...int64) bool {
	return zlibLookUp(v.bits, name, index).decode(v.segment) == 1
}

func (v zlibValues) number(high int64, name string, index ...int64) int64 {
	return inRange(zlibLookUp(v.numbers, name, index).unsigned(v.segment), 0, high, name)
}

func (v zlibValues) near(guess, low, high int64, name string, index ...int64) int64 {
	return inRange(guess+zlibLookUp(v.numbers, name, index).signed(v.segment), low, high, name)
}

func (v zlibValues) between(low, high int64) int64 { return low + v.segment.uniform(high-low+1) }

func (v zlibValues) habit(name string, low, high int64) int64 {
	if !v.flag(name + ".same") {
		v.habits[name] = v.near(v.habits[name], low, high, name+".change")
	}
	return inRange(v.habits[name], low, high, name)
}

func (v zlibValues) spelled(name string) zlibToken {
	if !v.flag(name + ".isMatch") {
		return zlibLiteral
	}
	n := 3 + v.number(255, name+".length")
	return zlibToken{n, 1 + v.number(32767, name+".distance")}
}

// zlibLog is lg.
func zlibLog(x int64) int64 {
	v := bitLen(x) - 1
	m := uint64(x) << (31 - v)
	for range 8 {
		m = m * m >> 31
		b := m >> 32
		m, v = m>>b, 2*v+int64(b)
	}
	return v
}

var zlibStretches = sync.OnceValue(func() (table []int64) {
	for i := range int64(4096) {
		table = append(table, zlibLog(2*i+1)-zlibLog(8191-2*i))
	}
	return table
})

func zlibSquash(x int64) int64 {
	i, _ := slices.BinarySearch(zlibStretches(), x)
	return 16*min(int64(i), 4095) + 8
}

// A zlibMixer holds q less 32768 and w less 16384, so that it starts as zeros.
type zlibMixer struct {
	estimates [8][1024]struct{ q, seen int64 }
	w         [9]int64
	coded     int64
}

func (v zlibValues) mix(hint int64, contexts [8]int64, name string, index ...int64) bool {
	m := zlibLookUp(v.mixers, name, index)
	x := [9]int64{8: clamp(hint, -3328, 3328)}
	for i, c := range contexts {
		x[i] = zlibStretches()[(m.estimates[i][c].q+32768)>>4]
	}
	var sum int64
	for i := range x {
		sum += x[i] * (m.w[i] + 16384)
	}
	p := zlibSquash(clamp(sum>>16, -3328, 3328))
	result := v.segment.bit(p)

	target := 65535 * result
	m.coded = min(m.coded+1, 16384)
	step := (target - p) * (4 + 4096/(m.coded+128))
	for i := range x {
		m.w[i] = clamp(m.w[i]+(step*x[i]+1<<18)>>19, -1<<20, 1<<20)
	}
	for i, c := range contexts {
		e := &m.estimates[i][c]
		e.q += (target - (e.q + 32768)) * (32768 / (e.seen + 2)) >> 15
		e.seen = min(e.seen+1, 1023)
	}
	return result == 1
}
