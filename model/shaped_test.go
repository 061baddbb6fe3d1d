package model

import (
	"math"
	"slices"
	"testing"
)

var kappas = []Fixed{One, 5 * One / 2, 13 * One, 256 * One, Exponential}

func TestShapesIncludeThePapers(t *testing.T) {
	for _, v := range []int{0, 1, 5, 30} {
		for _, pair := range [][2]Distribution{
			{ShapedMOE{3 * One, 2 * One}, MOE{6 * One}},
			{ShapedMOEG{3 * One, 2 * One, One}, MOEG{One, 6 * One}},
			{ShapedMOEG{Exponential, 2 * One, One}, LG{One, 2 * One}},
		} {
			checkBits(t, pair[0], v, math.Exp2(-pair[1].Bits(v)))
		}
	}
	if near, limit := (ShapedMOEG{256 * One, One, One}).Bits(2), (LG{One, One}).Bits(2); math.Abs(near-limit) > 0.01 {
		t.Errorf("a large shape gives %.4f bits, and LG %.4f", near, limit)
	}
}

func TestShapedMOEGIsAConvolution(t *testing.T) {
	for _, kappa := range []float64{1.25, 40} {
		density := func(u float64) float64 { return math.Pow(1+u/(2*kappa), -kappa-1) / 2 }
		for _, v := range []int{0, 3, 20} {
			checkBits(t, ShapedMOEG{FixedOf(kappa), 2 * One, One}, v, noisyBin(density, 1, v))
		}
	}
}

func TestIntegerTailsFollowTheFormula(t *testing.T) {
	for _, kappa := range kappas {
		for _, theta := range []Fixed{1, One / 16, One, 1 << 17 * One} {
			m, before := ShapedMOE{kappa, theta}, uint32(math.MaxUint32)
			for at := Fixed(0); at <= 1<<20*One; at += 1 + at/8 {
				got, want := m.IntegerTail(at), m.Tail(at.Float())
				if got > before || math.Abs(float64(got)/certain-want) > 2e-6 {
					t.Fatalf("%+v at %d: %d after %d, want %.0f", m, at, got, before, want*certain)
				}
				before = got
			}
		}
	}
}

func TestCurvesFollowTheFormula(t *testing.T) {
	for _, kappa := range kappas {
		m := ShapedMOEG{kappa, One / 2, 3 * One / 4}
		curve := m.Curve(One/16, 512)
		for i := 0; i < 480; i += 1 + i/8 {
			if got, want := float64(curve[i])/certain, m.Tail(float64(i)/16); math.Abs(got-want) > 1e-9+0.001*math.Sqrt(want) {
				t.Errorf("%+v at knot %d: %g, want %g", m, i, got, want)
			}
		}
		if slices.Reverse(curve); !slices.IsSorted(curve) || curve[512] != math.MaxUint32 {
			t.Errorf("%+v: the curve does not fall from 1", m)
		}
	}
}

// These are the values that spec/distributions.md gives for checking.
func TestSpecifiedValues(t *testing.T) {
	curve := func(kappa Fixed) []uint32 { return ShapedMOEG{kappa, One / 2, 3 * One / 4}.Curve(One/16, 512) }
	moe, moeg, lg := ShapedMOE{5 * One / 2, One / 2}, curve(5*One/2), curve(Exponential)
	got := []uint32{moe.IntegerTail(0), moe.IntegerTail(One), moe.IntegerTail(100 * One), moeg[1], moeg[16], moeg[256], lg[1], lg[16], lg[128]}
	want := []uint32{4294967295, 988051284, 72733, 4096204264, 1613951402, 6121843, 4074225652, 1335263336, 1537}
	if !slices.Equal(got, want) {
		t.Errorf("got %d, want %d", got, want)
	}
}
