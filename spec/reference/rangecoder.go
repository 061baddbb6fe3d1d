package reference

type stream struct {
	rest        []byte
	code, width uint64
}

func newStream(data []byte) *stream {
	s := &stream{rest: data, width: 1<<64 - 1}
	s.shiftIn(8)
	return s
}

func (s *stream) shiftIn(bytes int) {
	for range bytes {
		s.code <<= 8
		if len(s.rest) > 0 {
			s.code |= uint64(s.rest[0])
			s.rest = s.rest[1:]
		}
	}
}

func (s *stream) refill() {
	if s.width < 1<<32 {
		s.shiftIn(4)
		s.width <<= 32
	}
}

func (s *stream) target(total int64) int64 {
	return int64(min(s.code/(s.width/uint64(total)), uint64(total-1)))
}

func (s *stream) narrow(start, freq, total int64) {
	unit := s.width / uint64(total)
	s.code -= unit * uint64(start)
	s.width = unit * uint64(freq)
	s.refill()
}

func (s *stream) symbol(freq []int64) (i int64) {
	var start, total int64
	for _, f := range freq {
		total += f
	}
	for target := s.target(total); start+freq[i] <= target; i++ {
		start += freq[i]
	}
	s.narrow(start, freq[i], total)
	return i
}

func (s *stream) uniform(n int64) int64 {
	i := s.target(n)
	s.narrow(i, 1, n)
	return i
}

func (s *stream) bit(p int64) (result int64) {
	if split := (s.width >> 16) * uint64(p); s.code < split {
		result, s.width = 1, split
	} else {
		s.code, s.width = s.code-split, s.width-split
	}
	s.refill()
	return result
}

func (s *stream) bits(n int64) (v int64) {
	for n > 0 {
		step := min(n, 16)
		n -= step
		v = v<<step | s.uniform(1<<step)
	}
	return v
}

// counts is a Bit.
type counts struct{ ones, total int64 }

func (c *counts) decode(s *stream) int64 { return c.decodeHalvingAt(s, 8192) }

func (c *counts) decodeHalvingAt(s *stream, limit int64) int64 {
	b := s.bit(((2*c.ones + 1) << 15) / (c.total + 1))
	c.ones += b
	c.total++
	if c.total == limit {
		c.ones, c.total = c.ones>>1, limit/2
	}
	return b
}

type number struct {
	longer   [32]counts
	second   [33]counts
	negative counts
}

func (n *number) unsigned(s *stream) int64 {
	var length int64
	for length < 32 && n.longer[length].decode(s) == 1 {
		length++
	}
	if length < 2 {
		return length
	}
	top := 2 + n.second[length].decode(s)
	return top<<(length-2) | s.bits(length-2)
}

func (n *number) signed(s *stream) int64 {
	v := n.unsigned(s)
	if v != 0 && n.negative.decode(s) == 1 {
		v = -v
	}
	return wrap32(v)
}
