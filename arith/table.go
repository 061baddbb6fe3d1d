package arith

import (
	"errors"
	"sort"
)

// A Table is a static distribution over the symbols 0 to n-1.
type Table struct {
	starts []uint32
}

// NewTable builds a table from one frequency a symbol. A symbol of frequency
// zero cannot be coded. The sum must be between 1 and MaxTotal.
func NewTable(freqs []uint32) (*Table, error) {
	starts := make([]uint32, len(freqs)+1)
	for i, f := range freqs {
		if f > MaxTotal-starts[i] {
			return nil, errors.New("arith: frequencies sum to more than MaxTotal")
		}
		starts[i+1] = starts[i] + f
	}
	if starts[len(freqs)] == 0 {
		return nil, errors.New("arith: frequencies sum to zero")
	}
	return &Table{starts}, nil
}

// Encode codes symbol.
func (t *Table) Encode(e *Encoder, symbol int) {
	e.Encode(t.starts[symbol], t.starts[symbol+1]-t.starts[symbol], t.total())
}

// Decode returns the next symbol.
func (t *Table) Decode(d *Decoder) int {
	target := d.Target(t.total())
	symbol := sort.Search(len(t.starts)-1, func(i int) bool { return t.starts[i+1] > target })
	d.Consume(t.starts[symbol], t.starts[symbol+1]-t.starts[symbol])
	return symbol
}

func (t *Table) total() uint32 { return t.starts[len(t.starts)-1] }
