package reference

import (
	"encoding/binary"
	"sync"
)

// The payload

type quickPayload struct {
	extras    []byte
	extrasAt  int64 // in bits
	states    []int64
	remaining *fields // the words
}

func readQuickPayload(data []byte, samples int64) *quickPayload {
	f := &fields{data}
	next := func() int64 { return int64(binary.LittleEndian.Uint32(f.bytes(4))) }
	q := &quickPayload{extras: f.bytes(next()), remaining: f}
	for range 16 << (one(samples >= 1<<18) + one(samples >= 1<<19)) {
		q.states = append(q.states, inRange(next(), 1<<15, 1<<31-1, "a state"))
	}
	return q
}

func (q *quickPayload) extra(k int64) (v int64) {
	must(q.extrasAt+k <= 8*size(q.extras), "more extra bits")
	for i := range k {
		v |= int64(q.extras[q.extrasAt/8]>>(q.extrasAt%8)&1) << i
		q.extrasAt++
	}
	return v
}

func (q *quickPayload) finish() {
	q.remaining.end()
	left := 8*size(q.extras) - q.extrasAt
	must(left < 8 && q.extra(left) == 0, "only padding after the last extra bit")
	for _, x := range q.states {
		must(x == 1<<15, "every state to end at 2^15")
	}
}

// rank decodes with the state of a step's sample j.
func (q *quickPayload) rank(j int64, bound []int64, k int64) int64 {
	x, count := &q.states[j%size(q.states)], size(bound)-1
	slot := *x % 4096
	var r int64
	for r < count && slot < bound[r+1] {
		r++
	}
	first := orZero(bound, r+1)
	if *x = (bound[r]-first)*(*x>>12) + slot - first; *x < 1<<15 {
		*x = *x*65536 + int64(binary.LittleEndian.Uint16(q.remaining.bytes(2)))
	}
	if r < count {
		return r
	}
	order := max(bitLen(count)-2, 0)
	var zeros int64
	for q.extra(1) == 0 {
		zeros++
		must(zeros+k <= 17, "a shorter escape")
	}
	return count + 1<<(zeros+order) + q.extra(zeros+order) - 1<<order
}

// Distributions

func quickSymbol(r int64) int64 {
	if r%2 == 1 {
		return (r + 1) / 2
	}
	return -(r / 2)
}

// quickBounds has bound[0 .. count] by class and phase.
var quickBounds = sync.OnceValue(func() (bounds [36][5][]int64) {
	c := moegCurve(655360, 36864, 55296, 4096, 512)
	for class := range int64(36) {
		beyond := func(d int64) int64 {
			place := min(d*65536/((9+2*(class%4))<<(class/4)), 131071)
			i := place / 256
			return c[i] - ((c[i]-c[i+1])*(place%256))>>8
		}
		for phase := range int64(5) {
			bounds[class][phase] = shareQuickSlots(beyond, phase)
		}
	}
	return bounds
})

func shareQuickSlots(beyond func(d int64) int64, phase int64) []int64 {
	bound, before := []int64{4096}, int64(1<<33)
	for r := range int64(255) {
		above, below := 16*((r+1)/2)+8, 16*(r/2)+8
		rest := beyond(above)
		if phase < 4 {
			rest = beyond(above-(2*phase+1)) + beyond(below+(2*phase+1))
		}
		next := max((rest+1<<20)>>21, 1)
		if next > 512 {
			next = 8 * ((next + 4) / 8)
		}
		if (phase < 4 || quickSymbol(r) >= 0) && (before-rest < 1<<21 || next >= bound[r]) {
			break
		}
		bound, before = append(bound, next), rest
	}
	return bound
}
