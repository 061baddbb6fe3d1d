package reference_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

var coefficientSamplings = [][]int{
	{0x11}, {0x22, 0x11, 0x11}, {0x21, 0x11, 0x11}, {0x12, 0x11, 0x11}, {0x11, 0x11, 0x11, 0x11},
	{0x41, 0x21, 0x11}, {0x11, 0x22}, {0x32, 0x21, 0x11}, {0x14, 0x12, 0x11}, {0x23},
}

// smallCoefficients has wild values if the seed is odd.
func smallCoefficients(photo raster.Block, seed uint64) raster.Block {
	p := craft.Painter{Rand: rand.New(rand.NewPCG(seed, 8)), Photo: photo}
	f := craft.StandardFrame(1+p.IntN(30), 1+p.IntN(30), 1+p.IntN(100), coefficientSamplings[seed/2%10]...)
	if seed%2 == 1 {
		return p.WildCoefficients(f)
	}
	return p.Transformed(craft.Look(p.IntN(int(craft.Looks))), f)
}

// checkLayer holds that the reference decoder undoes a model's encoder.
func checkLayer(t *testing.T, id tile.ID, b raster.Block, effort tile.Effort) craft.Layer {
	t.Helper()
	layer := learnedLayer(t, id, b, effort)
	checkDecodesTo(t, b, []int{int(id), int(effort)}, craft.Unhashed(b, layer))
	return layer
}

func TestDecodesCoefficients(t *testing.T) {
	p := newPainter(t, 8)
	for seed := range uint64(60) {
		checkLayer(t, craft.CoefficientModel, smallCoefficients(p.Photo, seed), tile.Effort(seed%3))
	}
	// Lanes take a second row, both with and without a pause between their rows.
	for _, blocks := range [][2]int{{1, 35}, {3, 18}, {31, 17}, {34, 18}} {
		f := craft.StandardFrame(8*blocks[0], 8*blocks[1], 40, 0x11)
		checkLayer(t, craft.CoefficientModel, p.Transformed(craft.Photo, f), tile.Fast)
	}
}

// addDamaged gives add a layer's dictionary and payload, whole and with several kinds of damage.
func addDamaged(r *rand.Rand, payload []byte, add func(dictionary, payload []byte)) {
	add(nil, payload)
	add([]byte{0}, payload)
	add(nil, payload[:r.IntN(len(payload)+1)])
	add(nil, append(slices.Clone(payload), 0, 0, 0, 0))
	for _, reach := range []int{min(4, len(payload)), len(payload)} {
		if changed := slices.Clone(payload); reach > 0 {
			changed[r.IntN(reach)] ^= 1 << r.IntN(8)
			add(nil, changed)
		}
	}
}

// The seed gives the frame. Hardly any changed payload is valid, so an empty one
// stands for what the encoder writes.
func FuzzCoefficientLayers(f *testing.F) {
	p := newPainter(f, 9)
	for seed := range uint64(12) {
		f.Add(seed+60, []byte{}, []byte{})
		l := learnedLayer(f, craft.CoefficientModel, smallCoefficients(p.Photo, seed), tile.Fast)
		addDamaged(p.Rand, l.Payload, func(dictionary, payload []byte) { f.Add(seed, dictionary, payload) })
	}
	f.Fuzz(func(t *testing.T, seed uint64, dictionary, payload []byte) {
		b := smallCoefficients(p.Photo, seed)
		if len(payload) == 0 {
			payload = learnedLayer(t, craft.CoefficientModel, b, tile.Effort(seed%3)).Payload
		}
		checkAgreement(t, craft.Unhashed(b, craft.Layer{Model: craft.CoefficientModel, Channels: b.Channels(), Dictionary: dictionary, Payload: payload}))
	})
}
