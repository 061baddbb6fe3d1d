package graphic

// A counter is an adaptive probability. It is held in 65536ths less one half, so
// that the zero value is ready.
type counter struct {
	excess int16
	count  uint16
}

func (c *counter) probability() uint16 { return uint16(c.excess) + 32768 }

// update does p += (bit − p)/2^octave(count), so the rate falls to 1/256.
func (c *counter) update(bit int) {
	c.count += uint16(flag(c.count < 255))
	c.excess += int16((int32(bit)*65535 - int32(c.probability())) >> (octave(int32(c.count)) & 15))
}

// count codes a decision by a counter, and updates it.
func (s *stream) count(bit int, c *counter) int {
	if p := c.probability() | 15; s.Reading() && s.trace == nil {
		bit = s.Decoder.DecodeBit(p)
	} else {
		bit = s.bit(bit, p)
	}
	c.update(bit)
	return bit
}

// refine is count by a fine counter, which starts from where a coarse one is.
func (s *stream) refine(bit int, fine, coarse *counter) int {
	if fine.count == 0 {
		*fine = counter{coarse.excess, 1}
	}
	bit = s.count(bit, fine)
	coarse.update(bit)
	return bit
}
