package graphic

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// A method is a model at an effort.
type method struct {
	coder
	effort tile.Effort
}

var (
	usual   = method{effort: tile.Default}
	screen  = method{coder{screen: true}, tile.Fast}
	methods = []method{{effort: tile.Fast}, usual, {effort: tile.Best}, screen}
)

func paint(width, height, channels, depth int, sample func(x, y, c int) int) raster.Block {
	b := raster.NewBlock(width, height, channels, depth)
	for c := range channels {
		for y := range height {
			for x := range width {
				b.Row(c, y)[x] = uint16(sample(x, y, c) & b.MaxValue())
			}
		}
	}
	return b
}

func noise(x, y, c int) int { return int(hash3(uint32(x), uint32(y), uint32(c)) >> 8) }

// page is lines of five glyphs of noise, in no order, on a plain ground.
func page(x, y, c int) int {
	if x%12 >= 7 || y%14 >= 9 {
		return 201
	}
	return noise(x%12, y%14, c+16*(noise(x/12, y/14, 0)%5))
}

var scenes = []func(x, y, c int) int{
	noise, page,
	func(x, y, c int) int { return 3*x + y*c + noise(x, y, c)%3 },
	func(x, y, _ int) int { return -(page(x, y, 0) & 1) },
	func(x, y, c int) int { return -(noise(x, y, c) & 1) },
	func(x, y, c int) int { return (x + y + c) % 7 * 9001 },
	func(_, _, c int) int { return 77 * c },
}

func roundTrip(t testing.TB, src raster.Block, m method) []byte {
	t.Helper()
	payload, err := m.Encode(context.Background(), src, tile.Settings{Effort: m.effort})
	if err != nil {
		t.Fatal(err)
	}
	// A view into a dirty block shows up any use of the stride or of old samples.
	dst := paint(src.Width+3, src.Height+1, src.Channels(), src.Depth, noise).Crop(2, 1, src.Width, src.Height)
	if err := m.Decode(t.Context(), payload, dst, nil); err != nil || !dst.Equal(src) {
		t.Fatalf("%dx%dx%d at depth %d, %+v: samples differ (error %v)", src.Width, src.Height, src.Channels(), src.Depth, m, err)
	}
	return payload
}

func TestRoundTripOfEveryShape(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	sides := []int{1, 2, 3, 9, 40}
	for depth := 1; depth <= raster.MaxDepth; depth++ {
		for _, scene := range scenes {
			for _, m := range methods {
				channels := []int{1, 1, 2, 3, 4, 5, 16}[rng.IntN(7)]
				roundTrip(t, paint(sides[rng.IntN(5)], sides[rng.IntN(5)], channels, depth, scene), m)
			}
		}
	}
}

func TestFlatTileTakesItsColourAndAByte(t *testing.T) {
	if n := len(roundTrip(t, paint(1024, 512, 3, 8, func(_, _, c int) int { return 255 - c }), usual)); n > 4 {
		t.Errorf("got %d bytes", n)
	}
}

func TestRepeatedGlyphsAreNearlyFree(t *testing.T) {
	for _, m := range methods {
		// 945 bytes of glyphs, and 400 choices among five.
		if n := len(roundTrip(t, paint(240, 280, 3, 8, page), m)); n > 2600 {
			t.Errorf("%+v: got %d bytes", m, n)
		}
	}
}

func TestSampleMapUndoesStretchingAndShuffling(t *testing.T) {
	photo := corpus.ReadPNG(t, corpus.TestImage(t, "camera.png")).Crop(130, 60, 200, 200)
	shuffle := rand.New(rand.NewPCG(3, 4)).Perm(256)
	plain := len(roundTrip(t, photo, usual))
	for name, b := range map[string]raster.Block{
		"stretched": paint(200, 200, 1, 16, func(x, y, _ int) int { return 257 * int(photo.Row(0, y)[x]) }),
		"shuffled":  paint(200, 200, 1, 8, func(x, y, _ int) int { return shuffle[photo.Row(0, y)[x]] }),
	} {
		if n := len(roundTrip(t, b, usual)); n > plain*115/100 {
			t.Errorf("%s: %d bytes against %d", name, n, plain)
		}
	}
}

func TestTraceAccountsForEveryBit(t *testing.T) {
	for i, scene := range scenes {
		src := paint(60, 50, 5, 8, scene)
		m := methods[(i+1)%len(methods)]
		payload, trace := roundTrip(t, src, m), tile.NewTrace(60, 50)
		if err := m.Decode(t.Context(), payload, src, trace); err != nil {
			t.Fatal(err)
		}
		sum := 0.0
		for _, b := range trace.PixelBits {
			sum += float64(b)
		}
		got := trace.Bits[tile.Residual]
		if got.Actual != float64(8*len(payload)) || math.Abs(got.Ideal-got.Actual) > 32 || math.Abs(sum-got.Ideal) > 1 {
			t.Errorf("scene %d: %+v for %d bytes, with %.1f over the pixels", i, got, len(payload), sum)
		}
	}
}

