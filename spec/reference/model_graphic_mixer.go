package reference

type mixerWeight struct{ odds, variance, check int64 }

type mixer struct {
	s                    *stream
	size, initial, least int64
	weights              map[int64]*mixerWeight
	miss                 int64 // of the latest bit
}

func newMixer(s *stream, size, initial, least int64) *mixer {
	return &mixer{s: s, size: size, initial: initial, least: least, weights: map[int64]*mixerWeight{}}
}

func inputKey(contexts []int64, i int64) int64 { return hash(i<<24, contexts[i]) }

func (m *mixer) mix(contexts []int64, node, prior int64) int64 {
	sum, total := 256*prior, int64(0)
	var weights []*mixerWeight
	for i := range size(contexts) {
		key := inputKey(contexts, i)
		b := entry(m.weights, (key>>12+node)%(1<<m.size), mixerWeight{})
		if check := key&0xFFFF | 1; b.check != check {
			*b = mixerWeight{0, m.initial, check}
		}
		sum, total = sum+b.odds, total+b.variance
		weights = append(weights, b)
	}
	p := squash(wrap32(sum) >> 8)
	result := m.s.bit(p)
	m.miss = 65536*result - p
	if abs(m.miss) >= 128 {
		curvature := (p * (65536 - p)) >> 16
		gain := (1 << 28) / (1<<14 + (curvature*(total>>4))>>12)
		step := (m.miss * gain) >> 15
		shrink := (curvature * gain) >> 14
		for _, b := range weights {
			v := b.variance
			b.odds = wrap32(b.odds + (step*v)>>13)
			b.variance = max(v-(((v*v)>>14)*shrink)>>16, m.least)
		}
	}
	return result
}
