package patch

import (
	"testing"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

var models = map[string]tile.Model{"paper": Paper{}, "patch": Adaptive{}}

// A file is a coded tile, with what it must decode to.
type file struct {
	model               tile.Model
	source              raster.Block
	dictionary, payload []byte
}

func compress(t testing.TB, m tile.Model, src raster.Block, s tile.Settings) file {
	t.Helper()
	dictionary, err := m.Learn(t.Context(), []raster.Block{src}, s)
	if err != nil {
		t.Fatal(err)
	}
	return compressWith(t, m, dictionary, src, s)
}

func compressWith(t testing.TB, m tile.Model, dictionary []byte, src raster.Block, s tile.Settings) file {
	t.Helper()
	f := file{model: m, source: src, dictionary: dictionary}
	var err error
	if f.payload, err = f.open(t).Encode(t.Context(), src, s); err != nil {
		t.Fatal(err)
	}
	return f
}

func (f file) open(t testing.TB) tile.Coder {
	t.Helper()
	c, err := f.model.Open(f.dictionary)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// decode fails the test unless the source comes back.
func (f file) decode(t testing.TB, trace *tile.Trace) {
	t.Helper()
	dst := raster.NewBlock(f.source.Width, f.source.Height, f.source.Channels(), f.source.Depth)
	if err := f.open(t).Decode(t.Context(), f.payload, dst, trace); err != nil {
		t.Fatal(err)
	}
	if !dst.Equal(f.source) {
		t.Fatalf("a %dx%d tile of %d channels and %d bits decodes to other samples", dst.Width, dst.Height, dst.Channels(), dst.Depth)
	}
}

func (f file) bits() float64 { return 8 * float64(len(f.dictionary)+len(f.payload)) }

// idealBits decodes the file and returns its codelength by the formulas.
func (f file) idealBits(t testing.TB) float64 {
	t.Helper()
	trace := tile.NewTrace(f.source.Width, f.source.Height)
	f.decode(t, trace)
	ideal := f.open(t).Describe().IdealBits()
	for _, part := range trace.Bits {
		ideal += part.Ideal
	}
	return ideal
}
