package learner

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	data "github.com/mdlz/mdlz/spec/learner"
)

// A painter gives the value of a sample. It is called pixel by pixel, channel by channel.
type painter func(rng *rand.Rand, x, y, c, top int) int

func paint(width, height, channels, depth int, p painter) raster.Block {
	rng := rand.New(rand.NewPCG(uint64(width), uint64(height)))
	// A view into a larger block has a stride of its own.
	b := raster.NewBlock(width+3, height, channels, depth).Crop(2, 0, width, height)
	for i := range width * height * channels {
		x, y, c := i/channels%width, i/channels/width, i%channels
		b.Row(c, y)[x] = uint16(min(max(p(rng, x, y, c, b.MaxValue()), 0), b.MaxValue()))
	}
	return b
}

// waves are triangular, with nearly Gaussian noise of deviation top/128, all in integers.
func waves(rng *rand.Rand, x, y, c, top int) int {
	phase, noise := (3*x+2*y+40*c)%256-128, -6*1024
	for range 12 {
		noise += rng.IntN(1025)
	}
	return top/4 + int(int64(512*max(phase, -phase)+noise)*int64(top>>1)>>16)
}

var painters = map[string]painter{
	"waves":    waves,
	"noise":    func(rng *rand.Rand, _, _, _, top int) int { return rng.IntN(top + 1) },
	"constant": func(_ *rand.Rand, _, _, c, top int) int { return top / (1 + c/2) },
	"grey":     func(_ *rand.Rand, x, y, _, top int) int { return (x*x + 5*y) % (top + 1) },
	"sparse":   func(rng *rand.Rand, x, y, c, top int) int { return waves(rng, x, y, c, top) / 37 * 37 },
	// A ramp keeps every level in the list, so that the spikes are far outside the curves.
	"spikes": func(rng *rand.Rand, x, y, _, top int) int {
		if y < 2 {
			return (x + 31*y) * top / 61
		}
		return rng.IntN(40) / 39 * rng.IntN(top+1)
	},
}

