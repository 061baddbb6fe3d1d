package graphic

const (
	maxInputs = 12
	// negligibleMiss is the error, in 65536ths, below which nothing is learned.
	negligibleMiss = 128
)

// A belief is what one context adds to the log-odds of a decision, and how
// unsure of that it still is.
type belief struct {
	odds     int32  // in 65536ths
	variance uint16 // in 16384ths
	check    uint16 // tells apart the contexts that share a place; odd once in use
}

// A temper holds the variance that a belief starts with, and its least.
type temper struct {
	fresh, settled uint16
}

// A mixer codes binary decisions by logistic regression on hashed contexts,
// trained as a Kalman filter with a diagonal covariance.
type mixer struct {
	temper
	inputs  int
	beliefs []belief
	keys    [maxInputs]uint32
	used    [maxInputs]uint32 // the places of the beliefs behind the last decision
	// miss is the last decision less its probability, in 65536ths.
	miss int32
}

func (m *mixer) reset(inputs, tableBits int, t temper) {
	*m = mixer{temper: t, inputs: inputs, beliefs: zeroed(m.beliefs, 1<<tableBits)}
}

// set gives an input its context for the next decisions.
func (m *mixer) set(input int, context uint32) {
	m.keys[input] = hash(uint32(input)<<24, context)
}

// code codes a decision and learns from it. The node tells apart decisions made
// in the same contexts, and prior is an outside opinion, as log-odds in 256ths.
func (m *mixer) code(s *stream, bit int, node uint32, prior int32) int {
	beliefs, keys := m.beliefs, m.keys[:m.inputs]
	used, mask := m.used[:len(keys)], uint32(len(beliefs)-1)
	odds, variance := prior<<8, uint32(0)
	for i, key := range keys {
		used[i] = (key>>12 + node) & mask
		b := &beliefs[used[i]]
		if check := uint16(key) | 1; b.check != check {
			*b = belief{0, m.fresh, check}
		}
		odds += b.odds
		variance += uint32(b.variance)
	}
	p := squash(odds >> 8)
	bit = s.bit(bit, p)
	if m.miss = int32(bit)<<16 - int32(p); abs(m.miss) >= negligibleMiss {
		m.learn(uint32(p), variance)
	}
	return bit
}

func (m *mixer) learn(p, variance uint32) {
	doubt := p * (65536 - p) >> 16
	gain := 1 << 28 / (1<<14 + doubt*(variance>>4)>>12)
	step, shrink := m.miss*int32(gain)>>15, doubt*gain>>14
	beliefs, settled := m.beliefs, uint32(m.settled)
	for _, place := range m.used[:m.inputs] {
		b := &beliefs[place]
		v := uint32(b.variance)
		b.odds += step * int32(v) >> 13
		b.variance = uint16(max(v-(v*v>>14)*shrink>>16, settled))
	}
}

// zeroed returns n zero elements, in the memory of s if that is enough.
func zeroed[E any](s []E, n int) []E {
	if cap(s) < n {
		return make([]E, n)
	}
	clear(s[:n])
	return s[:n]
}
