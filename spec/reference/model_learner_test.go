package reference_test

import (
	"testing"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

const learnerModel tile.ID = 7

func TestDecodesLearner(t *testing.T) {
	p := newPainter(t, 13)
	sides := []int{1, 2, 3, 4, 5, 8, 9, 10, 17}
	for i := range 32 {
		b := p.Medley(sides[p.IntN(len(sides))], sides[p.IntN(len(sides))], 1+p.IntN(5), 1+i%16)
		checkLayer(t, learnerModel, b, tile.Ultra)
	}
	// Tallies fade, and weights and biases travel, only in larger planes.
	checkLayer(t, learnerModel, p.Paint(craft.Photo, 45, 30, 3, 8), tile.Ultra)
	checkLayer(t, learnerModel, p.Paint(craft.Repeating, 30, 30, 3, 4), tile.Ultra)
	checkLayer(t, learnerModel, p.Paint(craft.Saturated, 70, 40, 1, 16), tile.Ultra)
}

func FuzzLearnerLayers(f *testing.F) {
	p := newPainter(f, 14)
	for range 10 {
		b := p.Medley(1+p.IntN(12), 1+p.IntN(8), 1+p.IntN(4), 1+p.IntN(16))
		addDamaged(p.Rand, learnedLayer(f, learnerModel, b, tile.Ultra).Payload, func(dictionary, payload []byte) {
			f.Add(uint8(b.Width-1), uint8(b.Height-1), uint8(b.Channels()-1), uint8(b.Depth-1), dictionary, payload)
		})
	}
	f.Fuzz(func(t *testing.T, width, height, channels, depth uint8, dictionary, payload []byte) {
		shape := raster.NewBlock(1+int(width%24), 1+int(height%16), 1+int(channels%5), 1+int(depth%16))
		checkAgreement(t, craft.Unhashed(shape, craft.Layer{Model: learnerModel, Channels: shape.Channels(), Dictionary: dictionary, Payload: payload}))
	})
}
