package ccitt

import "math/bits"

// A pen is where the coding of a row stands: T.4's a0, and the colour of the run
// that starts there.
type pen struct{ a0, color int }

// rowStart is just before the first pixel (T.4, 4.2.1.3.4).
var rowStart = pen{-1, white}

func (p pen) x() int { return max(p.a0, 0) }

// A line is a row as its changing elements (T.4, 4.2.1.3.1), in order. Those at
// even places start black runs.
type line struct {
	width   int
	changes []int32
	cursor  int // near the latest answer of after
}

func (l *line) reset(width int) { *l = line{width: width, changes: l.changes[:0]} }

// after returns the first change beyond the pen that ends a run of its colour,
// and the one after: a1 and a2 in the coding line, b1 and b2 in the reference line.
func (l *line) after(p pen) (first, second int) {
	i := l.cursor
	for i > 0 && int(l.changes[i-1]) > p.a0 {
		i--
	}
	for i < len(l.changes) && int(l.changes[i]) <= p.a0 {
		i++
	}
	l.cursor = i
	i += (i ^ p.color) & 1
	return l.change(i), l.change(i + 1)
}

func (l *line) change(i int) int {
	if i < len(l.changes) {
		return int(l.changes[i])
	}
	return l.width
}

// add changes the colour from x on. No change may lie beyond x yet. A run of no
// pixels leaves two changes at one place: the encoders that write such runs refer
// to them in the next row, and libtiff follows.
func (l *line) add(x int) {
	if x < l.width {
		l.changes = append(l.changes, int32(x))
	}
}

// take adds the changes of another line to an empty one, as far as pixels show them.
func (l *line) take(other *line) {
	for _, x := range other.changes {
		if last := len(l.changes) - 1; last >= 0 && l.changes[last] == x {
			l.changes = l.changes[:last]
		} else {
			l.changes = append(l.changes, x)
		}
	}
}

// scan adds the changes of a packed row to an empty line.
func (l *line) scan(row []byte) {
	before := byte(white)
	for i, b := range row {
		for differs := b ^ (b>>1 | before<<7); differs != 0; {
			n := bits.LeadingZeros8(differs)
			l.add(8*i + n)
			differs &^= 0x80 >> n
		}
		before = b & 1
	}
}

// paint packs the line into a row, whose spare bits are zero.
func (l *line) paint(row []byte) {
	clear(row)
	for i := 0; i < len(l.changes); i += 2 {
		for x, end := l.change(i), l.change(i+1); x < end; x = x&^7 + 8 {
			row[x>>3] |= 0xff >> (x & 7) &^ (0xff >> min(end-x&^7, 8))
		}
	}
}

// A linePair is the coding line and the reference line above it.
type linePair struct{ row, above line }

// begin starts a stream, whose first reference line is white (T.6, 2.2.1).
func (p *linePair) begin(width int) { p.row.reset(width) }

// advance makes the coding line the reference, and starts an empty one.
func (p *linePair) advance() {
	p.row, p.above = p.above, p.row
	p.row.reset(p.above.width)
	p.above.cursor = 0
}
