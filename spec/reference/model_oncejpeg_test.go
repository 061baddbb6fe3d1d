package reference_test

import (
	"math/rand/v2"
	"testing"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

var onceJPEGSamplings = [][]int{{0x11}, {0x11, 0x11, 0x11}, {0x21, 0x11, 0x11}, {0x12, 0x11, 0x11}, {0x22, 0x11, 0x11}}

func TestDecodesOnceJPEG(t *testing.T) {
	p := newPainter(t, 10)
	for i := range 6 {
		j := craft.OnceJPEG{Left: i % 2 * p.IntN(8), Top: i % 2 * p.IntN(8), Repeats: i / 5, Corrections: craft.NoCorrections}
		j.Coefficients = p.Transformed([]craft.Look{craft.Photo, craft.Saturated}[i%2], craft.StandardFrame(60, 50, 60+5*i, onceJPEGSamplings[min(i, 4)]...))
		b, err := j.Picture()
		if err != nil {
			t.Fatal(err)
		}
		b.Crop(20, 20, 3, 3).CopyFrom(p.Paint(craft.Noise, 3, 3, b.Channels(), 8))
		checkLayer(t, craft.OnceJPEGModel, b, []tile.Effort{tile.Default, tile.Best}[i%2])
	}
	for i := range 12 {
		checkLayer(t, craft.OnceJPEGModel, p.Medley(1+p.IntN(20), 1+p.IntN(20), 1+i%4, []int{8, 8, 5}[i%3]), tile.Default)
	}
}

// smallOnceJPEG has any frame that the model allows.
func smallOnceJPEG(t testing.TB, photo raster.Block, seed uint64, corrections []byte) (raster.Block, craft.Layer) {
	p := craft.Painter{Rand: rand.New(rand.NewPCG(seed, 9)), Photo: photo}
	factors := onceJPEGSamplings[seed%5]
	j := craft.OnceJPEG{Left: p.IntN(1 + p.IntN(factors[0]>>4*8)), Top: p.IntN(factors[0] & 15 * 8), Repeats: p.IntN(4) / 3, Corrections: corrections}
	f := craft.StandardFrame(j.Left+1+p.IntN(1<<p.IntN(6)), j.Top+1+p.IntN(24), 1+p.IntN(100), factors...)
	if j.Coefficients = p.Transformed(craft.Look(p.IntN(int(craft.Looks))), f); p.IntN(4) == 0 {
		j.Coefficients = p.WildCoefficients(f)
	}
	shape, layer, err := j.Layer(tile.Fast)
	if err != nil {
		t.Fatal(err)
	}
	return shape, layer
}

// Every stream of corrections is valid.
func FuzzOnceJPEGCorrections(f *testing.F) {
	p := newPainter(f, 11)
	for seed := range uint64(100) {
		f.Add(seed, [][]byte{craft.NoCorrections, p.Bytes(p.IntN(30)), p.Bytes(1500)}[min(seed%7, 2)])
	}
	f.Fuzz(func(t *testing.T, seed uint64, corrections []byte) {
		shape, layer := smallOnceJPEG(t, p.Photo, seed, corrections)
		if _, err := layer.Samples(shape); err != nil {
			t.Error(err)
		}
		checkAgreement(t, craft.Unhashed(shape, layer))
	})
}

func FuzzOnceJPEGLayers(f *testing.F) {
	p := newPainter(f, 12)
	for seed := range uint64(20) {
		b, l := smallOnceJPEG(f, p.Photo, seed, p.Bytes(40))
		addDamaged(p.Rand, l.Payload, func(dictionary, payload []byte) {
			f.Add(uint8(b.Width-1), uint8(b.Height-1), uint8(b.Channels()-1), dictionary, payload)
		})
	}
	f.Fuzz(func(t *testing.T, width, height, channels uint8, dictionary, payload []byte) {
		shape := raster.NewBlock(1+int(width%32), 1+int(height%24), 1+int(channels%4), 8)
		checkAgreement(t, craft.Unhashed(shape, craft.Layer{Model: craft.OnceJPEGModel, Channels: shape.Channels(), Dictionary: dictionary, Payload: payload}))
	})
}
