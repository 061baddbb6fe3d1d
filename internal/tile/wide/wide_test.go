package wide_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/wide"
	"github.com/mdlz/mdlz/internal/tile"
)

func fill(n wide.Number, width, height, channels int, at func(x, y, c int) uint64) raster.Block {
	b := n.Page(width, height, channels).NewBlock(width, height)
	for c := range channels {
		for y := range height {
			for x := range width {
				n.SetBits(b.Row(c, y), x, at(x, y, c))
			}
		}
	}
	return b
}

// code returns the dictionary and payload of a block that has come back whole.
func code(t testing.TB, name string, b raster.Block) (dictionary, payload []byte) {
	t.Helper()
	d, _ := registry.ModelNamed(name)
	dictionary, err := d.Model.Learn(t.Context(), []raster.Block{b}, tile.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	coder, err := d.Model.Open(dictionary)
	if err != nil {
		t.Fatal(err)
	}
	if payload, err = coder.Encode(t.Context(), b, tile.Settings{}); err != nil {
		t.Fatal(err)
	}
	back := raster.Info{Channels: b.Channels(), Depth: b.Depth, Kind: b.Kind}.NewBlock(b.Width, b.Height)
	trace, actual := tile.NewTrace(b.Width, b.Height), 0.0
	if err := coder.Decode(t.Context(), payload, back, trace); err != nil || !back.Equal(b) {
		t.Fatalf("the block does not come back: %v", err)
	}
	for _, bits := range trace.Bits {
		actual += bits.Actual
	}
	if math.Abs(actual-8*float64(len(payload))) > 0.01 {
		t.Fatalf("the trace has %.2f bits of %d bytes", actual, len(payload))
	}
	return dictionary, payload
}

func size(t testing.TB, name string, b raster.Block) float64 {
	dictionary, payload := code(t, name, b)
	return float64(len(dictionary) + len(payload))
}

func single(v float64) uint64 { return uint64(math.Float32bits(float32(v))) }

// oddBlock draws numbers of every sort: any bits, extremes, few values, tiny and
// huge scales, with and without gaps.
func oddBlock(random *rand.Rand) raster.Block {
	n := wide.Number(random.IntN(int(wide.Int64) + 1))
	top := uint64(1) << (8*n.Size() - 1)
	extremes := []uint64{0, 1, top, top - 1, top + 1, math.MaxUint64, top - top>>5, top - top>>8, top - top>>11}
	scale, offset := math.Ldexp(random.Float64(), random.IntN(60)-30), random.NormFloat64()*float64(random.IntN(3))
	if random.IntN(4) == 0 {
		scale = math.Ldexp(scale, random.IntN(2100)-1070)
	}
	sort, rarity, mask, base := random.IntN(6), 1+random.IntN(3)*random.IntN(99), random.Uint64()>>random.IntN(64)<<random.IntN(40), random.Uint64()
	return fill(n, 1+random.IntN(24), 1+random.IntN(24), 1+random.IntN(2), func(x, y, _ int) uint64 {
		v := scale * (offset + []float64{random.NormFloat64(), float64(random.IntN(300)), math.Sin(float64(x+2*y) / 99)}[sort%3])
		switch {
		case random.IntN(rarity) == 0 && sort != 0:
			return extremes[random.IntN(len(extremes))]
		case sort > 3 || n == wide.Float16:
			return base + random.Uint64()&mask
		case n == wide.Float32:
			return single(v)
		case n == wide.Float64:
			return math.Float64bits(v)
		}
		return uint64(int64(math.Mod(v, 1<<62)))
	})
}

func TestAnyNumbersComeBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 150 {
		code(t, "wide", oddBlock(random))
	}
}

