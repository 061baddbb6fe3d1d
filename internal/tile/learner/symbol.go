package learner

import "github.com/mdlz/mdlz/internal/entropy"

// code writes or reads a level: its place in the window or the side that it is on,
// and then which of that side's levels it is.
func (c *correction) code(s entropy.Stream, m *mixture, level int32) int32 {
	symbol, total := min(max(level-c.first+1, 0), c.count+1), c.starts[c.count+2]
	if s.Reading() {
		target := s.Decoder.Target(total)
		for symbol = 0; c.starts[symbol+1] <= target; {
			symbol++
		}
		s.Decoder.Consume(c.starts[symbol], c.starts[symbol+1]-c.starts[symbol])
	} else {
		s.Encoder.Encode(c.starts[symbol], c.starts[symbol+1]-c.starts[symbol], total)
	}
	switch symbol {
	case 0:
		return m.bisect(s, level, 0, c.first)
	case c.count + 1:
		return m.bisect(s, level, c.first+c.count, m.levels)
	}
	return c.first + symbol - 1
}

// bisect codes a level from low to high − 1 by halving. Each has a little mass
// besides the mixture's, so that none is impossible. Only a damaged stream chooses
// an empty side, and it gets the nearest level.
func (m *mixture) bisect(s entropy.Stream, level, low, high int32) int32 {
	from, to := m.below(low)+low, m.below(high)+high
	for high-low > 1 {
		middle := (low + high) >> 1
		cut := m.below(middle) + middle
		p := max(int64(to-cut)<<16/int64(to-from), 1)
		if s.Bit(entropy.ToBit(level >= middle), uint16(p)) == 1 {
			low, from = middle, cut
		} else {
			high, to = middle, cut
		}
	}
	return min(low, m.levels-1)
}
