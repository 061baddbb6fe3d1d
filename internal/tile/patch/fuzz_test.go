package patch

import (
	"errors"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

func isFault(t *testing.T, err error) bool {
	var f *fault.Error
	if err != nil && !errors.As(err, &f) {
		t.Fatalf("%v is not a fault", err)
	}
	return err != nil
}

// seeds returns a small file for each model, whose dictionary has atoms.
func seeds(f *testing.F) (files []file) {
	src, s := photo(f, "coins.png"), tile.Settings{Effort: tile.Fast, MaxAtoms: 5}
	for _, m := range []tile.Model{Paper{}, Adaptive{}} {
		files = append(files, compressWith(f, m, compress(f, m, src, s).dictionary, src.Crop(0, 0, 21, 19), s))
	}
	return files
}

// FuzzOpen also checks that a dictionary that opens can code a tile, if it is
// small enough to try quickly.
func FuzzOpen(f *testing.F) {
	files := seeds(f)
	for _, seed := range files {
		f.Add(seed.dictionary)
	}
	f.Add([]byte{0})
	f.Add([]byte{0xff, 0xff, 0xff})
	f.Fuzz(func(t *testing.T, dictionary []byte) {
		for _, seed := range files {
			if c, err := seed.model.Open(dictionary); !isFault(t, err) && len(c.(*coder).atoms) <= 100 {
				compressWith(t, seed.model, dictionary, seed.source, tile.Settings{}).idealBits(t)
			}
		}
	})
}

func FuzzDecode(f *testing.F) {
	var coders []tile.Coder
	for _, seed := range seeds(f) {
		coders = append(coders, seed.open(f))
		f.Add(seed.payload, uint8(20), uint8(18), uint8(0), uint8(7))
		f.Add(seed.payload, uint8(9), uint8(30), uint8(3), uint8(15))
	}
	f.Fuzz(func(t *testing.T, payload []byte, width, height, channels, depth uint8) {
		for _, c := range coders {
			dst := raster.NewBlock(1+int(width%32), 1+int(height%32), 1+int(channels%5), 1+int(depth%16))
			var trace *tile.Trace
			if width >= 128 {
				trace = tile.NewTrace(dst.Width, dst.Height)
			}
			isFault(t, c.Decode(t.Context(), payload, dst, trace))
			if largest := int(slices.Max(slices.Concat(dst.Planes...))); largest > dst.MaxValue() {
				t.Fatalf("sample %d does not fit in %d bits", largest, dst.Depth)
			}
		}
	})
}
