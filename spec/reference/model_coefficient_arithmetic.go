package reference

// The arithmetic of coefficient.md.

// within is limit, and clamp of learner.md.
func within(x, n int64) int64 { return clamp(x, -n, n) }

// timesSign is signed.
func timesSign(x, s int64) int64 {
	if s < 0 {
		return -x
	}
	return x
}

// linearLog is log.
func linearLog(x, f int64) int64 {
	e := bitLen(x) - 1
	return e<<f + ((x-1<<e)<<f)>>e
}

func coefficientSize(x int64) int64 { return linearLog(abs(x)+8, 8) - 768 }

func coefficientSignedSize(x int64) int64 { return timesSign(coefficientSize(x), x) }

func (c *component) q(k int64) int64 { return max(c.steps[k], 1) }

func (c *component) logStep(k int64) int64 { return linearLog(c.q(k), 8) - 768 }

func (c *component) inSteps(x, k int64) int64 {
	return (within(x, 1<<17-3) * (1 << 14 / c.q(k))) >> 16
}

// u16At reads the i-th number of a table of u16.
func u16At(table string, i int64) int64 { return int64(table[2*i])<<8 | int64(table[2*i+1]) }
