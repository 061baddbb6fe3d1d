package reference_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/wide"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
	"github.com/mdlz/mdlz/spec/networks"
	"github.com/mdlz/mdlz/spec/reference"
)

func checkLearnedLayer(t *testing.T, id tile.ID, b raster.Block, effort tile.Effort) {
	t.Helper()
	checkDecodesTo(t, b, fmt.Sprint("model ", id, " at effort ", effort), craft.Unhashed(b, learnedLayer(t, id, b, effort)))
}

func TestDecodesTheLaterModelsOfPictures(t *testing.T) {
	sides := []int{1, 2, 3, 7, 8, 9, 17, 31, 33, 50}
	for _, id := range []tile.ID{craft.MOEGFilter, craft.Quick, craft.Screen} {
		p := newPainter(t, uint64(id))
		for i := range 48 {
			channels := 1 + i%16>>p.IntN(3)
			width, height := sides[p.IntN(len(sides))], min(sides[p.IntN(len(sides))], 60/channels)
			checkLearnedLayer(t, id, p.Medley(width, height, channels, 1+i/3), tile.Effort(i%3))
		}
		checkLearnedLayer(t, id, p.OnceYCbCr(90, 70), tile.Default)
		checkLearnedLayer(t, id, p.Paint(craft.Repeating, 150, 60, 1, 8), tile.Fast)
		checkLearnedLayer(t, id, p.Medley(4096, 1, 1, 8), tile.Fast)
		checkLearnedLayer(t, id, p.Medley(1, 1000, 2, 8), tile.Fast)
	}
}

func TestDecodesWideNumbers(t *testing.T) {
	p := newPainter(t, 10)
	for i := range 7 * int(craft.Terrains) {
		channels := []int{1, 1, 1, 1, 2, 3, 16}[p.IntN(7)]
		b := p.Numbers(wide.Number(i%7), craft.Terrain(i/7), 1+p.IntN(40), 1+p.IntN(30/channels), channels)
		checkLearnedLayer(t, craft.Wide, b, tile.Effort(i%3))
	}
}

// fuzzDamagedLayers starts from what the encoder makes of some tiles, whole and
// damaged. The variety is the depth less one, or the type of wide numbers.
func fuzzDamagedLayers(f *testing.F, id tile.ID) {
	p := newPainter(f, uint64(id))
	damaged := func(data []byte) []byte {
		if data = slices.Clone(data); len(data) > 0 {
			data[p.IntN(len(data))] ^= 1 << p.IntN(8)
		}
		return data
	}
	for variety := range uint8(16) {
		width, height, channels := 1+p.IntN(20), 1+p.IntN(12), 1+p.IntN(4)
		b := p.Medley(width, height, channels, 1+int(variety))
		if id == craft.Wide {
			b = p.Numbers(wide.Number(variety%7), craft.Terrain(p.IntN(int(craft.Terrains))), width, height, channels)
		}
		l := learnedLayer(f, id, b, tile.Effort(variety%3))
		add := func(dictionary, payload []byte) {
			f.Add(uint8(width-1), uint8(height-1), uint8(channels-1), variety, dictionary, payload)
		}
		add(l.Dictionary, l.Payload)
		add(l.Dictionary, l.Payload[:len(l.Payload)/2])
		add(l.Dictionary, damaged(l.Payload))
		add(damaged(l.Dictionary), l.Payload)
	}
	f.Fuzz(func(t *testing.T, width, height, channels, variety uint8, dictionary, payload []byte) {
		shape := raster.NewBlock(1+int(width%48), 1+int(height%24), 1+int(channels%6), 1+int(variety%16))
		if id == craft.Wide {
			shape = wideShape(wide.Number(variety%7), shape.Width, shape.Height, shape.Channels())
		}
		checkAgreement(t, craft.Unhashed(shape, craft.Layer{Model: id, Channels: shape.Channels(), Dictionary: dictionary, Payload: payload}))
	})
}

func wideShape(n wide.Number, width, height, channels int) raster.Block {
	return n.Page(width, height, channels).NewBlock(width, height)
}

