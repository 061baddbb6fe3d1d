package jpeg

// A linePredictor predicts the samples of a lossless scan (H.1.2.1). It holds two
// lines, with the scan's components interleaved and after the point transform.
type linePredictor struct {
	line, above []uint16
	// selection is the predictor for the line, and stride the samples in a unit.
	selection, stride int
}

// begin prepares for a span. A restart interval starts at the start of a line.
func (l *linePredictor) begin(p *plan, c *cursor, s span) {
	if l.line == nil {
		l.stride = len(p.slots)
		l.line, l.above = make([]uint16, p.across*l.stride), make([]uint16, p.across*l.stride)
	}
	if s.from > 0 {
		return
	}
	l.line, l.above, l.selection = l.above, l.line, p.first
	if c.unit == c.intervalStart {
		l.selection = 1
		for i := range l.stride {
			l.above[i] = 1 << (uint(p.precision) - p.shift - 1)
		}
	}
}

func (l *linePredictor) predict(i int) uint16 {
	if i < l.stride {
		return l.above[i]
	}
	if l.selection == 1 {
		return l.line[i-l.stride]
	}
	return l.predictFromAbove(i)
}

// predictFromAbove is table H.1.
func (l *linePredictor) predictFromAbove(i int) uint16 {
	a, b, c := int(l.line[i-l.stride]), int(l.above[i]), int(l.above[i-l.stride])
	switch l.selection {
	case 2:
		return uint16(b)
	case 3:
		return uint16(c)
	case 4:
		return uint16(a + b - c)
	case 5:
		return uint16(a + (b-c)>>1)
	case 6:
		return uint16(b + (a-c)>>1)
	}
	return uint16((a + b) >> 1)
}

// decodeSamples decodes a span, and reports whether all its units were sound.
func (d *scanDecoder) decodeSamples(s span) bool {
	l, in := &d.predictor, &d.in
	l.begin(&d.plan, &d.cursor, s)
	largest := uint16(1<<(uint(d.precision)-d.shift) - 1)
	for x, i := s.from, s.from*l.stride; x < s.to; x++ {
		if d.safeUnit, in.safe = d.unit, in.at; in.at >= in.refillAt {
			in.refill()
		}
		for slot := range d.slots {
			c := d.slots[slot].component
			difference, n := d.dc[c].difference(peek(in.codes, in.at))
			v := l.predict(i) + uint16(difference)
			if in.at += n; n == 0 || v > largest || in.overrun() {
				return false
			}
			l.line[i], s.row[c][x] = v, v<<(d.shift&15)
			i++
		}
		d.unit++
	}
	return true
}

func (e *scanEncoder) encodeSamples(s span) {
	l := &e.predictor
	l.begin(&e.plan, &e.cursor, s)
	e.out.grow(4 * l.stride * (s.to - s.from))
	for x, i := s.from, s.from*l.stride; x < s.to; x++ {
		for slot := range e.slots {
			c := e.slots[slot].component
			l.line[i] = s.row[c][x] >> (e.shift & 15)
			e.out.putDifference(e.dc[c], int16(l.line[i]-l.predict(i)))
			i++
		}
	}
}
