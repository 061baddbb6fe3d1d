package reference

// The codes of jpeg-codes.md for one block or sample.

const jpegSixteenZeros = 240

func (c *jpegScan) symbol(table *jpegTable, s int64) {
	code := table.codes[s]
	must(code.length > 0, "a code for each symbol")
	c.bits.put(code.bits, code.length)
}

func (c *jpegScan) value(table *jpegTable, zeros, v int64) {
	n := inRange(bitLen(abs(v)), 0, 15, "the bit length of a coefficient")
	c.symbol(table, 16*zeros+n)
	c.bits.put(v-one(v < 0), n)
}

func (c *jpegScan) difference(table *jpegTable, d int64) {
	if d = int64(int16(d)); d == -32768 {
		c.symbol(table, 16)
	} else {
		c.value(table, 0, d)
	}
}

// extendRun and endRun are for scans of AC coefficients, which have one member.
func (c *jpegScan) extendRun() {
	if c.run++; c.run == c.members[0].ac.longestRun {
		c.endRun()
	}
}

func (c *jpegScan) endRun() {
	if c.run > 0 {
		r := bitLen(c.run) - 1
		c.symbol(c.members[0].ac, 16*r)
		c.bits.put(c.run, r)
		c.bits.putAll(c.held)
		c.run, c.held = 0, bitString{}
	}
}

func (c *jpegScan) codeBlock(m *jpegMember, block [64]int64, extra int64) {
	dc := block[0] >> c.al
	if c.coding == jpegWhole || c.coding == jpegFirstDC {
		c.difference(m.dc, dc-m.previous)
		m.previous = dc
	}
	// From here on a coefficient is M with the sign of C.
	for k := range block {
		block[k] /= 1 << c.al
	}
	switch c.coding {
	case jpegRefinedDC:
		c.bits.put(dc, 1)
	case jpegWhole, jpegFirstAC:
		c.firstAC(m.ac, &block, extra)
	case jpegRefinedAC:
		c.refinedAC(m.ac, &block)
	}
}

func (c *jpegScan) firstAC(table *jpegTable, block *[64]int64, extra int64) {
	next := c.ss
	for k := c.ss; k <= c.se; k++ {
		if block[k] != 0 {
			c.endRun()
			for ; k-next > 15; next += 16 {
				c.symbol(table, jpegSixteenZeros)
			}
			c.value(table, k-next, block[k])
			next = k + 1
		}
	}
	for range extra {
		c.endRun()
		c.symbol(table, jpegSixteenZeros)
		next += 16
	}
	if next <= c.se && c.coding == jpegWhole {
		c.symbol(table, 0)
	} else if next <= c.se {
		c.extendRun()
	}
}

func (c *jpegScan) refinedAC(table *jpegTable, block *[64]int64) {
	last := c.se
	for last >= c.ss && abs(block[last]) != 1 {
		last--
	}
	if last >= c.ss {
		c.endRun()
	}
	var zeros int64
	var waiting bitString
	for _, v := range block[c.ss : last+1] {
		switch {
		case abs(v) > 1:
			waiting.put(abs(v), 1)
			continue
		case v == 0 && zeros < 15:
			zeros++
			continue
		case v == 0:
			c.symbol(table, jpegSixteenZeros)
		default:
			c.value(table, zeros, v)
		}
		c.bits.putAll(waiting)
		zeros, waiting = 0, bitString{}
	}
	if last < c.se {
		for _, v := range block[last+1 : c.se+1] {
			c.held.put(abs(v), one(abs(v) > 1))
		}
		c.extendRun()
	}
}

func (c *jpegScan) codeSample(m *jpegMember, x, y int64, inFirstRow bool) {
	sample := func(x, y int64) int64 { return int64(c.rows.row(m.channel, y)[x]) >> c.al }
	var p int64
	switch {
	case inFirstRow && x == 0:
		p = 1 << (c.precision - c.al - 1)
	case inFirstRow:
		p = sample(x-1, y)
	case x == 0:
		p = sample(x, y-1)
	default:
		a, b, corner := sample(x-1, y), sample(x, y-1), sample(x-1, y-1)
		p = [8]int64{1: a, b, corner, a + b - corner, a + (b-corner)>>1, b + (a-corner)>>1, (a + b) >> 1}[c.ss]
	}
	c.difference(m.dc, sample(x, y)-p)
}
