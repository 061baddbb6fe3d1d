package reference

type belief struct{ odds, variance, check int64 }

type mixer struct {
	s                    *stream
	size, fresh, settled int64
	beliefs              map[int64]*belief
	miss                 int64 // of the latest bit
}

func newMixer(s *stream, size, fresh, settled int64) *mixer {
	return &mixer{s: s, size: size, fresh: fresh, settled: settled, beliefs: map[int64]*belief{}}
}

func inputKey(contexts []int64, i int64) int64 { return hash(i<<24, contexts[i]) }

func (m *mixer) mix(contexts []int64, node, prior int64) int64 {
	sum, total := 256*prior, int64(0)
	var beliefs []*belief
	for i := range size(contexts) {
		key := inputKey(contexts, i)
		b := entry(m.beliefs, (key>>12+node)%(1<<m.size), belief{})
		if check := key&0xFFFF | 1; b.check != check {
			*b = belief{0, m.fresh, check}
		}
		sum, total = sum+b.odds, total+b.variance
		beliefs = append(beliefs, b)
	}
	p := squash(wrap32(sum) >> 8)
	result := m.s.bit(p)
	m.miss = 65536*result - p
	if abs(m.miss) >= 128 {
		doubt := (p * (65536 - p)) >> 16
		gain := (1 << 28) / (1<<14 + (doubt*(total>>4))>>12)
		step := (m.miss * gain) >> 15
		shrink := (doubt * gain) >> 14
		for _, b := range beliefs {
			v := b.variance
			b.odds = wrap32(b.odds + (step*v)>>13)
			b.variance = max(v-(((v*v)>>14)*shrink)>>16, m.settled)
		}
	}
	return result
}
