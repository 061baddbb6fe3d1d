package jpeg

import "slices"

// readScan reads a scan header (B.2.3). A scan that cannot be decoded stays bytes.
func (p *parser) readScan(segment Segment) {
	b := segment.Body
	if len(b) < 6 || b[0] > maxComponents || len(b) != 4+2*int(b[0]) {
		return
	}
	s := &scan{header: slices.Clone(b), interval: p.interval}
	// Some writers give several components one identifier.
	var taken [maxComponents]bool
	for i := range int(b[0]) {
		c := 0
		for c < len(p.ids) && (p.ids[c] != b[1+2*i] || taken[c]) {
			c++
		}
		if c == len(p.ids) {
			return
		}
		dc, ac := s.tableSlots(i)
		s.members, taken[c] = append(s.members, member{c, p.huffman[dc], p.huffman[ac]}), true
	}
	if !s.valid(&p.Layout) || !p.advance(s) {
		return
	}
	coding, _ := s.coding(&p.Layout)
	for i, m := range s.members {
		dc, ac := s.tableSlots(i)
		if coding.usesDC() {
			p.markTable(dc, segment.Offset)
		}
		if coding.usesAC() {
			p.markTable(ac, segment.Offset)
		}
		if p.latched[m.component] == nil {
			p.latched[m.component] = p.steps[p.stepSlots[m.component]]
		}
	}
	p.marks = append(p.marks, mark{start: segment.Offset, end: segment.end(), scan: s})
	p.scans, p.inScan = p.scans+1, true
}

// markTable makes the recipe define a table that the stream does not hold.
func (p *parser) markTable(slot int, offset int64) {
	if p.marked[slot] != p.huffman[slot] {
		p.marked[slot] = p.huffman[slot]
		p.marks = append(p.marks, mark{start: offset, end: offset, table: p.huffman[slot], slot: slot})
	}
}

func (p *parser) endScan(offset int64) {
	if p.inScan {
		m := &p.marks[len(p.marks)-1]
		p.Coded += offset - m.end
		m.end, p.inScan = offset, false
	}
}

// advance takes the scan if it gives the next bits of its coefficients (G.1.1.1).
// One that repeats or skips any could not be told from the final values.
func (p *parser) advance(s *scan) bool {
	first, last, high, low := s.parameters()
	if p.Process != Progressive {
		first, last, high, low = 0, 0, 0, 0
	}
	if high > 0 && low != high-1 {
		return false
	}
	next := p.coded
	for _, m := range s.members {
		for k := first; k <= last; k++ {
			if had := next[m.component][k]; high == 0 && had != 0 || high > 0 && had != high+1 {
				return false
			}
			next[m.component][k] = low + 1
		}
	}
	p.coded = next
	return true
}
