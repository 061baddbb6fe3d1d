package tiff

// The two tables of a page.
const (
	offsetTable = iota
	sizeTable
)

// A ledger holds what the file so far tells of a page's segments, to guess the
// values in its tables. Zero is unknown.
type ledger struct {
	*layout
	known [][2]int64
}

func (l *ledger) entries() [][2]int64 {
	if l.known == nil {
		l.known = make([][2]int64, l.count())
	}
	return l.known
}

func (l *ledger) place(index int, at span) { l.entries()[index] = [2]int64{at.offset, at.size} }

// run calls settle with the guess for each value of a table, and the value before.
func (l *ledger) run(table int, settle func(index int, guess, before int64) int64) {
	before := int64(0)
	for i := range l.entries() {
		before = settle(i, l.guess(table, i), before)
		l.known[i][table] = before
	}
}

func (l *ledger) guess(table, i int) int64 {
	known := l.known
	switch {
	case known[i][table] != 0:
		return known[i][table]
	case table == offsetTable && i == 0:
		return 0
	case table == offsetTable && known[i-1][sizeTable] != 0:
		return known[i-1][offsetTable] + known[i-1][sizeTable]
	case table == offsetTable:
		return known[i-1][offsetTable] + l.plainSize(i-1)
	case l.method != uncompressed && i+1 < len(known) && known[i][offsetTable] != 0 && known[i+1][offsetTable] != 0:
		return known[i+1][offsetTable] - known[i][offsetTable]
	default:
		return l.plainSize(i)
	}
}
