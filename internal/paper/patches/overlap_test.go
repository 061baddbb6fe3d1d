package patches

import (
	"image"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/tile/sparse"
	"github.com/mdlz/mdlz/model"
)

func rgb(b raster.Block) Image {
	return NewImage(source.Page{Info: raster.Info{Color: raster.RGB}, Samples: b}, 0.7)
}

func TestStoreUndoesWindow(t *testing.T) {
	photo := corpus.ReadPNG(t, corpus.TestImage(t, "chelsea.png")).Crop(100, 100, 30, 20)
	src := rgb(photo)
	dst := src
	dst.samples = raster.NewBlock(30, 20, 3, 8)
	for _, tile := range src.Tiles(7) {
		area := tile.Inset(-3)
		dst.Store(tile, []Window{src.Window(0, area), src.Window(1, area), src.Window(2, area)}, 255)
	}
	if !dst.samples.Equal(photo) {
		t.Error("the samples changed")
	}
}

func TestWindowsMirrorTheImage(t *testing.T) {
	m := NewImage(source.Page{Samples: raster.Block{Width: 3, Height: 1, Stride: 3, Planes: [][]uint16{{1, 2, 3}}}}, 1)
	if got, want := m.Window(0, image.Rect(-2, 5, 8, 6)).Values, []float32{2, 1, 1, 2, 3, 3, 2, 1, 1, 2}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSamplesDoNotRepeat(t *testing.T) {
	m := NewImage(source.Page{Samples: raster.NewBlock(12, 11, 1, 8)}, 1)
	for count, want := range map[int]int{7: 7, 19: 19, 100: 5 * 4} {
		seen := map[image.Rectangle]bool{}
		for _, w := range m.SampleWindows(count, image.Pt(8, 8)) {
			seen[w.Bounds.Intersect(m.Bounds())] = true
		}
		if len(seen) != want {
			t.Errorf("asked for %d and got %d different windows, want %d", count, len(seen), want)
		}
	}
}

func TestCodeAgreesWithTheCodecsGrid(t *testing.T) {
	m := NewImage(source.Page{Samples: corpus.ReadPNG(t, corpus.TestImage(t, "brick.png")).Crop(0, 0, 40, 20)}, 1)
	learned, err := Learn(t.Context(), m, Training{Costs: sparse.PaperCosts(8*model.One, model.RoundingNoise), Patches: 400, MaxAtoms: 32, Rounds: 2})
	if err != nil {
		t.Fatal(err)
	}
	w, corners := m.Window(0, m.Bounds()), Corners(m.Bounds())
	grid := sparse.Grid{Columns: corners.Dx(), Rows: corners.Dy(), Load: func(j int, dst *sparse.Patch) {
		w.Load(image.Pt(j%corners.Dx(), j/corners.Dx()), dst)
	}}
	_, want, err := sparse.CodeGrid(t.Context(), nil, learned.Dictionary, learned.Costs, grid, nil)
	got := 0.0
	if err == nil {
		err = learned.Code(t.Context(), w, func(c *Coded) { got += float64(c.Bits()) })
	}
	if err != nil || got != want || learned.Costs.Markov == nil {
		t.Errorf("got %v bits and %v, want %v under Markov supports", got, err, want)
	}
}
