package filter

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/networks"
)

type coded struct {
	dictionary, payload []byte
	coder               tile.Coder
}

func (c coded) size() int { return len(c.dictionary) + len(c.payload) }

// editions are models 3 and 5, and the variant that measures enumerative supports.
var editions = []tile.Model{Descriptor.Model, MOEGDescriptor.Model, Variant(Shapes, true, true)}

func learn(t testing.TB, b raster.Block, s tile.Settings) coded {
	t.Helper()
	return learnWith(t, MOEGDescriptor.Model, b, s)
}

func learnWith(t testing.TB, m tile.Model, b raster.Block, s tile.Settings) coded {
	t.Helper()
	dictionary, err := m.Learn(context.Background(), []raster.Block{b}, s)
	if err != nil {
		t.Fatal(err)
	}
	coder, err := m.Open(dictionary)
	if err != nil {
		t.Fatal(err)
	}
	return coded{dictionary: dictionary, coder: coder}
}

func (c coded) roundTrip(t testing.TB, b raster.Block, s tile.Settings, trace *tile.Trace) coded {
	t.Helper()
	var err error
	if c.payload, err = c.coder.Encode(context.Background(), b, s); err != nil {
		t.Fatal(err)
	}
	back := raster.NewBlock(b.Width, b.Height, b.Channels(), b.Depth)
	if err := c.coder.Decode(t.Context(), c.payload, back, trace); err != nil || !back.Equal(b) {
		t.Fatalf("%dx%dx%d at %d bits does not come back: %v", b.Width, b.Height, b.Channels(), b.Depth, err)
	}
	return c
}

func compress(t testing.TB, b raster.Block, s tile.Settings) coded {
	t.Helper()
	return learn(t, b, s).roundTrip(t, b, s, nil)
}

