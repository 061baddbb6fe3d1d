package jpeg

import "github.com/mdlz/mdlz/internal/raster/cosine"

// maxScans bounds the scans that are decoded, each of which is a pass over the frame.
const maxScans = 256

const lastCoefficient = cosine.BlockSize - 1

// A scan is a scan header (B.2.3) with the tables and restart interval in force.
type scan struct {
	members []member
	// header is the segment after its length.
	header []byte
	// interval is the units in a restart interval, or zero.
	interval int
}

// A member is a component in a scan.
type member struct {
	component int
	dc, ac    *table
}

// A coding is what a scan holds of each block.
type coding int

const (
	wholeBlocks coding = iota
	firstDC
	refinedDC
	firstAC
	refinedAC
	differences // lossless
)

// A plan is a scan worked out for a frame. A unit is a minimum coded unit (A.2),
// and a line is a row of units.
type plan struct {
	coding      coding
	first, last int // coefficients; first is a lossless scan's predictor
	shift       uint
	precision   int
	slots       []slot
	// A row of cells has linesPerRow lines, lineStep samples apart.
	across, lines, linesPerRow, lineStep int
	// units and interval can reach 2^32 in a lossless frame.
	units, interval int64
}

// A slot is one block of every unit, or one sample.
type slot struct {
	member
	// columns says where the block is in a row, for each unit of a line.
	columns []int32
	offset  int
}

func (s *slot) block(row [][]uint16, x, lineOffset int) *block {
	return (*block)(row[s.component][int(s.columns[x])+s.offset+lineOffset:])
}

type block = [cosine.BlockSize]uint16

// parameters returns Ss, Se, Ah and Al.
func (s *scan) parameters() (first, last, high, low int) {
	p := s.header[len(s.header)-3:]
	return int(p[0]), int(p[1]), int(p[2] >> 4), int(p[2] & 15)
}

// tableSlots returns where a member's DC and AC tables are defined.
func (s *scan) tableSlots(member int) (dc, ac int) {
	selector := int(s.header[2+2*member])
	return selector >> 4 & 3, firstACSlot + selector&3
}

// coding returns what the scan holds, and whether its parameters make sense.
func (s *scan) coding(l *Layout) (c coding, ok bool) {
	first, last, high, low := s.parameters()
	switch {
	case l.Process == Sequential:
		return wholeBlocks, true
	case l.Process == Lossless:
		return differences, 1 <= first && first <= 7 && low < l.Precision && s.interval%l.Width == 0
	case first == 0:
		c, ok = firstDC, last == 0
	default:
		c, ok = firstAC, first <= last && last <= lastCoefficient && len(s.members) == 1
	}
	if high > 0 {
		c++
	}
	return c, ok && low <= 13
}

func (c coding) usesDC() bool { return c == wholeBlocks || c == firstDC || c == differences }
func (c coding) usesAC() bool { return c == wholeBlocks || c == firstAC || c == refinedAC }

// valid reports whether the scan can be coded.
func (s *scan) valid(l *Layout) bool {
	c, ok := s.coding(l)
	var seen [maxComponents]bool
	for _, m := range s.members {
		ok = ok && !seen[m.component] && (m.dc != nil || !c.usesDC()) && (m.ac != nil || !c.usesAC())
		seen[m.component] = true
	}
	return ok
}

func (s *scan) plan(l *Layout) plan {
	first, last, _, low := s.parameters()
	cells := l.Cells()
	p := plan{first: first, last: last, shift: uint(low), precision: l.Precision, across: cells.X, lines: cells.Y, linesPerRow: 1}
	if p.coding, _ = s.coding(l); p.coding == wholeBlocks {
		p.first, p.last, p.shift = 1, lastCoefficient, 0
	}
	switch {
	case p.coding == differences:
		for _, m := range s.members {
			p.slots = append(p.slots, slot{member: m})
		}
	case len(s.members) == 1:
		p.planAlone(l, s.members[0])
	default:
		p.planInterleaved(l, s.members)
	}
	p.units = int64(p.across) * int64(p.lines)
	if p.interval = int64(s.interval); p.interval == 0 {
		p.interval = p.units
	}
	return p
}

// planAlone visits the blocks that show, in raster order (A.2.2).
func (p *plan) planAlone(l *Layout, m member) {
	sampling, cell := l.Sampling[m.component], l.cell()
	p.across, p.lines = ceilDiv(l.Width*sampling.X, cell.X), ceilDiv(l.Height*sampling.Y, cell.Y)
	p.linesPerRow, p.lineStep = sampling.Y, sampling.X*cosine.BlockSize
	columns := make([]int32, p.across)
	for x := range columns {
		columns[x] = int32(x/sampling.X*l.span(m.component) + x%sampling.X*cosine.BlockSize)
	}
	p.slots = []slot{{member: m, columns: columns}}
}

// planInterleaved visits whole cells (A.2.3).
func (p *plan) planInterleaved(l *Layout, members []member) {
	for _, m := range members {
		columns, span := make([]int32, p.across), l.span(m.component)
		for x := range columns {
			columns[x] = int32(x * span)
		}
		for offset := 0; offset < span; offset += cosine.BlockSize {
			p.slots = append(p.slots, slot{m, columns, offset})
		}
	}
}

// unitBytes bounds the code of a unit: a coefficient or sample takes at most 32 bits.
func (p *plan) unitBytes() int { return len(p.slots)*4*cosine.BlockSize + 32 }

// A cursor is a place in a scan.
type cursor struct {
	unit int64
	// The restart interval holds the units from intervalStart up to intervalEnd.
	intervalStart, intervalEnd int64
	predictors                 [maxComponents]int16
}

func (c *cursor) beginInterval(p *plan) {
	*c = cursor{unit: c.unit, intervalStart: c.unit, intervalEnd: min(c.unit+p.interval, p.units)}
}

// restartMarker returns the marker that should follow the interval (E.1.4).
func (c *cursor) restartMarker(p *plan) [2]byte {
	return [2]byte{0xff, markerRST + byte(c.intervalStart/p.interval%8)}
}

// rowEnd returns the first unit after a row of cells.
func (p *plan) rowEnd(y int) int64 { return int64(min((y+1)*p.linesPerRow, p.lines)) * int64(p.across) }

// A span is consecutive units of one line and one restart interval.
type span struct {
	row        [][]uint16
	from, to   int // units of the line
	lineOffset int
}

// span returns the units from the cursor up to limit, or as many as make a span.
func (c *cursor) span(p *plan, row [][]uint16, limit int64) span {
	line, x := int(c.unit/int64(p.across)), int(c.unit%int64(p.across))
	count := min(min(limit, c.intervalEnd)-c.unit, int64(p.across-x))
	return span{row, x, x + int(count), line % p.linesPerRow * p.lineStep}
}