// The checksums pin the format, on every architecture.
func TestPayloadsDoNotChange(t *testing.T) {
	var got []string
	for _, m := range methods {
		sum := crc32.NewIEEE()
		for _, scene := range scenes {
			sum.Write(roundTrip(t, paint(70, 45, 3, 8, scene), m))
			sum.Write(roundTrip(t, paint(30, 30, 5, 16, scene), m))
		}
		got = append(got, fmt.Sprintf("%08x", sum.Sum32()))
	}
	if want := []string{"c6806c74", "64097215", "561de76c", "2fe194c0"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestScreenshotsBeatJPEGXL(t *testing.T) {
	for name, peer := range map[string]int{"graph.png": 22503, "terminal.png": 86112, "windows95.png": 10426} {
		if n := len(roundTrip(t, corpus.ReadPNG(t, corpus.Path(t, "screen/"+name)), usual)); n > peer*85/100 {
			t.Errorf("%s: %d bytes against %d", name, n, peer)
		}
	}
}

func TestScreenModelBeatsWebP(t *testing.T) {
	for name, peer := range map[string]int{"graph.png": 14660, "terminal.png": 41576, "windows95.png": 11768} {
		if n := len(roundTrip(t, corpus.ReadPNG(t, corpus.Path(t, "screen/"+name)), screen)); n > peer {
			t.Errorf("%s: %d bytes against %d", name, n, peer)
		}
	}
}

// Runs and rows are compared and copied in chunks, which only wide tiles have.
func TestLongRunsEndAtEveryColumn(t *testing.T) {
	for _, m := range methods {
		for _, colors := range []int{2, 5} {
			roundTrip(t, paint(300, 160, 3, 8, func(x, y, c int) int { return (1 + y/50 + x/(100+y/3)) % colors * (c + 9) }), m)
		}
	}
}

func TestBadInputIsRefused(t *testing.T) {
	_, dictionaryErr := Model{}.Open([]byte{1})
	for _, err := range []error{dictionaryErr, coder{}.Decode(t.Context(), []byte{0xff}, raster.NewBlock(1, 1, 1, 8), nil)} {
		if f, ok := errors.AsType[*fault.Error](err); !ok || f.Kind != fault.KindInvalid {
			t.Errorf("got %v", err)
		}
	}
}

func TestEncodeStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := (coder{}).Encode(ctx, paint(9, 9, 1, 8, noise), tile.Settings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzOpen(f *testing.F) {
	f.Add([]byte{})
	f.Add([]byte{0})
	f.Fuzz(func(t *testing.T, dictionary []byte) {
		if _, err := (Model{}).Open(dictionary); (err == nil) != (len(dictionary) == 0) {
			t.Errorf("got %v", err)
		}
	})
}

// FuzzDecode checks that any payload gives samples within the depth, and that
// those survive a round trip.
func FuzzDecode(f *testing.F) {
	for i, scene := range scenes {
		for _, m := range []method{methods[i%3], screen} {
			f.Add(roundTrip(f, paint(26, 16, 3, 8, scene), m), m.screen, uint8(25), uint8(15), uint8(2), uint8(7))
		}
	}
	f.Fuzz(func(t *testing.T, payload []byte, isScreen bool, width, height, channels, depth uint8) {
		dst := raster.NewBlock(1+int(width%48), 1+int(height%24), 1+int(channels%6), 1+int(depth%16))
		if (coder{isScreen}).Decode(t.Context(), payload, dst, nil) != nil {
			return
		}
		for _, plane := range dst.Planes {
			if top := slices.Max(plane); int(top) > dst.MaxValue() {
				t.Fatalf("sample %d at depth %d", top, dst.Depth)
			}
		}
		roundTrip(t, dst, methods[len(payload)%len(methods)])
	})
}

func BenchmarkDecode(b *testing.B) {
	src := corpus.ReadPNG(b, corpus.Path(b, "screen/terminal.png"))
	for _, m := range methods {
		payload := roundTrip(b, src, m)
		b.Run(fmt.Sprintf("screen=%t/level%d", m.screen, levelFor(m.effort)), func(b *testing.B) {
			b.SetBytes(int64(src.Width * src.Height))
			for b.Loop() {
				if err := m.Decode(b.Context(), payload, src, nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
