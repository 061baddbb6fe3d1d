package wide

import (
	"slices"

	"github.com/mdlz/mdlz/internal/entropy"
)

const maxSpecials = 15

// A mapping turns one channel's numbers into coarse samples and remainders.
//
// Coarse sample 0 is an escape, whose remainder is the whole key. The specials
// follow, such as NaN and the mark of a gap, and then the rungs from lowest up.
type mapping struct {
	// table, if not nil, puts ranks in place of the keys.
	table    *table
	specials []int64
	ladder   ladder
	lowest   int64
	// zeros counts the low bits that are zero in every magnitude on a rung.
	zeros int
	mode  mode
}

func (m *mapping) code(s *stream, f form) {
	if s.Bits(entropy.ToBit(m.table != nil), 1) == 1 {
		if s.Reading() {
			m.table = new(table)
		}
		m.table.code(s, f)
		f = rankForm
	}
	if count := s.field(len(m.specials), maxSpecials, "the number of specials"); s.Reading() {
		m.specials = make([]int64, count)
	}
	for i, key := range m.specials {
		m.specials[i] = f.wrap(int64(s.long(uint64(key), f.bits)))
	}
	m.ladder.form = f
	knee, keep := m.ladder.limits()
	m.ladder.knee, m.ladder.keep = s.field(m.ladder.knee, knee, "a knee"), s.field(m.ladder.keep, keep, "a ladder's precision")
	m.lowest = unzigzag(s.long(zigzag(m.lowest), s.field(bitLength(zigzag(m.lowest)), 56, "the lowest rung")))
	m.zeros, m.mode = s.field(m.zeros, 63, "a count of zeros"), mode(s.field(int(m.mode), int(lastMode), "a mode"))
}

// coarse returns the sample for a key, or for a rank if there is a table.
func (m *mapping) coarse(key int64, depth int) uint16 {
	if i := slices.Index(m.specials, key); i >= 0 {
		return uint16(1 + i)
	}
	first := int64(1 + len(m.specials))
	sample := m.ladder.rung(key) - m.lowest + first
	if sample < first || sample >= 1<<depth || !m.ladder.finite(key) || magnitude(key)&(1<<m.zeros-1) != 0 {
		return 0
	}
	return uint16(sample)
}
