package sparse

import (
	"math"
	"testing"
)

func TestRoughLog2(t *testing.T) {
	for x := 0.1; x < 1e6; x *= 1.003 {
		if got := roughLog2(float32(x)); math.Abs(float64(got)-math.Log2(x)) > 0.0002 {
			t.Fatalf("roughLog2(%v) = %v, want %v", x, got, math.Log2(x))
		}
	}
}
