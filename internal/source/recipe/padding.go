package recipe

import "bytes"

// Padding is what follows the samples in a stored row: the spare low bits of
// their last byte, then whole bytes. Each row's is guessed to repeat the last.
type Padding struct {
	start        int  // of the first byte that has padding
	mask         byte // of the padding in that byte
	last, actual []byte
}

// NewPadding describes rows of size bytes that start with sampleBits of samples.
func NewPadding(sampleBits int64, size int) *Padding {
	start := int(sampleBits / 8)
	both := make([]byte, 2*(size-start))
	return &Padding{start, 0xff >> (sampleBits % 8), both[:size-start], both[size-start:]}
}

// Save records the padding of a row.
func (p *Padding) Save(g *GuessWriter, row []byte) {
	if copy(p.actual, row[p.start:]) == 0 {
		return
	}
	p.actual[0] &= p.mask
	if bytes.Equal(p.actual, p.last) {
		g.Hit()
		return
	}
	g.Miss()
	g.Raw(p.actual)
	copy(p.last, p.actual)
}

// Restore puts the padding into a row that has its samples.
func (p *Padding) Restore(g *GuessReader, row []byte) {
	if len(p.last) == 0 {
		return
	}
	if !g.Hit() {
		g.Raw(p.last)
	}
	row[p.start] = row[p.start]&^p.mask | p.last[0]&p.mask
	copy(row[p.start+1:], p.last[1:])
}
