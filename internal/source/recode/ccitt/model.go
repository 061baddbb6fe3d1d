package ccitt

import "math"

// A Model guesses the bits of streams, and keeps the habits of their encoder from
// one stream to the next. The zero value expects Group 4 as T.6 defines it.
type Model struct {
	lead    leadStyle
	avoided modeSet
	// ending follows the last row. Nil stands for two ends of line.
	ending *bitString

	tables *[2]runTable
	linePair
	// rowStart is where the steps of the row before began, and sinceRuns counts the
	// rows from the latest that was coded as runs. Both are negative if there is none.
	rowStart  int64
	sinceRuns int
}

// A leadStyle says what precedes each row, and which rows are coded as runs.
type leadStyle struct {
	endOfLine, tag bool
	// alignment is 0 for none, or the bytes whose boundary the tag or row starts on.
	alignment int
	// period is T.4's K: how often a row is coded as runs. Zero is never.
	period int
	// least is the fewest bits from one row's start to the next's (T.4, 4.1.3).
	least int
}

// Bounds on what a correction holds.
const (
	maxAlignment = 2
	maxPeriod    = math.MaxInt32
	maxLeast     = 1<<16 - 1
	maxEnding    = 255
	maxLiteral   = 8 * MaxStream
)

// A modeSet has the modes that an encoder does without. The values are stored.
type modeSet int

const (
	noPass modeSet = 1 << iota
	noVertical
	// literalStep stands in a correction where a modeSet would.
	literalStep
)

func (m *Model) beginStream(width int) {
	m.tables, m.rowStart, m.sinceRuns = runTables(), -1, -1
	m.begin(width)
	if m.ending == nil {
		m.ending = new(bitString)
		m.ending.put(endOfLine)
		m.ending.put(endOfLine)
	}
}

func (m *Model) twoDimensional(s leadStyle) bool {
	return s.period == 0 || 0 <= m.sinceRuns && m.sinceRuns < s.period
}

// putLead appends the lead of a row, given how many bits of the stream precede it.
func (m *Model) putLead(out *bitString, s leadStyle, at int64) {
	marks := int64(0)
	if s.endOfLine {
		marks = int64(endOfLine.length)
	}
	fill := int64(0)
	if m.rowStart >= 0 {
		fill = max(0, m.rowStart+int64(s.least)-at-marks-int64(bit(s.tag)))
	}
	if s.alignment > 0 {
		fill += -(at + fill + marks) & int64(8*s.alignment-1)
	}
	if out.putZeros(int(fill)); s.endOfLine {
		out.put(endOfLine)
	}
	if s.tag {
		out.put(code{uint16(bit(!m.twoDimensional(s))), 1})
	}
}

// beginRow notes that a row's steps start at a place, and reports whether they are modes.
func (m *Model) beginRow(at int64) (twoDimensional bool) {
	if twoDimensional = m.twoDimensional(m.lead); !twoDimensional {
		m.sinceRuns = 1
	} else if m.sinceRuns > 0 {
		m.sinceRuns++
	}
	m.rowStart = at
	return twoDimensional
}

// putStep appends the next run, or the mode that T.4's figure 7 chooses, and moves the pen.
func (m *Model) putStep(out *bitString, p pen, twoDimensional bool, avoided modeSet) pen {
	a1, a2 := m.row.after(p)
	if !twoDimensional {
		m.tables[p.color].put(out, a1-p.x())
		return pen{a1, p.color ^ 1}
	}
	switch b1, b2 := m.above.after(p); {
	case b2 < a1 && avoided&noPass == 0:
		out.put(passMode)
		return pen{b2, p.color}
	case max(a1-b1, b1-a1) <= verticalReach && avoided&noVertical == 0:
		out.put(verticalModes[verticalReach+a1-b1])
		return pen{a1, p.color ^ 1}
	}
	out.put(horizontalMode)
	m.tables[p.color].put(out, a1-p.x())
	m.tables[p.color^1].put(out, a2-a1)
	return pen{a2, p.color}
}

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}
