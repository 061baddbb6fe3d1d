package quick

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/quick/kernel"
)

// picture is waves, clipped at both ends, with noise of that deviation and rare spikes.
func picture(width, height, channels, depth int, noise float64) raster.Block {
	random := rand.New(rand.NewPCG(uint64(width), uint64(height)))
	b := raster.NewBlock(width+3, height, channels, depth).Crop(2, 0, width, height)
	top := float64(b.MaxValue())
	for c := range channels {
		for y := range height {
			for x := range width {
				v := top*(0.5+0.55*math.Sin(float64(x)/37+float64(c))*math.Cos(float64(y)/29)) + noise*random.NormFloat64()
				if random.IntN(2000) == 0 {
					v = top * random.Float64()
				}
				b.Row(c, y)[x] = uint16(min(max(math.Round(v), 0), top))
			}
		}
	}
	return b
}

func mapped(b raster.Block, depth int, f func(channel int, v uint16) uint16) raster.Block {
	out := raster.NewBlock(b.Width, b.Height, b.Channels(), depth)
	for c := range b.Planes {
		for y := range b.Height {
			for x, v := range b.Row(c, y) {
				out.Row(c, y)[x] = f(c, v)
			}
		}
	}
	return out
}

func encode(t testing.TB, src raster.Block) (c tile.Coder, stored, payload []byte) {
	t.Helper()
	settings := tile.Settings{Pool: parallel.NewPool(1)}
	stored, err := Model{}.Learn(t.Context(), []raster.Block{src}, settings)
	if err == nil {
		c, err = Model{}.Open(stored)
	}
	if err == nil {
		payload, err = c.Encode(t.Context(), src, settings)
	}
	if err != nil {
		t.Fatal(err)
	}
	return c, stored, payload
}

// withEachSet runs a test with each set of kernels, on memory that holds rubbish.
func withEachSet(test func()) {
	defer func() { kernels = kernel.Best }()
	for i, set := range kernel.Sets() {
		space := workspaces.Get().(*workspace)
		fill(space.cells[:cap(space.cells)], int16(12345*i-9999))
		workspaces.Put(space)
		kernels = set
		test()
	}
}

// roundTrip returns the bytes that a block takes.
func roundTrip(t *testing.T, src raster.Block) int {
	t.Helper()
	c, stored, payload := encode(t, src)
	withEachSet(func() {
		if again, _ := c.Encode(t.Context(), src, tile.Settings{}); !bytes.Equal(again, payload) {
			t.Errorf("the %s kernels write other bits", kernels.Name)
		}
		whole := raster.NewBlock(src.Width+2, src.Height+2, src.Channels(), src.Depth)
		dst := whole.Crop(1, 1, src.Width, src.Height)
		if err := c.Decode(t.Context(), payload, dst, nil); err != nil || !dst.Equal(src) {
			t.Fatalf("the %s kernels decode other samples: %v", kernels.Name, err)
		}
		dst.CopyFrom(raster.NewBlock(src.Width, src.Height, src.Channels(), src.Depth))
		if !whole.Equal(raster.NewBlock(whole.Width, whole.Height, src.Channels(), src.Depth)) {
			t.Errorf("the %s kernels write outside the tile", kernels.Name)
		}
	})
	return len(stored) + len(payload)
}

func TestEveryShapeAndDepth(t *testing.T) {
	sizes := [][2]int{{1, 1}, {2, 1}, {1, 2}, {1, 300}, {2, 170}, {3, 90}, {700, 1}, {130, 2}, {33, 31}, {47, 200}, {150, 70}}
	for i := range 3 * len(sizes) {
		size, channels, depth := sizes[i%len(sizes)], []int{1, 3, 2, 4, 3, 16, 1}[i%7], 16-i%16
		t.Run(fmt.Sprint(size, channels, depth), func(t *testing.T) {
			roundTrip(t, picture(size[0], size[1], channels, depth, math.Exp2(float64(depth-2-i%9))))
		})
	}
}

