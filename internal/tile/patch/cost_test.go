package patch

import (
	"math"
	"sync"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/model"
)

// matchesIdeal is the check that the bits written are those the theory predicts.
func matchesIdeal(actual, ideal float64) bool { return math.Abs(actual/ideal-1) <= 0.002 }

func TestKodakSizesAndIdealBits(t *testing.T) {
	corpus.Slow(t)
	const containerBits = 8 * 100
	paths := corpus.Files(t, "kodak-grey")
	for name, ceiling := range map[string]float64{"paper": 5.6, "patch": 5.0} {
		var mu sync.Mutex
		var bits, pixels, worst float64
		t.Run(name, func(t *testing.T) {
			for _, path := range paths {
				t.Run("", func(t *testing.T) {
					t.Parallel()
					f := compress(t, models[name], corpus.ReadPNG(t, path), tile.Settings{})
					ideal := f.idealBits(t)
					if !matchesIdeal(f.bits(), ideal) {
						t.Errorf("%s: wrote %.0f bits, ideally %.0f", path, f.bits(), ideal)
					}
					mu.Lock()
					defer mu.Unlock()
					bits += f.bits() + containerBits
					pixels += float64(f.source.Width * f.source.Height)
					worst = max(worst, math.Abs(f.bits()/ideal-1))
				})
			}
		})
		t.Logf("%s: %.3f bpp, at most %.3f%% from ideal", name, bits/pixels, 100*worst)
		if bits/pixels > ceiling {
			t.Errorf("%s: %.3f bpp, want at most %.1f", name, bits/pixels, ceiling)
		}
	}
}

// A mismatch codes by another distribution than its formula describes.
type mismatch struct {
	model.Distribution
	coded model.Distribution
}

func (m mismatch) Table() *model.Table { return m.coded.Table() }

func TestMismatchedModelFailsTheCheck(t *testing.T) {
	src, settings := photo(t, "coins.png"), tile.Settings{Pool: parallel.NewPool(2)}
	for name, v := range map[string]variant{"paper": paper, "patch": adaptive} {
		right := compress(t, models[name], src, settings)
		if ideal := right.idealBits(t); !matchesIdeal(right.bits(), ideal) {
			t.Errorf("%s: wrote %.0f bits, ideally %.0f", name, right.bits(), ideal)
		}
		tooWide := new(family)
		for rung := range tooWide {
			tooWide[rung].Distribution = mismatch{v.residuals[rung].Distribution, v.residuals[min(rung+2, rungs-1)].Distribution}
		}
		v.residuals = tooWide
		wrong := compressWith(t, altered{variant: v}, right.dictionary, src, settings)
		if ideal := wrong.idealBits(t); matchesIdeal(wrong.bits(), ideal) {
			t.Errorf("%s: tables half an octave too wide pass, with %.0f bits against %.0f", name, wrong.bits(), ideal)
		}
	}
}

// altered opens dictionaries for any variant.
type altered struct {
	tile.Model
	variant variant
}

func (a altered) Open(dictionary []byte) (tile.Coder, error) { return a.variant.open(dictionary) }

func sum[T float32 | float64 | int](values []T) (total float64) {
	for _, v := range values {
		total += float64(v)
	}
	return total
}

func TestTraceAddsUp(t *testing.T) {
	src := photo(t, "chelsea.png")
	for name, m := range models {
		f, trace := compress(t, m, src, tile.Settings{Effort: tile.Fast}), tile.NewTrace(src.Width, src.Height)
		f.decode(t, trace)
		near := func(what string, got, want, tolerance float64) {
			if !(math.Abs(got/want-1) <= tolerance) {
				t.Errorf("%s: %s is %.1f, want %.1f", name, what, got, want)
			}
		}
		var all tile.Bits
		for part := tile.Means; part < tile.ComponentCount; part++ {
			near(part.String(), trace.Bits[part].Actual, trace.Bits[part].Ideal, 0.003)
			all.Actual += trace.Bits[part].Actual
			all.Ideal += trace.Bits[part].Ideal
		}
		samples := float64(src.Width * src.Height * src.Channels())
		near("the sum of actual bits", all.Actual, 8*float64(len(f.payload)), 1e-9)
		near("the sum of pixel bits", sum(trace.PixelBits), all.Ideal, 1e-5)
		near("the number of patches", sum(trace.AtomsPerPatch), 26*32*3, 0)
		near("the observed histogram", sum(trace.Observed[:]), samples, 0.01)
		near("the expected histogram", sum(trace.Expected[:]), samples, 0.01)
		near("the dictionary", f.open(t).Describe().IdealBits(), 8*float64(len(f.dictionary)), 0.005)
	}
}

func TestDescribeGivesThePapersCharge(t *testing.T) {
	const patches = 16 * 16
	d := compress(t, Paper{}, photo(t, "coins.png").Crop(0, 0, 128, 128), tile.Settings{}).open(t).Describe()
	if want := 64 * float64(len(d.Atoms)) * math.Log2(patches); want == 0 || d.PaperBits != want {
		t.Errorf("%d atoms are charged %v bits, want %v", len(d.Atoms), d.PaperBits, want)
	}
	for k, atom := range d.Atoms {
		var energy float32
		for _, v := range atom.Values {
			energy += v * v
		}
		if energy > 1.00001 {
			t.Errorf("stored atom %d has squared norm %v", k, energy)
		}
	}
}
