package graphic

import "slices"

const maxInputs = 16

// A weightSet has a weight, in 65536ths, for each input and confidence class.
type weightSet struct {
	inputs      [maxInputs][4]int32
	prior, bias int32
}

// A mixer codes binary decisions from the counters of several contexts.
type mixer struct {
	inputs    int
	tableBits uint
	counters  []counter
	shared    weightSet
	sets      []weightSet
	decisions int32
	rate      int32
	// keys holds the hashed context of each input for the next decisions.
	keys [maxInputs]uint32
}

func (m *mixer) reset(inputs int, tableBits uint, sets int, prior int32) {
	*m = mixer{
		inputs: inputs, tableBits: tableBits,
		counters: zeroed(m.counters, inputs<<tableBits), sets: zeroed(m.sets, sets),
	}
	m.shared.prior = prior
	w := (int32(T[0])*1024 - prior) / int32(inputs)
	for i := range inputs {
		m.shared.inputs[i] = [4]int32{w, w, w, w}
	}
}

// setContext gives an input a context that is not yet hashed.
func (m *mixer) setContext(input, context int) {
	m.keys[input] = hash(0, uint32(context))
}

// code codes a decision and learns from it. The node tells apart decisions made
// under the same keys, and prior is an outside opinion in log-odds.
func (m *mixer) code(s *stream, bit, set int, node uint32, prior int32) int {
	var (
		counters [maxInputs]*counter
		odds     [maxInputs]int32
		classes  [maxInputs]uint8
	)
	own, shared := &m.sets[set], &m.shared
	sum := int64(own.prior+shared.prior)*int64(prior) + int64(own.bias)*256
	keys, bits := m.keys[:m.inputs], m.tableBits&31
	for i, key := range keys {
		c := &m.counters[uint32(i)<<bits|(key>>8+node)&(1<<bits-1)]
		if check := uint8(key) | 1; c.check != check {
			*c = counter{p: 32768, check: check}
		}
		class, x := confidences[c.count]&3, stretch(c.p)
		counters[i], odds[i], classes[i] = c, x, class
		sum += int64(own.inputs[i][class]+shared.inputs[i][class]) * int64(x)
	}
	p := squash(int32(sum >> 16))
	bit = s.bit(bit, p)
	for _, c := range counters[:len(keys)] {
		c.update(bit)
	}
	miss := int32(bit)<<16 - int32(p)
	if miss > -int32(T[1]) && miss < int32(T[1]) {
		return bit
	}
	if m.decisions < 1<<16 {
		m.decisions++
	}
	step := miss * (m.rate + int32(T[2])*1024/(m.decisions+1024)) >> 8
	for i := range keys {
		change := (step*odds[i] + 1<<13) >> 14
		own.inputs[i][classes[i]&3] += change
		shared.inputs[i][classes[i]&3] += change
	}
	change := (step*prior + 1<<13) >> 14
	own.prior += change
	shared.prior += change
	own.bias += (step + 8) >> 4
	return bit
}

// zeroed returns n zero elements, in the memory of s if that is enough.
func zeroed[E any](s []E, n int) []E {
	if cap(s) < n {
		return make([]E, n)
	}
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}
