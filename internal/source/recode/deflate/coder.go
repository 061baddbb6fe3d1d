package deflate

import (
	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/fault"
)

var errCorrections = fault.Invalid("deflate corrections are damaged or belong to other data")

// A coder either encodes or decodes, so that each model is written once. Its
// methods return the value coded: when encoding, the one they were given.
type coder struct {
	enc *arith.Encoder
	dec *arith.Decoder
	// damaged is set when a decoded value was out of range and has been clamped.
	damaged bool
}

func (c *coder) decoding() bool { return c.dec != nil }

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}

// chance codes a flag that is set with probability p/65536.
func (c *coder) chance(p uint16, v bool) bool {
	if c.decoding() {
		return c.dec.DecodeBit(p) == 1
	}
	c.enc.EncodeBit(btoi(v), p)
	return v
}

func (c *coder) flag(model *arith.Bit, v bool) bool {
	v = c.chance(model.P1(), v)
	model.Update(btoi(v))
	return v
}

// uniform codes a value from low to high, all equally likely.
func (c *coder) uniform(v, low, high int) int {
	total := uint32(high - low + 1)
	if !c.decoding() {
		c.enc.Encode(uint32(v-low), 1, total)
		return v
	}
	target := c.dec.Target(total)
	c.dec.Consume(target, 1)
	return low + int(target)
}

// number codes a value from 0 to high.
func (c *coder) number(model *arith.Number, v, high int) int {
	if c.decoding() {
		return c.clamp(int64(model.Decode(c.dec)), 0, high)
	}
	model.Encode(c.enc, uint32(v))
	return v
}

// near codes a value from low to high as its difference from a guess.
func (c *coder) near(model *arith.Number, v, guess, low, high int) int {
	if c.decoding() {
		return c.clamp(int64(guess)+int64(model.DecodeSigned(c.dec)), low, high)
	}
	model.EncodeSigned(c.enc, int32(v-guess))
	return v
}

func (c *coder) clamp(v int64, low, high int) int {
	clamped := min(max(v, int64(low)), int64(high))
	c.damaged = c.damaged || clamped != v
	return int(clamped)
}

// A habit models a value that is often the same as last time.
type habit struct {
	last   int
	same   arith.Bit
	change arith.Number
}

func (h *habit) code(c *coder, v, low, high int) int {
	if c.flag(&h.same, v == h.last) {
		return c.clamp(int64(h.last), low, high)
	}
	h.last = c.near(&h.change, v, h.last, low, high)
	return h.last
}
