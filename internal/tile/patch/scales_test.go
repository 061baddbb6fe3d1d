package patch

import (
	"math"
	"testing"

	"github.com/mdlz/mdlz/arith"
)

// The values are those listed in spec/patch.md.
func TestFrequenciesAreTheSpecifiedOnes(t *testing.T) {
	for _, c := range []struct {
		table     *cachedTable
		zero, one float64
	}{
		{&moe[16], 11806222, 3897167},
		{&moeg[32], 1452262, 1240935},
		{&local[22], 1666390, 1599009},
		{&local[79], 460, 90},
	} {
		for v, want := range []float64{c.zero, c.one} {
			e := arith.NewEncoder()
			c.table.frequencies().Encode(e, v)
			if got := math.Round(arith.MaxTotal * math.Exp2(-e.Bits())); got != want {
				t.Errorf("%#v gives %d a frequency of %.0f, want %.0f", c.table.Distribution, v, got, want)
			}
		}
	}
}

func TestRungOfInvertsLadder(t *testing.T) {
	for rung := range rungs {
		if at, below := rungOf(uint32(ladder(rung))), rungOf(uint32(ladder(rung)-1)); at != rung || below != max(0, rung-1) {
			t.Errorf("rung %d: its value gives %d, and one less gives %d", rung, at, below)
		}
	}
	if got := rungOf(math.MaxUint32); got != rungs-1 {
		t.Errorf("the largest value gives rung %d", got)
	}
}
