package patch

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// pattern fills a tile with one of several things that strain a model.
func pattern(random *rand.Rand, kind, width, height, channels, depth int) raster.Block {
	b := raster.NewBlock(width+3, height, channels, depth).Crop(1, 0, width, height)
	for c := range channels {
		for y := range height {
			for x := range width {
				top := b.MaxValue()
				b.Row(c, y)[x] = uint16([...]int{
					random.IntN(top + 1),
					top * random.IntN(2),
					top * ((x/3 + y/5 + c) % 2),
					top * min(1, random.IntN(400)),
					(x*y*7 + c) & top,
					top,
				}[kind%6])
			}
		}
	}
	return b
}

func TestEveryShapeAndDepthRoundTrips(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, m := range models {
		for i := range 96 {
			width, height, channels := 1+random.IntN(70), 1+random.IntN(70), 1+i%4
			switch i % 11 {
			case 0:
				width, height = 1, 1
			case 1:
				width, channels = 1, raster.MaxChannels
			case 2:
				height = 1
			}
			src := pattern(random, i/16, width, height, channels, 1+i%16)
			compress(t, m, src, tile.Settings{Effort: tile.Fast}).decode(t, nil)
		}
	}
}

func TestTestImagesRoundTrip(t *testing.T) {
	corpus.Slow(t)
	paths, err := filepath.Glob(corpus.TestImage(t, "*.png"))
	if err != nil || len(paths) == 0 {
		t.Fatal("no test images:", err)
	}
	roundTripAll(t, paths)
}

func TestClassicAndDeepImagesRoundTrip(t *testing.T) {
	corpus.Slow(t)
	roundTripAll(t, append(corpus.Files(t, "classic"), corpus.Files(t, "deep")...))
}

func roundTripAll(t *testing.T, paths []string) {
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			src := corpus.ReadPNG(t, path)
			for _, m := range models {
				compress(t, m, src, tile.Settings{Effort: tile.Fast}).decode(t, nil)
			}
		})
	}
}

// photo returns a small part of a test image.
func photo(t testing.TB, name string) raster.Block {
	return corpus.ReadPNG(t, corpus.TestImage(t, name)).Crop(100, 40, 203, 250)
}

func TestBytesIgnoreTheThreadCount(t *testing.T) {
	for name, m := range models {
		one := compress(t, m, photo(t, "coins.png"), tile.Settings{})
		many := compress(t, m, photo(t, "coins.png"), tile.Settings{Pool: parallel.NewPool(5)})
		if !bytes.Equal(one.dictionary, many.dictionary) || !bytes.Equal(one.payload, many.payload) {
			t.Errorf("%s: five threads write other bytes than one", name)
		}
	}
}

func TestColourCostsLessThanItsChannelsAlone(t *testing.T) {
	src := photo(t, "chelsea.png")
	for name, m := range models {
		apart := 0.0
		for c := range src.Channels() {
			apart += compress(t, m, src.Select(c, 1), tile.Settings{Effort: tile.Fast}).bits()
		}
		if together := compress(t, m, src, tile.Settings{Effort: tile.Fast}).bits(); together > 0.85*apart {
			t.Errorf("%s: %.0f bits together, %.0f apart", name, together, apart)
		}
	}
}

func TestSharedDictionarySuitsAnotherDepth(t *testing.T) {
	shallow, deep := photo(t, "camera.png"), photo(t, "camera.png")
	deep.Depth = 16
	for y := range deep.Height {
		for x := range deep.Width {
			deep.Row(0, y)[x] <<= 8
		}
	}
	for name, m := range models {
		s := tile.Settings{Shared: true, MaxAtoms: 20, Effort: tile.Fast}
		learned := compress(t, m, photo(t, "coffee.png"), s)
		if atoms := len(learned.open(t).Describe().Atoms); atoms == 0 || atoms > s.MaxAtoms {
			t.Errorf("%s: %d atoms, want 1 to %d", name, atoms, s.MaxAtoms)
		}
		eight, sixteen := compressWith(t, m, learned.dictionary, shallow, s), compressWith(t, m, learned.dictionary, deep, s)
		sixteen.decode(t, nil)
		if extra := (sixteen.bits() - eight.bits()) / float64(deep.Width*deep.Height); extra > 8.1 {
			t.Errorf("%s: 8 more bits of depth cost %.2f bits a pixel", name, extra)
		}
	}
}

func TestLossChangesTheDictionary(t *testing.T) {
	for name, m := range models {
		huber := compress(t, m, photo(t, "coins.png"), tile.Settings{Effort: tile.Fast})
		l2 := compress(t, m, photo(t, "coins.png"), tile.Settings{Effort: tile.Fast, Loss: tile.L2})
		if bytes.Equal(huber.dictionary, l2.dictionary) {
			t.Errorf("%s: both losses learn the same dictionary", name)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	src := photo(t, "coins.png")
	for name, m := range models {
		_, learning := m.Learn(ctx, []raster.Block{src}, tile.Settings{})
		_, encoding := file{model: m}.open(t).Encode(ctx, src, tile.Settings{})
		f := compressWith(t, m, nil, src, tile.Settings{})
		decoding := f.open(t).Decode(ctx, f.payload, src, nil)
		if !errors.Is(learning, context.Canceled) || !errors.Is(encoding, context.Canceled) || !errors.Is(decoding, context.Canceled) {
			t.Errorf("%s: Learn gives %v, Encode %v, Decode %v", name, learning, encoding, decoding)
		}
	}
}
