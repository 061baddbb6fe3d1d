package tiff

// The two tables of a page.
const (
	offsetTable = iota
	sizeTable
)

// A segmentMap holds what the file so far tells of where a page's segments lie,
// to guess the values in its tables. Zero is unknown.
type segmentMap struct {
	*layout
	known [][2]int64
}

func (m *segmentMap) entries() [][2]int64 {
	if m.known == nil {
		m.known = make([][2]int64, m.count())
	}
	return m.known
}

func (m *segmentMap) place(index int, at span) { m.entries()[index] = [2]int64{at.offset, at.size} }

// run calls settle with the guess for each value of a table, and the value before.
func (m *segmentMap) run(table int, settle func(index int, guess, before int64) int64) {
	before := int64(0)
	for i := range m.entries() {
		before = settle(i, m.guess(table, i), before)
		m.known[i][table] = before
	}
}

func (m *segmentMap) guess(table, i int) int64 {
	known := m.known
	switch {
	case known[i][table] != 0:
		return known[i][table]
	case table == offsetTable && i == 0:
		return 0
	case table == offsetTable && known[i-1][sizeTable] != 0:
		return known[i-1][offsetTable] + known[i-1][sizeTable]
	case table == offsetTable:
		return known[i-1][offsetTable] + m.plainSize(i-1)
	case m.method != uncompressed && i+1 < len(known) && known[i][offsetTable] != 0 && known[i+1][offsetTable] != 0:
		return known[i+1][offsetTable] - known[i][offsetTable]
	default:
		return m.plainSize(i)
	}
}
