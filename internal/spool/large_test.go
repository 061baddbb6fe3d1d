package spool

import (
	"slices"
	"testing"
)

func TestLargeGivesZeros(t *testing.T) {
	for _, n := range []int{0, 1, hugePage} {
		if got := Large[uint16](n); !slices.Equal(got, make([]uint16, n)) {
			t.Errorf("%d elements are not all zero", n)
		}
	}
}