func photo(t testing.TB, name string, width, height int) raster.Block {
	return corpus.ReadPNG(t, corpus.TestImage(t, name)).Crop(120, 80, width, height)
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

func randomBlock(rng *rand.Rand, width, height, channels, depth int) raster.Block {
	b := raster.NewBlock(width, height, channels, depth)
	for _, plane := range b.Planes {
		kind, spread := rng.IntN(5), float64(b.MaxValue())*math.Exp2(-10*rng.Float64())
		for i := range plane {
			smooth := float64(b.MaxValue()) * (0.5 + 0.6*math.Sin(float64(i%width+2*(i/width))/9))
			plane[i] = uint16([]int{
				int(min(max(smooth+spread*rng.NormFloat64(), 0), float64(b.MaxValue()))),
				rng.IntN(b.MaxValue() + 1),
				b.MaxValue() * rng.IntN(2),
				b.MaxValue() * toBit(rng.IntN(200) == 0),
				int(b.Planes[0][i]),
			}[kind])
		}
	}
	return b
}

func TestAnyShapeRoundTrips(t *testing.T) {
	sides := []int{1, 1, 2, 3, 7, 8, 9, 16, 17, 31, 33, 70, 130}
	for seed := range uint64(80) {
		rng := rand.New(rand.NewPCG(seed, 0))
		width, height, channels := sides[rng.IntN(len(sides))], sides[rng.IntN(len(sides))], 1+rng.IntN(4)
		if seed%50 == 0 {
			channels = raster.MaxChannels
		}
		b, s := randomBlock(rng, width, height, channels, 1+rng.IntN(16)), tile.Settings{Effort: tile.Effort(rng.IntN(3))}
		learnWith(t, editions[seed%2], b, s).roundTrip(t, b, s, nil)
	}
}

func TestThinTilesRoundTrip(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, size := range [][2]int{{tile.MaxSide, 1}, {1, tile.MaxSide}, {5, 1000}} {
		compress(t, randomBlock(rng, size[0], size[1], 3, 8), tile.Settings{})
	}
}

func TestMoreEffortIsSmallerAndCostsAreAsPredicted(t *testing.T) {
	b, previous := photo(t, "coffee.png", 320, 200), math.MaxInt
	for _, effort := range []tile.Effort{tile.Fast, tile.Default, tile.Best} {
		s, trace := tile.Settings{Effort: effort}, tile.NewTrace(b.Width, b.Height)
		c := learn(t, b, s).roundTrip(t, b, s, trace)
		var byPixel float64
		all := total(trace)
		ideal, actual := all.Ideal, all.Actual
		for _, bits := range trace.PixelBits {
			byPixel += float64(bits)
		}
		if all.CodersOwn || math.Abs(actual-8*float64(len(c.payload))) > 0.01 || math.Abs(actual/ideal-1) > 0.002 || math.Abs(byPixel/ideal-1) > 1e-4 {
			t.Errorf("effort %d: %d bytes, %.0f actual bits, %.0f ideal, %.0f by pixel", effort, len(c.payload), actual, ideal, byPixel)
		}
		if ideal := c.coder.Describe().IdealBits(); math.Abs(8*float64(len(c.dictionary))-ideal) > 16 {
			t.Errorf("effort %d: a dictionary of %d bytes has %.0f ideal bits", effort, len(c.dictionary), ideal)
		}
		if c.size() >= previous {
			t.Errorf("effort %d gives %d bytes, the one below it %d", effort, c.size(), previous)
		}
		previous = c.size()
	}
}

func total(trace *tile.Trace) (all tile.Bits) {
	for _, bits := range trace.Bits {
		all.Add(bits)
	}
	return all
}

func TestOnlyModel3HasRowsOfTheCodersOwn(t *testing.T) {
	b := photo(t, "camera.png", 200, 200)
	for i, m := range editions {
		trace := tile.NewTrace(b.Width, b.Height)
		learnWith(t, m, b, tile.Settings{}).roundTrip(t, b, tile.Settings{}, trace)
		if all := total(trace); all.CodersOwn != (i == 0) || trace.Bits[tile.Supports].Ideal == 0 || math.Abs(all.Actual/all.Ideal-1) > 0.002 {
			t.Errorf("edition %d: %+v", i, trace.Bits)
		}
	}
}

// throughYCC rounds a picture's luma and chroma to coarse steps, as Photo CD does.
func throughYCC(b raster.Block) raster.Block {
	out := raster.NewBlock(b.Width, b.Height, 3, 8)
	round := func(v, step float64) float64 { return math.Round(v/step) * step }
	for y := range b.Height {
		for x := range b.Width {
			red, green, blue := float64(b.Row(0, y)[x]), float64(b.Row(1, y)[x]), float64(b.Row(2, y)[x])
			luma := 0.299*red + 0.587*green + 0.114*blue
			luma, c1, c2 := round(luma, 1.36), round(blue-luma, 2.22), round(red-luma, 1.82)
			for c, v := range []float64{luma + c2, luma - 0.194*c1 - 0.509*c2, luma + c1} {
				out.Row(c, y)[x] = uint16(min(max(math.Round(v), 0), 255))
			}
		}
	}
	return out
}

func TestColoursSeenSoFarAreCheap(t *testing.T) {
	plain, s := photo(t, "coffee.png", 256, 200), tile.Settings{Effort: tile.Fast}
	b, trace := throughYCC(plain), tile.NewTrace(plain.Width, plain.Height)
	old, weighted := learnWith(t, Descriptor.Model, b, s).roundTrip(t, b, s, nil), learn(t, b, s).roundTrip(t, b, s, trace)
	if all := total(trace); 100*weighted.size() > 93*old.size() || math.Abs(all.Actual/all.Ideal-1) > 0.002 {
		t.Errorf("%d bytes against model 3's %d; %+v", weighted.size(), old.size(), all)
	}
	rng := rand.New(rand.NewPCG(1, 1))
	grainy := mapped(plain, 8, func(_ int, v uint16) uint16 { return min(v+uint16(rng.IntN(3)), 255) })
	if hasFewColours(grainy, learn(t, grainy, s).coder.(*coder).planes) {
		t.Error("an ordinary picture takes the slow way")
	}
}

func TestTooLargeACoefficientIsRefused(t *testing.T) {
	for magnitude, valid := range map[int]bool{maxCoefficient: true, maxCoefficient + 1: false} {
		out := newWriter()
		(&markovCoder{stream: out}).codeMagnitude(magnitude, 3, magnitudeMOEs[9]())
		in := newReader(out.Encoder.Finish())
		if got := (&markovCoder{stream: in}).codeMagnitude(0, 3, magnitudeMOEs[9]()); got != maxCoefficient || (in.err == nil) != valid {
			t.Errorf("%d is read as %d, with error %v", magnitude, got, in.err)
		}
	}
}

func TestThinTilesAreLearnedInLittleMemory(t *testing.T) {
	cells := func(tiles []raster.Block) (total int) {
		l := Variant(Shapes, false, true).newLearner(t.Context(), tile.Settings{})
		l.chooseCrops(tiles, 1)
		for _, c := range l.crops {
			total += len(c.grid.cells)
		}
		return total
	}
	thin, square := cells(slices.Repeat([]raster.Block{raster.NewBlock(2, 4000, 1, 8)}, 20)), cells([]raster.Block{raster.NewBlock(400, 400, 1, 8)})
	if thin == 0 || thin > 2*square {
		t.Errorf("thin tiles take %d cells, and a square of as many pixels %d", thin, square)
	}
}

func TestAtomsPayForThemselves(t *testing.T) {
	b := photo(t, "camera.png", 384, 384)
	many, one := compress(t, b, tile.Settings{}), compress(t, b, tile.Settings{MaxAtoms: 1})
	if atoms := len(many.coder.Describe().Atoms); atoms < 2 || many.size() >= one.size() {
		t.Errorf("%d atoms give %d bytes, and one gives %d", atoms, many.size(), one.size())
	}
	rng := rand.New(rand.NewPCG(1, 1))
	noise := mapped(b, 8, func(int, uint16) uint16 { return uint16(128 + 10*rng.NormFloat64()) })
	if atoms := len(compress(t, noise, tile.Settings{}).coder.Describe().Atoms); atoms != 0 {
		t.Errorf("noise keeps %d atoms", atoms)
	}
}

func TestRedundantLevelsAndChannelsAreFree(t *testing.T) {
	grey, fast := photo(t, "camera.png", 256, 256), tile.Settings{Effort: tile.Fast}
	plain := compress(t, grey, fast).size()
	wide := grey
	wide.Planes = slices.Repeat(grey.Planes, 4)
	for name, b := range map[string]raster.Block{
		"widened to 16 bits":    mapped(grey, 16, func(_ int, v uint16) uint16 { return v * 257 }),
		"stretched unevenly":    mapped(grey, 10, func(_ int, v uint16) uint16 { return v * 7 / 3 }),
		"opaque and grey RGB":   mapped(wide, 8, func(c int, v uint16) uint16 { return v | uint16(c/3*255) }),
		"in a corner of 16 bit": mapped(grey, 16, func(_ int, v uint16) uint16 { return v + 60000 }),
	} {
		if size := compress(t, b, fast).size(); size > plain+plain/200 {
			t.Errorf("%s: %d bytes, against %d", name, size, plain)
		}
	}
}

func TestMergedLevelsAreWider(t *testing.T) {
	b := mapped(photo(t, "gravel.png", 384, 384), 8, func(_ int, v uint16) uint16 { return v * 3 / 4 })
	c := compress(t, b, tile.Settings{Effort: tile.Fast})
	l := c.coder.(*coder).dictionary.channels[0].levels
	if i := slices.Index(l.values, 90); l.widths == nil || 2*l.widths[i] < 3*l.widths[i+1] {
		t.Errorf("level 90 holds two of the original levels and 91 one, but the widths are %v", l.widths)
	}
}

func TestSharedDictionaryFitsAnyTile(t *testing.T) {
	s, rng := tile.Settings{Shared: true}, rand.New(rand.NewPCG(2, 2))
	for _, name := range []string{"camera.png", "chelsea.png"} {
		c := learn(t, photo(t, name, 128, 128), s)
		for channels := 1; channels <= 5; channels++ {
			c.roundTrip(t, randomBlock(rng, 40, 30, channels, 3*channels+1), s, nil)
		}
	}
}

func TestBytesDoNotDependOnThreads(t *testing.T) {
	// The grey one is large enough to be trained in pairs.
	for _, b := range []raster.Block{photo(t, "chelsea.png", 300, 200), photo(t, "camera.png", 320, 300)} {
		one, many := compress(t, b, tile.Settings{}), compress(t, b, tile.Settings{Pool: parallel.NewPool(5)})
		if !bytes.Equal(one.dictionary, many.dictionary) || !bytes.Equal(one.payload, many.payload) {
			t.Errorf("with %d channels, five threads give other bytes than one", b.Channels())
		}
	}
}

func TestCancellationStopsEveryStage(t *testing.T) {
	b := photo(t, "camera.png", 128, 128)
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	_, learnErr := MOEGDescriptor.Model.Learn(ctx, []raster.Block{b}, tile.Settings{})
	c := compress(t, b, tile.Settings{})
	_, encodeErr := c.coder.Encode(ctx, b, tile.Settings{})
	for i, err := range []error{learnErr, encodeErr, c.coder.Decode(ctx, c.payload, b, nil)} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("stage %d gives %v", i, err)
		}
	}
}