func roundTrip(t *testing.T, src raster.Block) []byte {
	t.Helper()
	payload, err := Model{}.Encode(t.Context(), src, tile.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	dst := paint(src.Width, src.Height, src.Channels(), src.Depth, painters["noise"])
	if err := (Model{}).Decode(t.Context(), payload, dst, nil); err != nil || !dst.Equal(src) {
		t.Fatalf("%d×%d×%d at %d bits does not come back (error %v)", src.Width, src.Height, src.Channels(), src.Depth, err)
	}
	return payload
}

func TestRoundTrips(t *testing.T) {
	for name, p := range painters {
		t.Run(name, func(t *testing.T) {
			for _, s := range [][4]int{{1, 1, 1, 8}, {1, 40, 3, 16}, {41, 1, 2, 5}, {2, 2, 4, 1}, {7, 5, 16, 12}, {31, 18, 3, 8}, {30, 20, 3, 16}} {
				roundTrip(t, paint(s[0], s[1], s[2], s[3], p))
			}
		})
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	for _, s := range [][3]int{{24, 65, 3}, {9, 42, 7}, {40, 8, 2}, {3, 17, 4}} {
		src := paint(s[0], s[1], s[2], 8, waves)
		want, dst := roundTrip(t, src), raster.NewBlock(s[0], s[1], s[2], 8)
		for _, threads := range []int{2, 5} {
			pool := parallel.NewPool(threads)
			if got, err := (Model{}).Encode(t.Context(), src, tile.Settings{Pool: pool}); err != nil || !bytes.Equal(got, want) {
				t.Errorf("%v on %d threads gives other bytes (error %v)", s, threads, err)
			}
			if err := (Model{}).Decode(tile.WithPool(t.Context(), pool), want, dst, nil); err != nil || !dst.Equal(src) {
				t.Errorf("%v on %d threads does not come back (error %v)", s, threads, err)
			}
		}
	}
}

func bitsPerSample(t *testing.T, b raster.Block) float64 {
	return 8 * float64(len(roundTrip(t, b))) / float64(b.Width*b.Height*b.Channels())
}

func TestComesNearTheEntropyOfNoise(t *testing.T) {
	for _, depth := range []int{8, 16} {
		entropy := math.Log2(math.Sqrt(2*math.Pi*math.E)) + float64(depth-7)
		if got := bitsPerSample(t, paint(128, 96, 1, depth, waves)); got > entropy+0.3 {
			t.Errorf("%d bits: takes %.2f bits a sample where the noise has %.2f", depth, got, entropy)
		}
	}
}

func TestUnusedValuesCostLittle(t *testing.T) {
	narrow := bitsPerSample(t, paint(64, 64, 1, 8, waves))
	wide := bitsPerSample(t, paint(64, 64, 1, 16, func(rng *rand.Rand, x, y, c, _ int) int { return 257 * waves(rng, x, y, c, 255) }))
	if wide > narrow+0.05 {
		t.Errorf("%.2f bits a sample become %.2f in a wider container", narrow, wide)
	}
}

func TestLearnsWhichColoursOccur(t *testing.T) {
	// In both, the second channel takes every value. In one, the first tells it modulo 3.
	size := func(tied bool) float64 {
		first := 0
		return bitsPerSample(t, paint(128, 128, 2, 8, func(rng *rand.Rand, _, _, c, _ int) int {
			v := 100 + rng.IntN(5) + rng.IntN(5) + rng.IntN(5)
			if c == 0 {
				first = v
			} else if tied {
				v += (first+v*2)%3 - 1
			}
			return v
		}))
	}
	if saving := 2 * (size(false) - size(true)); saving < 1.2 {
		t.Errorf("saves %.2f bits a pixel of a possible 1.58", saving)
	}
}

func TestFormulaAgreesWithTheBitsWritten(t *testing.T) {
	for _, depth := range []int{8, 14} {
		src := paint(64, 48, 3, depth, waves)
		payload, trace := roundTrip(t, src), tile.NewTrace(src.Width, src.Height)
		if err := (Model{}).Decode(t.Context(), payload, src, trace); err != nil {
			t.Fatal(err)
		}
		residual, pixels := trace.Bits[tile.Residual], 0.0
		for _, bits := range trace.PixelBits {
			pixels += float64(bits)
		}
		if residual.CodersOwn || math.Abs(residual.Ideal/residual.Actual-1) > 0.002 || math.Abs(pixels-residual.Ideal) > 1 {
			t.Errorf("%d bits: the residual is %+v, and the pixels have %.0f", depth, residual, pixels)
		}
		if total := residual.Actual + trace.Bits[tile.Dictionary].Actual; math.Abs(total-8*float64(len(payload))) > 1e-6 {
			t.Errorf("%d bits: %.1f bits are counted in %d bytes", depth, total, len(payload))
		}
		if seen, expected := trace.Observed[tile.HistogramReach], trace.Expected[tile.HistogramReach]; math.Abs(seen-expected) > seen/4+20 {
			t.Errorf("%d bits: %.0f residuals are zero, and %.0f should be", depth, seen, expected)
		}
	}
}

func TestReportsProgressAndStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	last := 0.0
	ctx = tile.WithProgress(ctx, func(done float64) {
		if last = done; done >= 0.5 {
			cancel()
		}
	})
	if _, err := (Model{}).Encode(ctx, paint(8, 32, 3, 8, waves), tile.Settings{}); !errors.Is(err, context.Canceled) || last != 0.5 {
		t.Errorf("stopped at %v with %v", last, err)
	}
}

func TestRefusesWhatIsInvalid(t *testing.T) {
	if _, err := (Model{}).Open([]byte{0}); !fault.IsInvalid(err) {
		t.Errorf("a dictionary gives %v", err)
	}
	s := entropy.NewWriter()
	s.Bits(1, 4)  // two levels,
	s.Bits(15, 4) // of which the first is the greatest value
	if err := (Model{}).Decode(t.Context(), s.Encoder.Finish(), raster.NewBlock(2, 2, 1, 4), nil); !fault.IsInvalid(err) {
		t.Errorf("a level beyond the depth gives %v", err)
	}
	for _, payload := range []string{"", "\x02\x00", "\x80\x00", "\x80"} {
		if err := (Model{}).Decode(t.Context(), []byte(payload), raster.NewBlock(2, 2, 2, 4), nil); !fault.IsInvalid(err) {
			t.Errorf("the length %q gives %v", payload, err)
		}
	}
}

func TestWeightsFileIsReadWhole(t *testing.T) {
	if file := standardWeights().bytes(); !bytes.Equal(file, []byte(data.Weights)) {
		t.Errorf("%d bytes are read of %d", len(file), len(data.Weights))
	}
}

func FuzzDecode(f *testing.F) {
	for _, name := range []string{"waves", "constant", "sparse", "spikes"} {
		for _, depth := range []uint8{3, 8, 16} {
			payload, _ := Model{}.Encode(f.Context(), paint(9, 6, 3, int(depth), painters[name]), tile.Settings{})
			f.Add(payload, uint8(8), uint8(5), uint8(2), depth-1)
		}
	}
	f.Fuzz(func(t *testing.T, payload []byte, width, height, channels, depth uint8) {
		dst := raster.NewBlock(int(width%24)+1, int(height%12)+1, int(channels%5)+1, int(depth%16)+1)
		trace := tile.NewTrace(dst.Width, dst.Height)
		if err := (Model{}).Decode(t.Context(), payload, dst, trace); err != nil {
			if !fault.IsInvalid(err) {
				t.Fatal(err)
			}
			return
		}
		if ideal := trace.Bits[tile.Residual].Ideal; math.IsNaN(ideal) || math.IsInf(ideal, 0) {
			t.Fatalf("the ideal size is %v", ideal)
		}
		roundTrip(t, dst) // which also finds a sample beyond the depth
	})
}

func BenchmarkEncode(b *testing.B) {
	src := paint(256, 128, 3, 8, waves)
	b.SetBytes(3 * 256 * 128)
	for b.Loop() {
		_, _ = Model{}.Encode(b.Context(), src, tile.Settings{})
	}
}
