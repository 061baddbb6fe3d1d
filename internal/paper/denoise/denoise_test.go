package denoise

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/paper/patches"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
)

func photo(t testing.TB, name string, width, height int) source.Page {
	return clone(patches.PageOf(corpus.ReadPNG(t, corpus.TestImage(t, name)).Crop(140, 90, width, height)))
}

func run(t testing.TB, noisy source.Page, o Options) Result {
	t.Helper()
	result, err := Image(t.Context(), noisy, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func psnr(t testing.TB, a, b source.Page) float64 {
	t.Helper()
	decibels, err := PSNR(a, b)
	if err != nil {
		t.Fatal(err)
	}
	return decibels
}

func TestDefaultPassesKSVDOnPeppers(t *testing.T) {
	clean := patches.PageOf(corpus.ReadPNG(t, corpus.Path(t, "classic/peppers.png")))
	result := run(t, AddNoise(clean, 20, 1), Options{Sigma: 20, Pool: parallel.NewPool(0)})
	if got := psnr(t, result.Page, clean); got < 30.8 {
		t.Errorf("PSNR is %.2f dB, want at least 30.8", got)
	}
}

func TestEachMethodRemovesNoise(t *testing.T) {
	clean := photo(t, "camera.png", 56, 56)
	noisy := AddNoise(clean, 15, 1)
	iid := psnr(t, run(t, noisy, Options{Sigma: 15, Plain: true, IID: true}).Page, clean)
	markov := psnr(t, run(t, noisy, Options{Sigma: 15, Plain: true}).Page, clean)
	full := psnr(t, run(t, noisy, Options{Sigma: 15}).Page, clean)
	if before := psnr(t, noisy, clean); min(iid, markov) < before+4 || iid == markov || full < markov+0.3 {
		t.Errorf("noisy %.2f dB, IID %.2f, Markov %.2f, default %.2f", before, iid, markov, full)
	}
}

func TestColourWithAlpha(t *testing.T) {
	clean := photo(t, "chelsea.png", 32, 32)
	clean.Samples.Planes = append(clean.Samples.Planes, slices.Clone(clean.Samples.Planes[0]))
	clean.Info.Channels, clean.Info.Alpha = 4, raster.StraightAlpha
	noisy := AddNoise(clean, 20, 1)
	kept := clone(noisy)
	result := run(t, noisy, Options{Sigma: 20})
	if gain := psnr(t, result.Page, clean) - psnr(t, noisy, clean); gain < 7 {
		t.Errorf("gained %.2f dB", gain)
	}
	if !slices.Equal(result.Page.Samples.Planes[3], noisy.Samples.Planes[3]) || !noisy.Samples.Equal(kept.Samples) {
		t.Error("alpha or the input changed")
	}
}

func TestOtherFormsOfOneImageDoAsWell(t *testing.T) {
	clean := photo(t, "camera.png", 32, 32)
	noisy := AddNoise(clean, 15, 1)
	want := psnr(t, run(t, noisy, Options{Sigma: 15}).Page, clean)

	deep, indexed, rgb := clone(noisy), clone(noisy), clone(noisy)
	deep.Info.Depth, deep.Samples.Depth = 16, 16
	indexed.Info.Color = raster.Indexed
	for i, v := range noisy.Samples.Planes[0] {
		deep.Samples.Planes[0][i], indexed.Samples.Planes[0][i] = 257*v, 255-v
	}
	for v := uint16(0xffff); len(indexed.Info.Palette) < 256; v -= 257 {
		indexed.Info.Palette = append(indexed.Info.Palette, [4]uint16{v, v, v, 0xffff})
	}
	rgb.Samples.Planes = slices.Repeat(rgb.Samples.Planes, 3)
	fromRGB := run(t, patches.PageOf(rgb.Samples), Options{Sigma: 15}).Page.Samples.Select(0, 1)
	for name, page := range map[string]source.Page{
		"16-bit":      run(t, deep, Options{Sigma: 15 * 257}).Page,
		"palette":     run(t, indexed, Options{Sigma: 15}).Page,
		"grey as RGB": patches.PageOf(fromRGB),
	} {
		if got := psnr(t, page, clean); math.Abs(got-want) > 0.5 {
			t.Errorf("%s: %.2f dB, want %.2f", name, got, want)
		}
	}
}

func TestTilesDoNotDependOnThreads(t *testing.T) {
	clean := photo(t, "camera.png", tileSide+20, 12)
	noisy := AddNoise(clean, 20, 1)
	var reports [][2]int
	one := run(t, noisy, Options{})
	many := run(t, noisy, Options{Pool: parallel.NewPool(4), Progress: func(done, total int) { reports = append(reports, [2]int{done, total}) }})
	if !one.Page.Samples.Equal(many.Page.Samples) {
		t.Error("the result depends on the number of threads")
	}
	if gain := psnr(t, one.Page, clean) - psnr(t, noisy, clean); gain < 4 {
		t.Errorf("gained %.2f dB", gain)
	}
	if want := [][2]int{{1, 3}, {2, 3}, {3, 3}}; !slices.Equal(reports, want) {
		t.Errorf("progress was %v, want %v", reports, want)
	}
}

func TestFlatImagesOfAnySizeStayFlat(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {1, 30}, {30, 2}, {7, 7}, {8, 8}, {9, 13}} {
		flat := patches.PageOf(raster.NewBlock(size[0], size[1], 1, 8))
		for i := range flat.Samples.Planes[0] {
			flat.Samples.Planes[0][i] = 200
		}
		for _, sigma := range []float64{0, 10, 1e300} {
			if !run(t, flat, Options{Sigma: sigma}).Page.Samples.Equal(flat.Samples) {
				t.Errorf("%v changed at sigma %v", size, sigma)
			}
		}
	}
}

func TestSlightNoiseChangesLittle(t *testing.T) {
	harsh := AddNoise(patches.PageOf(raster.NewBlock(14, 14, 1, 16)), 30000, 1)
	for _, o := range []Options{{Sigma: 0.2}, {Sigma: 0.2, Plain: true}, {Sigma: 3}} {
		for i, v := range run(t, harsh, o).Page.Samples.Planes[0] {
			if was := harsh.Samples.Planes[0][i]; math.Abs(float64(v)-float64(was)) > 4*o.Sigma {
				t.Fatalf("%+v: sample %d went from %d to %d", o, i, was, v)
			}
		}
	}
}

func TestEstimateSigma(t *testing.T) {
	// The cat's fur would pass for slight noise.
	for name, sigmas := range map[string][]float64{"camera.png": {5, 10, 20}, "chelsea.png": {10, 20}} {
		for _, sigma := range sigmas {
			if got := EstimateSigma(AddNoise(photo(t, name, 200, 200), sigma, 1)); math.Abs(got/sigma-1) > 0.1 {
				t.Errorf("%s: estimated %.2f, want %v", name, got, sigma)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	page := photo(t, "camera.png", 16, 16)
	for _, sigma := range []float64{-1, math.NaN(), math.Inf(1)} {
		if _, err := Image(t.Context(), page, Options{Sigma: sigma}); err == nil {
			t.Errorf("sigma %v was accepted", sigma)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := Image(ctx, page, Options{Sigma: 5, Progress: func(int, int) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gave %v", err)
	}
	for _, other := range []source.Page{photo(t, "camera.png", 16, 17), photo(t, "chelsea.png", 16, 16)} {
		if _, err := PSNR(page, other); err == nil {
			t.Errorf("PSNR accepted a reference of %+v", other.Info)
		}
	}
}

func TestPSNR(t *testing.T) {
	a, b := patches.PageOf(raster.NewBlock(2, 2, 1, 8)), patches.PageOf(raster.NewBlock(2, 2, 1, 16))
	if got := psnr(t, a, b); !math.IsInf(got, 1) {
		t.Errorf("equal images give %v", got)
	}
	a.Samples.Planes[0][0] = 51 // a root mean square of a tenth of the peak
	if got := psnr(t, a, b); math.Abs(got-20) > 1e-9 {
		t.Errorf("got %v dB, want 20", got)
	}
}

func BenchmarkImage512(b *testing.B) {
	noisy := AddNoise(patches.PageOf(corpus.ReadPNG(b, corpus.TestImage(b, "camera.png"))), 20, 1)
	for b.Loop() {
		run(b, noisy, Options{Sigma: 20, Pool: parallel.NewPool(0)})
	}
}
