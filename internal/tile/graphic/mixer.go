package graphic

import "github.com/mdlz/mdlz/internal/spool"

const (
	maxInputs = 12
	// negligibleError is the error, in 65536ths, below which nothing is learned.
	negligibleError = 128
)

// A weight is what one context adds to the log-odds of a decision, and how
// unsure of that it still is.
type weight struct {
	odds     int32  // in 65536ths
	variance uint16 // in 16384ths
	check    uint16 // tells apart the contexts that share a place; odd once in use
}

// variances are the one that a weight starts with, and its least.
type variances struct {
	initial, least uint16
}

// A mixer codes binary decisions by logistic regression on hashed contexts,
// trained as a Kalman filter with a diagonal covariance.
type mixer struct {
	variances
	inputs  int
	weights []weight
	keys    [maxInputs]uint32
	used    [maxInputs]uint32 // the places of the weights behind the last decision
	// residual is the last decision less its probability, in 65536ths.
	residual int32
}

func (m *mixer) reset(inputs, tableBits int, t variances) {
	*m = mixer{variances: t, inputs: inputs, weights: zeroed(m.weights, 1<<tableBits)}
}

// set gives an input its context for the next decisions.
func (m *mixer) set(input int, context uint32) {
	m.keys[input] = hash(uint32(input)<<24, context)
}

// code codes a decision with p = squash(prior + Σ weights), and learns from it. The
// node tells apart decisions made in the same contexts. prior is in 256ths.
func (m *mixer) code(s *stream, bit int, node uint32, prior int32) int {
	weights, keys := m.weights, m.keys[:m.inputs]
	used, mask := m.used[:len(keys)], uint32(len(weights)-1)
	odds, variance := prior<<8, uint32(0)
	for i, key := range keys {
		used[i] = (key>>12 + node) & mask
		w := &weights[used[i]]
		if check := uint16(key) | 1; w.check != check {
			*w = weight{0, m.initial, check}
		}
		odds += w.odds
		variance += uint32(w.variance)
	}
	p := squash(odds >> 8)
	bit = s.bit(bit, p)
	if m.residual = int32(bit)<<16 - int32(p); abs(m.residual) >= negligibleError {
		m.learn(uint32(p), variance)
	}
	return bit
}

// learn is the Kalman update. With e = bit − p, curvature h = p·(1 − p), and V the
// sum of the variances, each weight w of variance v becomes
//
//	w + v·e/(1 + h·V), of variance v − v²·h/(1 + h·V).
//
// curvature and shrink are in 65536ths, gain in 16384ths and step in 32768ths.
func (m *mixer) learn(p, variance uint32) {
	curvature := p * (65536 - p) >> 16
	gain := 1 << 28 / (1<<14 + curvature*(variance>>4)>>12)
	step, shrink := m.residual*int32(gain)>>15, curvature*gain>>14
	weights, least := m.weights, uint32(m.least)
	for _, place := range m.used[:m.inputs] {
		w := &weights[place]
		v := uint32(w.variance)
		w.odds += step * int32(v) >> 13
		w.variance = uint16(max(v-(v*v>>14)*shrink>>16, least))
	}
}

// zeroed returns n zero elements, in the memory of s if that is enough.
func zeroed[E any](s []E, n int) []E {
	if cap(s) < n {
		return spool.Large[E](n)
	}
	clear(s[:n])
	return s[:n]
}
