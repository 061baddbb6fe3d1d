package segment

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/paper/patches"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
)

func paint(width, height, channels, depth int, sample func(c, x, y int) float64) source.Page {
	b := raster.NewBlock(width, height, channels, depth)
	for c, plane := range b.Planes {
		for i := range plane {
			plane[i] = uint16(sample(c, i%width, i/width))
		}
	}
	return patches.PageOf(b)
}

// stripes paints noisy grey stripes that run down in class 0 and across in class 1.
func stripes(width, height, channels, depth int, class func(x int) int) source.Page {
	return paint(width, height, channels, depth, func(_, x, y int) float64 {
		noise := rand.New(rand.NewPCG(uint64(x+width), uint64(y))).NormFloat64()
		return (128 + 70*math.Sin(float64([]int{x, y}[class(x)])) + 5*noise) * float64(int(1)<<(depth-8))
	})
}

func stripeClasses() []source.Page {
	return []source.Page{stripes(32, 32, 1, 8, func(int) int { return 0 }), stripes(32, 32, 1, 8, func(int) int { return 1 })}
}

func truthOf(mosaic source.Page, class func(x int) int) source.Page {
	return paint(mosaic.Info.Width, mosaic.Info.Height, 1, 8, func(_, x, _ int) float64 { return float64(class(x)) })
}

func run(t *testing.T, mosaic source.Page, classes []source.Page, truth source.Page, o Options) (Result, float64) {
	t.Helper()
	result, err := Image(t.Context(), mosaic, classes, o)
	if err != nil {
		t.Fatal(err)
	}
	rate, err := ErrorRate(result.Labels, truth)
	if err != nil {
		t.Fatal(err)
	}
	return result, rate
}

func halves(x int) int { return x / 50 }

func TestDefaultReachesThePapersErrorOnTheMosaic(t *testing.T) {
	read := func(name string) source.Page {
		return patches.PageOf(corpus.ReadPNG(t, corpus.Path(t, "texture/"+name)))
	}
	var classes []source.Page
	for _, path := range corpus.Files(t, "texture") {
		if strings.HasPrefix(filepath.Base(path), "class") {
			classes = append(classes, read(filepath.Base(path)))
		}
	}
	if _, rate := run(t, read("mosaic.png"), classes, read("truth.png"), Options{Pool: parallel.NewPool(0)}); rate > 0.075 {
		t.Errorf("the error is %.1f%%, want at most 7.5%%", 100*rate)
	}
}

func TestEachMethodTellsStripesApart(t *testing.T) {
	mosaic := stripes(100, 20, 1, 8, halves)
	for _, o := range []Options{{}, {IID: true}, {Plain: true}, {Plain: true, IID: true}, {Without: Fitting}, {Without: Atoms}} {
		result, rate := run(t, mosaic, stripeClasses(), truthOf(mosaic, halves), o)
		if rate > 0.04 || (result.Atoms[0] == 0) != (o.Without == Atoms) {
			t.Errorf("%+v: error %.3f with %v atoms", o, rate, result.Atoms)
		}
	}
}

func TestDepthAndChannelsMayDiffer(t *testing.T) {
	mosaic := stripes(100, 20, 3, 16, halves)
	mosaic.Samples.Planes[0][0]++ // no longer grey
	if _, rate := run(t, mosaic, stripeClasses(), truthOf(mosaic, halves), Options{}); rate > 0.04 {
		t.Errorf("the error is %.3f", rate)
	}
}

func TestColourCounts(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	tinted := func(width int, class func(x int) int) source.Page {
		return paint(width, 24, 3, 8, func(c, x, _ int) float64 {
			return 100 + 20*random.Float64() + 60*float64((c-1)*(2*class(x)-1))
		})
	}
	mosaic, classes := tinted(100, halves), []source.Page{tinted(48, func(int) int { return 0 }), tinted(48, func(int) int { return 1 })}
	if _, rate := run(t, mosaic, classes, truthOf(mosaic, halves), Options{}); rate > 0.04 {
		t.Errorf("the error is %.3f", rate)
	}
}

func TestTilesDoNotDependOnThreads(t *testing.T) {
	bands := func(x int) int { return x / 150 % 2 }
	mosaic := stripes(tileSide+88, 10, 1, 8, bands)
	var last [2]int
	one, rate := run(t, mosaic, stripeClasses(), truthOf(mosaic, bands), Options{})
	many, _ := run(t, mosaic, stripeClasses(), truthOf(mosaic, bands), Options{Pool: parallel.NewPool(4), Progress: func(done, total int) { last = [2]int{done, total} }})
	if !one.Labels.Samples.Equal(many.Labels.Samples) {
		t.Error("the labels depend on the number of threads")
	}
	if rate > 0.02 || last != [2]int{6, 6} {
		t.Errorf("the error is %.3f, and progress ended at %v", rate, last)
	}
}

func TestTinyFlatImages(t *testing.T) {
	flat := func(width, height int, level float64) source.Page {
		return paint(width, height, 1, 8, func(_, _, _ int) float64 { return level })
	}
	for _, size := range [][2]int{{1, 1}, {2, 20}, {9, 8}} {
		classes := []source.Page{flat(1, 1, 0), flat(3, 9, 200)}
		if _, rate := run(t, flat(size[0], size[1], 200), classes, flat(size[0], size[1], 1), Options{}); rate != 0 {
			t.Errorf("%v: the error is %.3f", size, rate)
		}
	}
}

func TestMedianRemovesSpecks(t *testing.T) {
	labels := raster.Block{Width: 5, Height: 3, Stride: 5, Depth: 8, Planes: [][]uint16{{
		0, 0, 0, 2, 2,
		0, 4, 0, 2, 1,
		0, 0, 0, 2, 2,
	}}}
	want := []uint16{
		0, 0, 0, 2, 2,
		0, 0, 0, 2, 2,
		0, 0, 0, 2, 2,
	}
	if got := median(labels).Planes[0]; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestEveryClassHasItsOwnColour(t *testing.T) {
	seen := map[[4]uint16]bool{}
	for class := range MaxClasses {
		seen[classColor(class)] = true
	}
	if len(seen) != MaxClasses {
		t.Errorf("only %d colours", len(seen))
	}
}

func TestErrorRate(t *testing.T) {
	labels := paletted(raster.NewBlock(4, 1, 1, 8), 2)
	ramp := func(width, channels, divisor int) source.Page {
		return paint(width, 1, channels, 8, func(_, x, _ int) float64 { return float64(x / divisor) })
	}
	if rate, err := ErrorRate(labels, ramp(4, 1, 3)); rate != 0.25 || err != nil {
		t.Errorf("got %v and %v, want 0.25", rate, err)
	}
	for name, truth := range map[string]source.Page{"size": ramp(5, 1, 9), "colour": ramp(4, 3, 9), "range": ramp(4, 1, 1)} {
		if _, err := ErrorRate(labels, truth); err == nil {
			t.Errorf("a truth of the wrong %s was accepted", name)
		}
	}
}

func TestRefusals(t *testing.T) {
	classes := stripeClasses()
	for _, count := range []int{0, 1, MaxClasses + 1} {
		if _, err := Image(t.Context(), classes[0], slices.Repeat(classes[:1], count), Options{}); err == nil {
			t.Errorf("%d classes were accepted", count)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := Image(ctx, classes[0], classes, Options{Progress: func(int, int) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gave %v", err)
	}
}
