package reference

import "slices"

// The scans of jpeg-codes.md, down to their units.

// The codings.
const (
	jpegWhole = iota
	jpegFirstDC
	jpegRefinedDC
	jpegFirstAC
	jpegRefinedAC
	jpegDifferences
)

// The kinds of correction.
const (
	jpegEndRun = iota
	jpegExtra
	jpegPadding
	jpegMarker
	jpegSkipInterval
	jpegSkipScan
)

type jpegMember struct {
	component
	channel  int
	dc, ac   *jpegTable
	previous int64
}

// A jpegBlock is a place in a unit: a block of a member, by its number in a cell.
type jpegBlock struct {
	*jpegMember
	number int64
}

type jpegCorrection struct {
	unit, kind, number int64
	text               []byte
}

type jpegScan struct {
	*jpegStream
	header                  []byte
	members                 []*jpegMember
	blocks                  []jpegBlock
	coding, ss, se, al      int64
	across, total, interval int64
	corrections             []jpegCorrection

	bits, held   bitString
	run, padding int64
	marker       *jpegCorrection
}

func (s *jpegStream) readScan() *jpegScan {
	n := s.r.numberIn(1, size(s.components), "a scan's members")
	c := &jpegScan{jpegStream: s, header: s.r.bytes(2*n + 3), padding: 127}
	for i := range n {
		channel, selector := int(s.r.numberIn(0, size(s.components)-1, "a member's component")), c.header[2*i+1]
		must(!slices.ContainsFunc(c.members, func(m *jpegMember) bool { return m.channel == channel }), "different members")
		c.members = append(c.members, &jpegMember{component: s.components[channel], channel: channel, dc: s.slots[selector>>4&3], ac: s.slots[4+selector&3]})
	}
	c.interval = s.r.numberIn(0, 65535, "interval")
	c.chooseCoding(c.header[2*n:])
	c.layOutUnits()
	c.readCorrections()
	return c
}

func (c *jpegScan) chooseCoding(b []byte) {
	c.ss, c.se, c.al = int64(b[0]), int64(b[1]), int64(b[2]&15)
	refined := one(b[2]>>4 > 0)
	switch {
	case c.process == jpegSequential:
		c.coding, c.ss, c.se, c.al = jpegWhole, 1, 63, 0
	case c.process == jpegLossless:
		c.coding = jpegDifferences
		must(1 <= c.ss && c.ss <= 7 && c.al < c.precision && c.interval%c.width == 0, "a sound lossless scan")
	case c.ss == 0:
		c.coding = jpegFirstDC + refined
		must(c.se == 0 && c.al <= 13, "a sound DC scan")
	default:
		c.coding = jpegFirstAC + refined
		must(c.ss <= c.se && c.se <= 63 && len(c.members) == 1 && c.al <= 13, "a sound AC scan")
	}
	usesDC := c.coding == jpegWhole || c.coding == jpegFirstDC || c.coding == jpegDifferences
	usesAC := c.coding == jpegWhole || c.coding == jpegFirstAC || c.coding == jpegRefinedAC
	for _, m := range c.members {
		must((m.dc != nil || !usesDC) && (m.ac != nil || !usesAC), "the tables that a scan uses")
	}
}

func (c *jpegScan) layOutUnits() {
	c.across, c.total = c.rows.Width, c.rows.Width*c.rows.Height
	if m := c.members[0]; len(c.members) == 1 && c.process != jpegLossless {
		hMax, vMax := largestFactors(c.components)
		c.across = ceilDiv(c.width*m.h, 8*hMax)
		c.total = c.across * ceilDiv(c.height*m.v, 8*vMax)
		c.blocks = []jpegBlock{{m, 0}}
	} else {
		for _, m := range c.members {
			for number := range m.h * m.v {
				c.blocks = append(c.blocks, jpegBlock{m, number})
			}
		}
	}
	if c.interval == 0 {
		c.interval = c.total
	}
}

// coefficients returns C for a block of the unit at x, y.
func (c *jpegScan) coefficients(b jpegBlock, x, y int64) (inZigzag [64]int64) {
	if len(c.members) == 1 {
		b.number, x, y = y%b.v*b.h+x%b.h, x/b.h, y/b.v
	}
	block := c.rows.row(b.channel, y)[64*(x*b.h*b.v+b.number):]
	for k, place := range zigzag {
		inZigzag[k] = int64(int16(block[place]))
	}
	return inZigzag
}

func (c *jpegScan) readCorrections() {
	var unit int64
	count := c.r.numberIn(0, c.correctionRoom, "the number of corrections")
	c.correctionRoom -= count
	for range count {
		number := c.r.number()
		unit = inRange(unit+number/8, 0, c.total-1, "a correction's unit")
		correction := jpegCorrection{unit: unit, kind: inRange(number%8, 0, jpegSkipScan, "a correction's kind")}
		switch correction.kind {
		case jpegExtra:
			correction.number = c.r.numberIn(0, size(c.blocks)-1, "a correction's block")
		case jpegPadding:
			correction.number = c.r.numberIn(0, 127, "padding")
		case jpegMarker:
			correction.text = c.r.textUpTo(c.textsRoom, "a marker")
			c.textsRoom -= size(correction.text)
		}
		c.corrections = append(c.corrections, correction)
	}
}

func (c *jpegScan) write() {
	n := byte(len(c.members))
	c.out.write(append([]byte{0xFF, 0xDA, 0, 6 + 2*n, n}, c.header...))
	for u := int64(0); u < c.total; {
		start := u
		u = c.codeInterval(start)
		c.endRun()
		c.bits.put(c.padding, c.bits.lacking())
		for _, b := range c.bits.bytes {
			c.out.write([]byte{b, 0}[:1+one(b == 0xFF)])
		}
		c.bits = bitString{}
		if c.marker != nil {
			c.out.write(c.marker.text)
		} else if u < c.total {
			c.out.write([]byte{0xFF, 0xD0 + byte(start/c.interval%8)})
		}
	}
}

// codeInterval returns the unit that the next interval starts with.
func (c *jpegScan) codeInterval(start int64) int64 {
	end, extra := min(start+c.interval, c.total), make([]int64, len(c.blocks))
	c.marker = nil
	for _, m := range c.members {
		m.previous = 0
	}
	for u := start; u < end; u++ {
		clear(extra)
		switch c.correct(u, extra) {
		case jpegSkipInterval:
			return end
		case jpegSkipScan:
			return c.total
		}
		for i, b := range c.blocks {
			if x, y := u%c.across, u/c.across; c.coding == jpegDifferences {
				c.codeSample(b.jpegMember, x, y, y == start/c.across)
			} else {
				c.codeBlock(b.jpegMember, c.coefficients(b, x, y), extra[i])
			}
		}
	}
	return end
}

// correct applies the corrections of a unit, and returns the kind of any that skips it.
func (c *jpegScan) correct(u int64, extra []int64) int64 {
	for ; len(c.corrections) > 0 && c.corrections[0].unit <= u; c.corrections = c.corrections[1:] {
		switch correction := &c.corrections[0]; {
		case correction.unit < u:
		case correction.kind == jpegEndRun:
			c.endRun()
		case correction.kind == jpegExtra:
			extra[correction.number] = min(extra[correction.number]+1, 3)
		case correction.kind == jpegPadding:
			c.padding = correction.number
		case correction.kind == jpegMarker:
			c.marker = correction
		default:
			return correction.kind
		}
	}
	return 0
}