func TestEveryNumberOfStates(t *testing.T) {
	for channels, want := range map[int]int{1: 16, 2: 32, 3: 64} {
		src := picture(480, 370, channels, 8, 2)
		if c, _, _ := encode(t, src); c.(*coder).stateCount(src) != want {
			t.Errorf("%d channels do not have %d states", channels, want)
		}
		roundTrip(t, src)
	}
}

func TestDictionaryDoesNotDependOnThreads(t *testing.T) {
	tiles := []raster.Block{picture(400, 300, 3, 8, 2), picture(400, 90, 3, 8, 5)}
	one, err := Model{}.Learn(t.Context(), tiles, tile.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	if many, err := (Model{}).Learn(t.Context(), tiles, tile.Settings{Pool: parallel.NewPool(5)}); err != nil || !slices.Equal(one, many) {
		t.Errorf("five threads give other bytes than one (error %v)", err)
	}
}

func TestNoiseCostsNearItsEntropy(t *testing.T) {
	for _, deviation := range []float64{2, 20, 300} {
		random := rand.New(rand.NewPCG(1, 2))
		src := mapped(raster.NewBlock(200, 200, 1, 16), 16, func(int, uint16) uint16 { return uint16(40000 + deviation*random.NormFloat64()) })
		got, entropy := 8*float64(roundTrip(t, src))/(200*200), math.Log2(deviation*math.Sqrt(2*math.Pi*math.E))
		if got > entropy+0.2 {
			t.Errorf("deviation %g takes %.2f bits a sample, and its entropy is %.2f", deviation, got, entropy)
		}
	}
}

func TestUnusedLevelsAndRedundantChannelsAreNearlyFree(t *testing.T) {
	grey := picture(200, 150, 1, 8, 3)
	size := roundTrip(t, grey)
	thrice := grey
	thrice.Planes = [][]uint16{grey.Planes[0], grey.Planes[0], grey.Planes[0]}
	for name, src := range map[string]raster.Block{
		"stretched": mapped(grey, 16, func(_ int, v uint16) uint16 { return 257 * v }),
		"raised":    mapped(grey, 16, func(_ int, v uint16) uint16 { return 50000 + v }),
		"copied":    thrice,
		"constant":  mapped(thrice, 8, func(c int, v uint16) uint16 { return []uint16{7, 255, v}[c] }),
	} {
		if got := roundTrip(t, src); got > size+size/25 {
			t.Errorf("%s: %d bytes, against %d", name, got, size)
		}
	}
	if size := roundTrip(t, raster.NewBlock(50, 50, 3, 8)); size > 16 {
		t.Errorf("one colour takes %d bytes", size)
	}
}

func TestExtremeResiduals(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, rarity := range []int{1, 2, 3} {
		roundTrip(t, mapped(raster.NewBlock(300, 130, 2, 16), 16, func(int, uint16) uint16 {
			if random.IntN(rarity*rarity*rarity) == 0 {
				return uint16(random.Uint32())
			}
			return math.MaxUint16
		}))
	}
}

func TestFormulasMatchTheBits(t *testing.T) {
	for _, src := range []raster.Block{picture(256, 200, 3, 8, 1), picture(256, 200, 1, 14, 90)} {
		c, stored, payload := encode(t, src)
		trace := tile.NewTrace(src.Width, src.Height)
		if err := c.Decode(t.Context(), payload, raster.NewBlock(src.Width, src.Height, src.Channels(), src.Depth), trace); err != nil {
			t.Fatal(err)
		}
		near := func(what string, got, want, tolerance float64) {
			if math.Abs(got-want) > tolerance*want {
				t.Errorf("%d bits deep: %s is %.0f, want about %.0f", src.Depth, what, got, want)
			}
		}
		var pixelBits, observed, expected float64
		for _, bits := range trace.PixelBits {
			pixelBits += float64(bits)
		}
		for i := range trace.Observed {
			observed, expected = observed+trace.Observed[i], expected+trace.Expected[i]
		}
		bits := trace.Bits[tile.Residual]
		near("actual", bits.Actual, 8*float64(len(payload)), 0)
		near("ideal", bits.Ideal, bits.Actual, 0.01)
		near("the pixels' sum", pixelBits, bits.Ideal, 1e-5)
		near("the expected count", expected, observed, 0.1)
		near("the dictionary", c.Describe().IdealBits(), 8*float64(len(stored)), 0.05)
	}
}

func TestDamageIsInvalid(t *testing.T) {
	src := picture(60, 40, 3, 12, 200)
	c, _, payload := encode(t, src)
	dst := raster.NewBlock(60, 40, 3, 12)
	flipped := bytes.Clone(payload)
	flipped[len(flipped)-100] ^= 0x80
	for name, err := range map[string]error{
		"empty":    c.Decode(t.Context(), nil, dst, nil),
		"short":    c.Decode(t.Context(), payload[:len(payload)-2], dst, nil),
		"long":     c.Decode(t.Context(), append(bytes.Clone(payload), 0), dst, nil),
		"flipped":  c.Decode(t.Context(), flipped, dst, nil),
		"channels": c.Decode(t.Context(), payload, dst.Select(0, 2), nil),
		"depth":    c.Decode(t.Context(), payload, raster.NewBlock(60, 40, 3, 8), nil),
	} {
		if !fault.IsInvalid(err) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestNarrowTilesNeedLittleMemory(t *testing.T) {
	var s sweep
	d := dictionary{levels: []levels{{count: 256}}}
	d.listPlanes()
	for _, size := range [][2]int{{1, tile.MaxSide}, {tile.MaxSide, 1}} {
		if s.reset(d.planes, size[0], size[1]); len(s.cells) > 4*tile.MaxSide {
			t.Errorf("%v takes %d cells", size, len(s.cells))
		}
	}
}

// FuzzDecode also checks that all kernels agree on what any payload means.
func FuzzDecode(f *testing.F) {
	for _, src := range []raster.Block{
		picture(20, 9, 3, 8, 2), picture(1, 40, 1, 16, 900), picture(40, 20, 2, 3, 0.3),
		mapped(picture(12, 12, 1, 8, 9), 16, func(_ int, v uint16) uint16 { return 257 * v }),
	} {
		_, stored, payload := encode(f, src)
		f.Add(stored, payload, uint8(src.Width-1), uint8(src.Height-1), uint8(src.Depth-1))
	}
	f.Fuzz(func(t *testing.T, stored, payload []byte, width, height, depth uint8) {
		c, err := Model{}.Open(stored)
		if err != nil {
			return
		}
		c.Describe()
		var first raster.Block
		withEachSet(func() {
			dst := raster.NewBlock(1+int(width%80), 1+int(height%50), len(c.(*coder).levels), 1+int(depth%16))
			if err := c.Decode(t.Context(), payload, dst, nil); err != nil && !fault.IsInvalid(err) {
				t.Fatal(err)
			}
			if !dst.Equal(mapped(dst, dst.Depth, func(_ int, v uint16) uint16 { return v & uint16(dst.MaxValue()) })) {
				t.Fatal("a sample exceeds the depth")
			}
			if first.Planes == nil {
				first = dst
			} else if !dst.Equal(first) {
				t.Fatalf("the %s kernels decode other samples", kernels.Name)
			}
		})
	})
}

func BenchmarkTile(b *testing.B) {
	src := picture(1024, 512, 3, 8, 1.5)
	c, _, payload := encode(b, src)
	run := func(name string, work func()) {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(3 * 1024 * 512)
			for b.Loop() {
				work()
			}
		})
	}
	run("learn", func() {
		_, _ = Model{}.Learn(b.Context(), []raster.Block{src}, tile.Settings{Pool: parallel.NewPool(1)})
	})
	withEachSet(func() {
		run("encode/"+kernels.Name, func() { _, _ = c.Encode(b.Context(), src, tile.Settings{}) })
		run("decode/"+kernels.Name, func() { _ = c.Decode(b.Context(), payload, src, nil) })
	})
}
