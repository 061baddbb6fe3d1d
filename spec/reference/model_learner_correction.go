package reference

// The correction of learner.md.

type learnerTally struct{ seen, expected int64 }

func (t *learnerTally) state() int64 {
	h := func(v int64) int64 { return learnerLg(v+32)>>4 - 64 }
	return 64*(h(t.seen)>>4) + within((h(t.seen)-h(t.expected)+2)>>2, 31) + 32
}

func (t *learnerTally) add(seen, expected int64) {
	t.seen, t.expected = t.seen+seen, t.expected+expected
	if max(t.seen, t.expected) >= 1<<15 {
		t.seen, t.expected = t.seen>>1, t.expected>>1
	}
}

type learnerCorrection struct {
	bias    [5][768]int64
	tallies [3]map[[3]int64]*learnerTally // T2, T3 and T4
}

func newLearnerCorrection() learnerCorrection {
	return learnerCorrection{tallies: [3]map[[3]int64]*learnerTally{{}, {}, {}}}
}

// A windowLevel is what the correction knows of a level of the window.
type windowLevel struct {
	p       int64
	states  []int64 // by clue
	tallies []*learnerTally
}

func (p *learnerPlane) window(m *learnerMixture, first, last int64) []windowLevel {
	v1, v2 := p.earlier[0].values, p.earlier[1].values
	window := make([]windowLevel, last-first+1)
	for l := first; l <= last; l++ {
		w := windowLevel{p: m.below(l+1) - m.below(l), states: []int64{0, 0}}
		var key [3]int64
		for i, index := range []int64{l, p.here(v1) >> 8, p.here(v2) >> 8}[:p.e+1] {
			key[i] = index & 255
			t := entry(p.correction.tallies[i], key, learnerTally{})
			w.tallies, w.states = append(w.tallies, t), append(w.states, t.state())
		}
		window[l-first] = w
	}
	for j, votes := range [12]int64{1, 2, 4, 4, 12, 12, 12, 12, 12, 12, 12, 12} {
		o := causalOffsets[j]
		change := p.here(v1) - p.at(v1, o)
		l := (p.at(p.values, o) + change) >> 8
		if (p.e < 2 || change == p.here(v2)-p.at(v2, o)) && first <= l && l <= last {
			window[l-first].states[one(change != 0)] += votes
		}
	}
	return window
}

// decodeLevel also lets the correction learn.
func (p *learnerPlane) decodeLevel(m *learnerMixture) (level int64) {
	centre, radius := (m.mean+128)>>8, min(2+(3*p.scale)>>8, 15)
	first, last := max(centre-radius, 0), min(centre+radius, p.n-1)
	window := p.window(m, first, last)

	freq := []int64{m.below(first)}
	for _, w := range window {
		var b int64
		for i, state := range w.states {
			b += p.correction.bias[i][state]
		}
		freq = append(freq, (w.p*learnerEx(within(b>>8, 3072)))>>16)
	}
	freq = append(freq, 1<<30-m.below(last+1))
	shift := max(bitLen(sumOfAll(freq))-23, 0)
	for j, part := range freq {
		freq[j] = part>>shift + 1
	}

	switch j := p.stream.symbol(freq); j {
	case 0:
		level = m.bisect(p.stream, 0, first)
	case last - first + 2:
		level = m.bisect(p.stream, last+1, p.n)
	default:
		level = first + j - 1
	}

	inverse := 1 << 40 / sumOfAll(freq)
	for j, w := range window {
		p.correction.learn(w, first+int64(j) == level, (freq[j+1]*inverse)>>24)
	}
	return level
}

func sumOfAll(list []int64) (sum int64) {
	for _, v := range list {
		sum += v
	}
	return sum
}

func (m *learnerMixture) bisect(s *stream, low, high int64) int64 {
	for high-low > 1 {
		mid := (low + high) >> 1
		upper := m.below(high) - m.below(mid) + high - mid
		both := m.below(high) - m.below(low) + high - low
		if s.bit(max((upper<<16)/both, 1)) == 1 {
			low = mid
		} else {
			high = mid
		}
	}
	return min(low, m.n-1)
}

func (c *learnerCorrection) learn(w windowLevel, came bool, probability int64) {
	slope := 65536*one(came) - probability
	for i, state := range w.states {
		c.bias[i][state] = within(c.bias[i][state]+(slope+32)>>6, 1<<19)
	}
	for _, t := range w.tallies {
		t.add(0, (w.p+1<<22)>>23)
		if came {
			t.add(128, 0)
		}
	}
}
