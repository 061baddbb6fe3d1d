package patch

import (
	"math"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/model"
)

// A ledger fills in a trace as a decoder goes. Its ideal bits come from the
// floating-point formulas alone. A nil ledger may be closed.
type ledger struct {
	trace    *tile.Trace
	width    int
	position float64 // of the decoder, at the last charge
	unspread float64 // ideal bits not yet given to pixels
	accounts map[*law]*account
	// shadows holds each Markov model as it was before the support just decoded.
	shadows map[*model.Markov]*model.Markov
	atoms   int
}

// An account remembers a law's codelengths, which are slow to work out.
type account struct {
	bits      map[int]float64
	residuals int
}

func newLedger(trace *tile.Trace, width, atoms int) *ledger {
	if trace == nil {
		return nil
	}
	return &ledger{
		trace: trace, width: width, atoms: atoms,
		accounts: map[*law]*account{}, shadows: map[*model.Markov]*model.Markov{},
	}
}

// charge books what the decoder has read since the last charge.
func (l *ledger) charge(part tile.Component, ideal float64, d *arith.Decoder) {
	position := d.Bits()
	l.trace.Bits[part].Ideal += ideal
	l.trace.Bits[part].Actual += position - l.position
	l.position = position
	l.unspread += ideal
}

func (l *ledger) chargeValue(part tile.Component, v int, by *law, d *arith.Decoder) {
	a := l.accounts[by]
	if a == nil {
		a = &account{bits: map[int]float64{}}
		l.accounts[by] = a
	}
	bits, known := a.bits[v]
	if !known {
		bits = by.Bits(v)
		a.bits[v] = bits
	}
	l.charge(part, bits, d)
	if part == tile.Residual {
		a.residuals++
		if max(v, -v) <= tile.HistogramReach {
			l.trace.Observed[tile.HistogramReach+v]++
		}
	}
}

func (l *ledger) markovBits(support model.Support, m *model.Markov, n model.Neighbours) float64 {
	shadow := l.shadows[m]
	if shadow == nil {
		shadow = model.NewMarkov(l.atoms)
		l.shadows[m] = shadow
	}
	bits := shadow.Bits(support, n)
	shadow.Update(support, n)
	return bits
}

// spread shares the bits charged since the last spread among the pixels of a
// rectangle, leaving out those beyond the tile.
func (l *ledger) spread(x, y, width, height int) {
	width, height = min(width, l.width-x), min(height, len(l.trace.PixelBits)/l.width-y)
	share := float32(l.unspread / float64(width*height))
	for row := y; row < y+height; row++ {
		for i := range width {
			l.trace.PixelBits[row*l.width+x+i] += share
		}
	}
	l.unspread = 0
}

// close books the stream's ending, and the residuals that the laws expected.
func (l *ledger) close(payloadBytes int, residuals *family) {
	if l == nil {
		return
	}
	l.trace.Bits[tile.Residual].Actual += 8*float64(payloadBytes) - l.position
	for rung := range residuals {
		if a := l.accounts[&residuals[rung]]; a != nil {
			for i := range l.trace.Expected {
				l.trace.Expected[i] += float64(a.residuals) * math.Exp2(-residuals[rung].Bits(i-tile.HistogramReach))
			}
		}
	}
}
