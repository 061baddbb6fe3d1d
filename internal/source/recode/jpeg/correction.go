package jpeg

import (
	"math"

	"github.com/mdlz/mdlz/internal/source/recipe"
)

// A correction says where a scan differs from what the encoder would write. It
// takes effect just before its unit is coded.
type correction struct {
	unit  int64
	kind  correctionKind
	value int
	text  []byte
}

// The values are stored.
type correctionKind int

const (
	endRun       correctionKind = iota // the run of empty bands ends early
	extraZRL                           // the unit's block number value has a needless ZRL
	setPadding                         // from now on bytes are filled up from value
	setMarker                          // text follows this interval, in place of RST
	skipInterval                       // the interval has no more units
	skipScan                           // the scan has no more units or markers
	correctionKinds
)

// Bounds on the corrections of one stream.
const (
	maxCorrections    = 1 << 20
	maxCorrectionText = 1 << 24
)

// A budget is what is left of those bounds.
type budget struct{ corrections, text int }

func fullBudget() *budget { return &budget{maxCorrections, maxCorrectionText} }

func writeCorrections(w recipe.Writer, list []correction) {
	w.Number(int64(len(list)))
	var unit int64
	for _, c := range list {
		w.Number((c.unit-unit)<<3 | int64(c.kind))
		switch unit = c.unit; c.kind {
		case extraZRL, setPadding:
			w.Number(int64(c.value))
		case setMarker:
			w.Text(c.text)
		}
	}
}

func readCorrections(r *recipe.Reader, p *plan, left *budget) (list []correction) {
	count := r.Int(left.corrections)
	left.corrections -= count
	var unit int64
	for len(list) < count && r.Err() == nil {
		n := r.Number(math.MaxInt64)
		unit += n >> 3
		c := correction{unit: unit, kind: correctionKind(n & 7)}
		switch {
		case unit >= p.units || c.kind >= correctionKinds:
			_ = r.Reject("has a JPEG correction out of range")
		case c.kind == extraZRL:
			c.value = r.Int(len(p.slots) - 1)
		case c.kind == setPadding:
			c.value = r.Int(0x7f)
		case c.kind == setMarker:
			c.text = r.Text(left.text)
			left.text -= len(c.text)
		}
		list = append(list, c)
	}
	return list
}