func TestDisguisedIntegersCostWhatTheIntegersDo(t *testing.T) {
	const side = 256
	photo, integers := corpus.ReadPNG(t, corpus.TestImage(t, "camera.png")), raster.NewBlock(side, side, 1, 16)
	random := rand.New(rand.NewPCG(3, 4))
	for i := range integers.Planes[0] {
		integers.Planes[0][i] = 24*photo.Row(0, 100+i/side)[100+i%side] + uint16(random.IntN(24))
	}
	want := size(t, "filter", integers)
	for name, c := range map[string]struct {
		number wide.Number
		of     func(v float64) uint64
	}{
		"whole floats":      {wide.Float32, func(v float64) uint64 { return single(v - 99) }},
		"tenths":            {wide.Float64, func(v float64) uint64 { return math.Float64bits((v - 999) / 10) }},
		"shares":            {wide.Float32, func(v float64) uint64 { return single(v / 65535) }},
		"scaled as float32": {wide.Float32, func(v float64) uint64 { return single(float64(float32(float32(v)*0.0137) + 273.15)) }},
		"multiples of 1000": {wide.Int32, func(v float64) uint64 { return uint64(int64(1000*v) - 77777) }},
		"far from zero":     {wide.Uint64, func(v float64) uint64 { return 1<<63 + 1<<40 + uint64(v) }},
	} {
		got := size(t, "wide", fill(c.number, side, side, 1, func(x, y, _ int) uint64 { return c.of(float64(integers.Row(0, y)[x])) }))
		if t.Logf("%s: %.4f", name, got/want); got > 1.02*want {
			t.Errorf("%s take %.0f bytes, and the integers %.0f", name, got, want)
		}
	}
}

// Each case has a known information content, in bits a number.
func TestFloatsCostTheirInformation(t *testing.T) {
	const side = 128
	random := rand.New(rand.NewPCG(5, 6))
	gaussian := math.Log2(math.Sqrt(2 * math.Pi * math.E))
	for name, c := range map[string]struct {
		number wide.Number
		bits   float64
		at     func(x, y float64) uint64
	}{
		"noise on a slope": {wide.Float32, gaussian + 14, func(x, y float64) uint64 { return single(600 + x + y + random.NormFloat64()) }},
		// E[log2 |v|] is −0.92, and a float's last place is 2^−23.5 of it on average.
		"noise about zero": {wide.Float32, gaussian + 24.42, func(_, _ float64) uint64 { return single(random.NormFloat64()) }},
		"widened":          {wide.Float64, gaussian + 14, func(x, _ float64) uint64 { return math.Float64bits(float64(float32(600 + x + random.NormFloat64()))) }},
		"smooth":           {wide.Float32, 4.5, func(x, y float64) uint64 { return single(760 + 200*math.Sin(x/50)*math.Cos(y/70)) }},
		"half gaps": {wide.Float32, (gaussian + 14) / 2, func(x, y float64) uint64 {
			if y < side/2 {
				return single(-math.MaxFloat32)
			}
			return single(600 + x + random.NormFloat64())
		}},
	} {
		got := 8 * size(t, "wide", fill(c.number, side, side, 1, func(x, y, _ int) uint64 { return c.at(float64(x), float64(y)) })) / (side * side)
		if t.Logf("%s: %.2f for %.2f", name, got, c.bits); got > c.bits+0.6 {
			t.Errorf("%s: %.2f bits a number, for %.2f", name, got, c.bits)
		}
	}
}

func FuzzDecode(f *testing.F) {
	random := rand.New(rand.NewPCG(7, 8))
	for range 24 {
		b := oddBlock(random)
		dictionary, payload := code(f, "wide", b)
		f.Add(dictionary, payload, uint8(b.Kind.(wide.Number)), uint8(b.Width), uint8(b.Height), uint8(b.Channels()))
	}
	d, _ := registry.ModelNamed("wide")
	f.Fuzz(func(t *testing.T, dictionary, payload []byte, number, width, height, channels uint8) {
		if coder, err := d.Model.Open(dictionary); err == nil {
			page := wide.Number(number%7).Page(max(int(width%32), 1), max(int(height%32), 1), max(int(channels%4), 1))
			_ = coder.Decode(t.Context(), payload, page.NewBlock(page.Width, page.Height), tile.NewTrace(page.Width, page.Height))
		}
	})
}

func FuzzEncode(f *testing.F) {
	f.Add(uint64(1))
	f.Fuzz(func(t *testing.T, seed uint64) { code(t, "wide", oddBlock(rand.New(rand.NewPCG(seed, 0)))) })
}