func TestChangedPayloadsAreRefused(t *testing.T) {
	b := photo(t, "chelsea.png", 40, 40)
	c := compress(t, b, tile.Settings{Effort: tile.Fast})
	for name, payload := range map[string][]byte{
		"empty":            nil,
		"cut":              c.payload[:len(c.payload)-4],
		"extended":         append(slices.Clone(c.payload), 0),
		"long code stream": {0x7f},
		"padded length":    append([]byte{0x80, 0}, c.payload[1:]...),
	} {
		if err := c.coder.Decode(t.Context(), payload, raster.NewBlock(40, 40, 3, 8), nil); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
	for _, other := range []raster.Block{raster.NewBlock(40, 40, 2, 8), raster.NewBlock(40, 40, 3, 4)} {
		if err := c.coder.Decode(t.Context(), c.payload, other, nil); err == nil {
			t.Errorf("%d channels of %d bits: no error", other.Channels(), other.Depth)
		}
	}
}

func TestStandardNetworksAreWellFormed(t *testing.T) {
	text, _, _ := strings.Cut(networks.Text, "\n")
	text += "\n"
	for size := range networkSizes {
		for references := range maxReferences + 1 {
			n := standardNetwork(size, references)
			text += n.format(size, references)
			if fmt.Sprint(n.features) != fmt.Sprint(featuresFor(size, references)) {
				t.Errorf("network %d %d does not have the features it was designed with", size, references)
			}
			if (len(n.features)+1)%4 != 0 {
				t.Errorf("network %d %d has %d features, which the kernel cannot take", size, references, len(n.features))
			}
			unchanged := tuning{size: size}
			for _, l := range n.denseLayers() {
				for range l.units {
					if got := len(n.units[len(unchanged.changes)]); got != l.inputs {
						t.Fatalf("network %d %d has a unit with %d weights for %d inputs", size, references, got, l.inputs)
					}
					unchanged.changes = append(unchanged.changes, vector{1, make([]int32, l.inputs)})
				}
			}
			s := newWriter()
			if unchanged.code(s, references, new(tuningModels)); s.err != nil {
				t.Errorf("network %d %d: %v", size, references, s.err)
			}
		}
	}
	if text != networks.Text {
		t.Error("parsing and formatting the networks changes them")
	}
}

func TestPretrainGivesUsableNetworks(t *testing.T) {
	images := []raster.Block{photo(t, "chelsea.png", 96, 96)}
	text, err := Pretrain(context.Background(), images, Architecture{Effort: tile.Fast, Hidden: []int{4}, Batches: 50}, tile.Settings{})
	parts := strings.Split(text, "\nnetwork ")
	if err != nil || len(parts) != 4 || len(parseNetwork(parts[3]).units) != 4+outputs {
		t.Errorf("got %q, %v", text, err)
	}
}

func TestTapListsAreAsSpecified(t *testing.T) {
	if got := fmt.Sprint(len(ownTaps), ownTaps[:6], len(referenceTaps), referenceTaps[:3]); got != "30 [{0 -1} {-1 0} {-1 -1} {1 -1} {0 -2} {-2 0}] 37 [{0 0} {0 -1} {-1 0}]" {
		t.Error(got)
	}
}

func FuzzDecode(f *testing.F) {
	b := throughYCC(photo(f, "chelsea.png", 100, 64))
	for edition, m := range editions[:2] {
		for _, s := range []tile.Settings{{}, {Effort: tile.Fast, Shared: true}} {
			c := learnWith(f, m, b, s).roundTrip(f, b.Crop(0, 0, 20, 12), s, nil)
			f.Add(c.dictionary, c.payload, uint8(19), uint8(11), uint8(2), uint8(7), uint8(edition))
		}
	}
	f.Fuzz(func(t *testing.T, dictionary, payload []byte, width, height, channels, depth, edition uint8) {
		coder, err := editions[edition%2].Open(dictionary)
		if err != nil {
			return
		}
		coder.Describe()
		b := raster.NewBlock(1+int(width%80), 1+int(height%80), 1+int(channels%16), 1+int(depth%16))
		if coder.Decode(t.Context(), payload, b, tile.NewTrace(b.Width, b.Height)) != nil {
			return
		}
		for _, plane := range b.Planes {
			if int(slices.Max(plane)) > b.MaxValue() {
				t.Fatal("a sample is beyond the depth")
			}
		}
	})
}

func BenchmarkDecode(b *testing.B) {
	image := corpus.ReadPNG(b, corpus.TestImage(b, "coffee.png"))
	for name, effort := range map[string]tile.Effort{"fast": tile.Fast, "default": tile.Default, "best": tile.Best} {
		b.Run(name, func(b *testing.B) {
			c := compress(b, image, tile.Settings{Effort: effort})
			b.SetBytes(int64(image.Width * image.Height * image.Channels()))
			for b.Loop() {
				if err := c.coder.Decode(b.Context(), c.payload, image, nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
