package deflate

import (
	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/fault"
)

var errCorrections = fault.Invalid("deflate corrections are damaged or belong to other data")

// A coder adds ranges to an entropy.Stream.
type coder struct {
	entropy.Stream
	// damaged is set when a decoded value was out of range and has been clamped.
	damaged bool
}

// chance codes a flag that is set with probability p/65536.
func (c *coder) chance(p uint16, v bool) bool { return c.Bit(entropy.ToBit(v), p) == 1 }

func (c *coder) flag(model *arith.Bit, v bool) bool { return c.Flag(v, model) }

// uniform codes a value from low to high, all equally likely.
func (c *coder) uniform(v, low, high int) int { return low + c.Uniform(v-low, high-low+1) }

// number codes a value from 0 to high.
func (c *coder) number(model *arith.Number, v, high int) int {
	if c.Reading() {
		return c.clamp(int64(c.Unsigned(0, model)), 0, high)
	}
	return int(c.Unsigned(uint32(v), model))
}

// near codes a value from low to high as its difference from a guess.
func (c *coder) near(model *arith.Number, v, guess, low, high int) int {
	if c.Reading() {
		return c.clamp(int64(guess)+int64(c.Signed(0, model)), low, high)
	}
	c.Signed(int32(v-guess), model)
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
