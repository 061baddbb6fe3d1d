package reference

import (
	"slices"
	"testing"
)

func TestTablesHaveTheValuesThatTheirPagesGive(t *testing.T) {
	pick := func(list []int64, places ...int) (values []int64) {
		for _, i := range places {
			values = append(values, list[i])
		}
		return values
	}
	tail := func(at int64) int64 { return moeTail(at, 163840, 32768) }
	for name, c := range map[string][2][]int64{
		"tail":      {{tail(0), tail(65536), tail(6553600)}, {4294967295, 988051284, 72733}},
		"MOEG":      {pick(moegCurve(163840, 32768, 49152, 4096, 512), 1, 16, 256), {4096204264, 1613951402, 6121843}},
		"LG":        {pick(moegCurve(infiniteKappa, 32768, 49152, 4096, 512), 1, 16, 128), {4074225652, 1335263336, 1537}},
		"knots 0":   {pick(moegCurves()[0], 513, 528, 640), {139525307, 203021292, 260131898}},
		"knots 4":   {pick(moegCurves()[4], 513, 528, 640), {140572114, 220708859, 268349750}},
		"knots 7":   {pick(moegCurves()[7], 513, 528, 640), {140814806, 225003576, 268369920}},
		"bounds 0":  {quickBounds()[0][0][1:], {1}},
		"bounds 12": {quickBounds()[12][3][1:], {1760, 54, 21, 2}},
		"bounds 16": {quickBounds()[16][4][1:], {896, 81, 81, 9, 9, 2, 2, 1, 1}},
		"bounds 35": {slices.Concat(quickBounds()[35][1][1:4], quickBounds()[35][1][123:]), {4000, 3904, 3808, 27}},
	} {
		if !slices.Equal(c[0], c[1]) {
			t.Errorf("%s: got %v, want %v", name, c[0], c[1])
		}
	}
}
