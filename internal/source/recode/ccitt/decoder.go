package ccitt

import "math/bits"

// A Scheme is one of the ways in which TIFF arranges fax codes.
type Scheme int

// The schemes, from TIFF 6.0, sections 10 and 11.
const (
	ModifiedHuffman Scheme = iota // runs, each row from a new byte
	WordAligned                   // the same, from an even byte
	Group3                        // runs, each row after an end of line
	Group3Mixed                   // the same, with a tag bit that chooses runs or modes
	Group4                        // modes alone
)

// A Decoder reads the rows of a stream. Damage is no error: what it hides is white.
type Decoder struct {
	// Damaged counts the rows so far that were cut short, too long or undecodable.
	Damaged int

	in     bitReader
	scheme Scheme
	tables *[2]runTable
	linePair
	hasEndsOfLine, ended bool
}

// A codedRow says where a row's steps are in the stream, and what led to them.
type codedRow struct {
	start, end             int
	afterEndOfLine, tagged bool
	twoDimensional         bool
}

// Reset starts a stream of at most MaxStream bytes.
func (d *Decoder) Reset(stream []byte, scheme Scheme, width int) {
	*d = Decoder{in: bitReader{stream: stream}, scheme: scheme, tables: runTables(), linePair: d.linePair}
	d.begin(width)
}

// ReadRow fills row with the next row's pixels, 1 for black.
func (d *Decoder) ReadRow(row []byte) {
	d.decodeRow()
	d.row.paint(row)
}

func (d *Decoder) decodeRow() codedRow {
	d.advance()
	coded := d.readLead()
	coded.start = d.in.at
	sound := !d.ended
	for p := rowStart; sound && p.a0 < d.row.width; {
		trial := d.in
		s, ok := d.readStep(&trial, p, coded.twoDimensional)
		if !ok {
			sound = false
			d.abandon(p, d.in.at == coded.start)
			break
		}
		for _, x := range s.changes[:s.count] {
			d.row.add(x)
		}
		d.in, p, sound = trial, s.pen, s.a0 <= d.row.width
	}
	if coded.end = d.in.at; !sound {
		d.Damaged++
	}
	return coded
}

// abandon leaves the rest of a row white, and sees that the next one starts further on.
func (d *Decoder) abandon(p pen, stuck bool) {
	if p.color == black {
		d.row.add(p.x())
	}
	switch {
	case d.scheme == Group4 && d.in.peek(endOfLineZeros) == 0:
		d.ended = true // the end of the block (T.6, 2.4.1.1)
	case stuck && !d.hasEndsOfLine:
		d.ended = !d.in.skip(1)
	}
}

func (d *Decoder) readLead() (coded codedRow) {
	switch {
	case d.ended:
	case d.scheme == ModifiedHuffman:
		d.in.skip(-d.in.at & 7)
	case d.scheme == WordAligned:
		d.in.skip(-d.in.at & 15)
	case d.scheme == Group4:
		coded.twoDimensional = true
	default:
		// Some writers leave out the first end of line, or all of them.
		if d.hasEndsOfLine = d.hasEndsOfLine || d.in.peek(endOfLineZeros) == 0; d.hasEndsOfLine {
			coded.afterEndOfLine = d.seekEndOfLine()
			d.ended = !coded.afterEndOfLine
		}
		if d.scheme == Group3Mixed && !d.ended {
			tag := d.in.peek(1)
			coded.tagged, coded.twoDimensional = d.in.skip(1), tag == 0
		}
	}
	return coded
}

// endOfLineZeros is more zeros than any codes have in a row.
const endOfLineZeros = 11

// seekEndOfLine passes the next end of line, if there is one.
func (d *Decoder) seekEndOfLine() bool {
	for in, zeros := d.in, 0; in.left() > 0; {
		n := bits.LeadingZeros16(in.peek(16))
		if zeros += n; !in.skip(min(n+1, 16)) {
			break
		}
		if n < 16 && zeros >= endOfLineZeros {
			d.in = in
			return true
		} else if n < 16 {
			zeros = 0
		}
	}
	return false
}

// A step is what one run or mode does: it makes up to two changes, and moves the
// pen, which may end up past the row's end.
type step struct {
	changes [2]int
	count   int
	pen
}

// readStep reads one run (T.4, 4.1.1) or one mode (4.2.1.3.2).
func (d *Decoder) readStep(in *bitReader, p pen, twoDimensional bool) (s step, ok bool) {
	width, other := d.above.width, p.color^1
	if !twoDimensional {
		run, ok := d.tables[p.color].read(in, width)
		return step{[2]int{p.x() + run}, 1, pen{p.x() + run, other}}, ok
	}
	b1, b2 := d.above.after(p)
	// The modes that are nearest to b1 are the commonest.
	for _, offset := range [...]int{0, -1, 1, -2, 2, -3, 3} {
		if a1 := b1 + offset; in.take(verticalModes[verticalReach+offset]) {
			return step{[2]int{a1}, 1, pen{a1, other}}, a1 >= p.x()
		}
	}
	if in.take(passMode) {
		return step{pen: pen{b2, p.color}}, true
	}
	if !in.take(horizontalMode) {
		return s, false
	}
	first, firstOK := d.tables[p.color].read(in, width)
	second, secondOK := d.tables[other].read(in, width)
	a1 := p.x() + first
	return step{[2]int{a1, a1 + second}, 2, pen{a1 + second, p.color}}, firstOK && secondOK
}
