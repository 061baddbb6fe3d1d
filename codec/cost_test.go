package codec_test

import (
	"math"
	"testing"

	"github.com/mdlz/mdlz/codec"
)

func TestCostAccountsForEveryBit(t *testing.T) {
	for i, file := range smallFiles(t) {
		cost := sure(open(t, file, nil).Cost(t.Context(), 0))
		sum := float64(cost.ContainerBits)
		for _, c := range cost.Components {
			sum += c.ActualBits
		}
		if bits := int64(8 * len(file)); cost.FileBits != bits || cost.ActualBits+cost.ContainerBits != bits || math.Abs(sum-float64(bits)) > 1e-6 {
			t.Errorf("file %d of %d bits: %+v", i, bits, cost)
		}
	}
}

func TestDetailIsReducedAndKeepsTheMeans(t *testing.T) {
	m := photo(2050, 6)
	d := sure(open(t, encode(m, &codec.Options{Model: codec.Raw}), nil).Cost(t.Context(), 1)).Detail
	if d.Scale != 2 || d.Image.Rect.Dx() != 1025 || len(d.PixelBits) != 1025*3 {
		t.Fatalf("scale %d, size %v", d.Scale, d.Image.Rect)
	}
	for i, bits := range d.PixelBits {
		corner := m.Pix[m.PixOffset(i%1025*2, i/1025*2):]
		got := int(d.Image.RGBA64At(i%1025, i/1025).G)
		if mean := (257*(int(corner[0])+int(corner[1])+int(corner[2050])+int(corner[2051])) + 2) / 4; bits != 8 || got != mean {
			t.Fatalf("cell %d has %v bits and grey %d, want 8 and %d", i, bits, got, mean)
		}
	}
}