func FuzzMOEGFilterLayers(f *testing.F) { fuzzDamagedLayers(f, craft.MOEGFilter) }
func FuzzQuickLayers(f *testing.F)      { fuzzDamagedLayers(f, craft.Quick) }
func FuzzScreenLayers(f *testing.F)     { fuzzDamagedLayers(f, craft.Screen) }
func FuzzWideLayers(f *testing.F)       { fuzzDamagedLayers(f, craft.Wide) }

func fuzzSeeds(f *testing.F, seeds uint64, check func(t *testing.T, p craft.Painter, seed uint64)) {
	for seed := range seeds {
		f.Add(seed)
	}
	photo := newPainter(f, 0).Photo
	f.Fuzz(func(t *testing.T, seed uint64) {
		check(t, craft.Painter{Rand: rand.New(rand.NewPCG(seed, 0)), Photo: photo}, seed)
	})
}

func checkWithDictionary(t *testing.T, id tile.ID, dictionary []byte, b raster.Block) {
	t.Helper()
	layer, err := craft.Encode(id, dictionary, b, tile.Default)
	if err != nil {
		t.Fatal(err)
	}
	checkDecodesTo(t, b, fmt.Sprint("model ", id), craft.Unhashed(b, layer))
	checkAgreement(t, craft.Unhashed(b, layer))
}

func anyPicture(p craft.Painter) raster.Block {
	return p.Medley(1+p.IntN(1<<p.IntN(7)), 1+p.IntN(1<<p.IntN(7)), 1+p.IntN(5), 1+p.IntN(16))
}

// Hardly any changed rANS payload is valid, so the next two vary the dictionary
// and let the encoder write the payload.
func FuzzMOEGFilterDictionaries(f *testing.F) {
	fuzzSeeds(f, 32, func(t *testing.T, p craft.Painter, seed uint64) {
		b := anyPicture(p)
		if seed%8 == 7 {
			b = p.OnceYCbCr(20+p.IntN(40), 20+p.IntN(20))
		}
		plan := craft.FilterPlan{
			Shared: max(p.IntN(12)-7, 0), NetworkSize: p.IntN(3), Atoms: p.IntN(1 + 1<<p.IntN(7)),
			Changes: p.IntN(2) == 0, Uneven: p.IntN(2) == 0, Wild: p.IntN(2) == 0,
		}
		checkWithDictionary(t, craft.MOEGFilter, plan.Dictionary(p.Rand, b), b)
	})
}

func FuzzQuickDictionaries(f *testing.F) {
	fuzzSeeds(f, 100, func(t *testing.T, p craft.Painter, seed uint64) {
		b, plan := anyPicture(p), craft.QuickPlan{Consecutive: seed%2 == 0, Wild: seed%3 == 0, Still: seed%11 == 0}
		checkWithDictionary(t, craft.Quick, plan.Dictionary(p.Rand, b), b)
	})
}

// Random remainders are seldom valid in modes 2 and 3, so the encoder writes
// the same numbers in those.
func FuzzWideMappings(f *testing.F) {
	fuzzSeeds(f, 280, func(t *testing.T, p craft.Painter, seed uint64) {
		plan := craft.WidePlan{Number: wide.Number(seed % 7), Tables: seed%2 == 0}
		b := wideShape(plan.Number, 1+p.IntN(1<<p.IntN(5)), 1+p.IntN(1<<p.IntN(5)), 1+p.IntN(4))
		for plan.Mode = range 4 {
			layer, err := plan.Layer(rand.New(rand.NewPCG(seed, 1)), b.Width, b.Height, b.Channels())
			if err != nil {
				t.Fatal(err)
			}
			file := craft.Unhashed(b, layer)
			checkAgreement(t, file)
			if plan.Mode < 2 {
				pages, err := reference.Decode(file, networks.Text)
				if err != nil && strings.Contains(err.Error(), "down is") {
					return
				} else if err != nil {
					t.Fatal(err)
				}
				b.Planes = pages[0].Channels
			} else if !plan.Tables {
				checkWithDictionary(t, craft.Wide, layer.Dictionary, b)
			}
		}
	})
}
