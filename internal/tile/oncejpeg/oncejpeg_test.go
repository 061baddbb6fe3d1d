package oncejpeg

import (
	"context"
	"errors"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/coefficient"
)

func photograph(t testing.TB) raster.Block {
	return corpus.ReadPNG(t, corpus.TestImage(t, "coffee.png")).Crop(160, 32, 256, 160)
}

// A jpeg is a picture that has been through JPEG.
type jpeg struct {
	*picture
	rendered raster.Block
}

// throughJPEG quantises a picture with the standard steps at a quality, and renders it.
func throughJPEG(src raster.Block, sampling image.Point, repeats bool, quality int) jpeg {
	g := grid{image.Rect(0, 0, src.Width, src.Height), sampling, repeats}
	p := newPicture(g, g.newFrame(src.Channels()))
	for c := range p.planes {
		q := &p.planes[c]
		*q.steps = cosine.StandardSteps(min(c, 1)*cosine.Qualities + quality - 1)
		for b := range points(q.blocks) {
			var samples patch
			for at := range points(q.pixelsOf(blockArea(b))) {
				y, cb, cr := colourAt(&src, at).components()
				samples[place(image.Pt(at.X/q.scale.X, at.Y/q.scale.Y))] += float32([]int32{y, cb, cr}[c]-centre) / float32(q.scale.X*q.scale.Y)
			}
			forward(&samples, &samples)
			newQuantiser(q.steps, &patch{}, &sample{}).round(p.block(c, b), &samples)
		}
	}
	out := &pixelCoder{Stream: entropy.NewWriter(), picture: p, tile: raster.NewBlock(src.Width, src.Height, src.Channels(), depth), modes: p.newModes()}
	for c := range p.planes {
		for b := range points(p.planes[c].blocks) {
			p.render(c, b)
		}
	}
	out.code(nil)
	out = &pixelCoder{Stream: entropy.NewReader(out.Encoder.Finish()), picture: p, tile: out.tile, modes: out.modes}
	out.code(nil)
	return jpeg{p, out.tile}
}

func roundTrip(t testing.TB, src raster.Block) []byte {
	t.Helper()
	payload, err := Model{}.Encode(t.Context(), src, tile.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	dst := raster.NewBlock(src.Width+3, src.Height, src.Channels(), src.Depth).Crop(2, 0, src.Width, src.Height)
	if err := (Model{}).Decode(t.Context(), payload, dst, nil); err != nil || !dst.Equal(src) {
		t.Fatalf("%d × %d × %d does not come back: %v", src.Width, src.Height, src.Channels(), err)
	}
	return payload
}

// size is what the true coefficients take.
func (j jpeg) size(t testing.TB) float64 {
	payload, err := coefficient.Model{}.Encode(t.Context(), j.coefficients, tile.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	return float64(len(payload))
}

func TestTheJPEGIsFoundAgain(t *testing.T) {
	src := photograph(t)
	for _, c := range []struct {
		channels, quality int
		sampling          image.Point
		repeats           bool
		most              float64
	}{
		{1, 75, image.Pt(1, 1), false, 1.01}, {3, 90, image.Pt(1, 1), false, 1.05}, {3, 85, image.Pt(2, 1), false, 1.08},
		{3, 60, image.Pt(1, 2), false, 1.08}, {3, 30, image.Pt(2, 2), false, 1.1}, {3, 80, image.Pt(2, 2), true, 1.08},
		{3, 96, image.Pt(2, 2), false, 1.15},
	} {
		j := throughJPEG(src.Select(0, c.channels), c.sampling, c.repeats, c.quality)
		payload := roundTrip(t, j.rendered)
		found, _, _ := parseHeader(payload, j.rendered)
		if ratio := float64(len(payload)) / j.size(t); ratio > c.most || found.grid != j.grid || *found.planes[0].steps != *j.planes[0].steps {
			t.Errorf("%+v: %.3f times the coefficients, with %+v", c, ratio, found.grid)
		}
		if detect(j.rendered, raster.Info{}) == tile.Unlikely {
			t.Errorf("%+v is not detected", c)
		}
	}
}

func TestSmoothChromaIsNotTakenForSubsampled(t *testing.T) {
	smooth := throughJPEG(photograph(t), image.Pt(2, 2), false, 97).rendered.Crop(2, 2, 240, 144)
	j := throughJPEG(smooth, image.Pt(1, 1), false, 95)
	if found, _, _ := parseHeader(roundTrip(t, j.rendered), j.rendered); found.grid != j.grid {
		t.Errorf("found %+v", found.grid)
	}
}

func TestACroppedGridIsFound(t *testing.T) {
	j := throughJPEG(photograph(t), image.Pt(2, 2), false, 80)
	for _, corner := range []image.Point{{3, 0}, {8, 13}, {15, 6}} {
		cropped := j.rendered.Crop(corner.X, corner.Y, 240, 144)
		payload := roundTrip(t, cropped)
		if found, _, _ := parseHeader(payload, cropped); found.pixels.Min != corner || float64(len(payload)) > 1.8*j.size(t) {
			t.Errorf("cropped at %v: found %v, and took %d bytes for %.0f", corner, found.pixels.Min, len(payload), j.size(t))
		}
	}
}

func TestAnEditCostsOnlyItself(t *testing.T) {
	src := photograph(t)
	j := throughJPEG(src, image.Pt(2, 2), false, 80)
	before := len(roundTrip(t, j.rendered))
	j.rendered.Crop(48, 32, 32, 32).CopyFrom(src.Crop(0, 0, 32, 32))
	for _, plane := range j.rendered.Crop(133, 70, 60, 21).Planes {
		for y := range 21 {
			clear(plane[y*j.rendered.Stride:][:60])
		}
	}
	// The edits touch 16 and 36 blocks, whose pixels take about two bytes each.
	if added := len(roundTrip(t, j.rendered)) - before; added > 2*(16+36)*blockSize {
		t.Errorf("the edits cost %d bytes", added)
	}
}

func randomTile(width, height, channels, bits int) raster.Block {
	random := rand.New(rand.NewPCG(uint64(width), uint64(height)))
	b := raster.NewBlock(width, height, channels, bits)
	for _, plane := range b.Planes {
		for i := range plane {
			plane[i] = uint16(min(max(random.IntN(3<<bits)-1<<bits, 0), 1<<bits-1))
		}
	}
	return b
}

func TestAnyTileComesBack(t *testing.T) {
	j := throughJPEG(photograph(t), image.Pt(2, 2), false, 80)
	for _, size := range []image.Point{{1, 1}, {1, 40}, {40, 1}, {2, 3}, {4, 17}, {15, 15}, {49, 57}} {
		for _, channels := range []int{1, 3} {
			roundTrip(t, randomTile(size.X, size.Y, channels, depth))
			roundTrip(t, raster.NewBlock(size.X, size.Y, channels, depth))
			roundTrip(t, j.rendered.Crop(5, 9, size.X, size.Y).Select(0, channels))
		}
	}
	roundTrip(t, randomTile(9, 7, 2, depth))
	roundTrip(t, randomTile(9, 7, 3, 12))
}

func TestOtherPicturesAreNotDetected(t *testing.T) {
	src := photograph(t)
	blocky := raster.NewBlock(src.Width, src.Height, 1, depth)
	for at := range points(image.Rect(0, 0, src.Width, src.Height)) {
		blocky.Row(0, at.Y)[at.X] = src.Row(0, at.Y/side)[at.X/side]
	}
	for i, b := range []raster.Block{src, src.Select(1, 1), blocky, randomTile(64, 64, 1, depth), raster.NewBlock(64, 64, 3, depth)} {
		if got := detect(b, raster.Info{}); got != tile.Unlikely {
			t.Errorf("picture %d: verdict %d", i, got)
		}
	}
}

func TestARetouchedJPEGIsNotCertain(t *testing.T) {
	b := throughJPEG(photograph(t).Select(1, 1), image.Pt(1, 1), false, 50).rendered
	if detect(b, raster.Info{}) != tile.Certain {
		t.Error("the JPEG itself is not certain")
	}
	for i, v := range b.Planes[0] {
		b.Planes[0][i] = uint16(full * math.Pow(float64(v)/full, 0.8))
	}
	if detect(b, raster.Info{}) == tile.Certain {
		t.Error("it is still certain after a change of gamma")
	}
}

func TestTraceAddsUp(t *testing.T) {
	src := throughJPEG(photograph(t), image.Pt(2, 2), false, 80).rendered.Crop(0, 0, 125, 70)
	payload, trace := roundTrip(t, src), tile.NewTrace(src.Width, src.Height)
	if err := (Model{}).Decode(t.Context(), payload, src, trace); err != nil {
		t.Fatal(err)
	}
	var all tile.Bits
	for _, bits := range trace.Bits {
		all.Add(bits)
	}
	var laid float64
	for _, bits := range trace.PixelBits {
		laid += float64(bits)
	}
	if math.Abs(all.Actual-8*float64(len(payload))) > 0.01 || math.Abs(laid/all.Ideal-1) > 0.02 {
		t.Errorf("%d bytes gave %+v, and %.0f bits on the pixels", len(payload), all, laid)
	}
}

func TestEncodingCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := (Model{}).Encode(ctx, photograph(t), tile.Settings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestMalformedHeadersAreRefused(t *testing.T) {
	for _, payload := range []string{
		"", "\x00\x02\x11\x32\x00", "\x80\x00\x11\x32\x00", "\x00\x00\x21\x32\x00", "\x00\x00\x11\xc9\x00", "\x00\x00\x11\x32\x01",
		"\x00\x00\x11\x32\x80\x00",
	} {
		if err := (Model{}).Decode(t.Context(), []byte(payload), raster.NewBlock(8, 8, 1, depth), nil); !errors.Is(err, errMalformed) {
			t.Errorf("%q: got %v", payload, err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	src := throughJPEG(photograph(f), image.Pt(2, 2), false, 40).rendered
	f.Add(roundTrip(f, src.Crop(0, 0, 20, 18)), uint8(19), uint8(17), true)
	f.Add(roundTrip(f, src.Crop(3, 1, 9, 17).Select(0, 1)), uint8(8), uint8(16), false)
	f.Fuzz(func(t *testing.T, payload []byte, width, height uint8, coloured bool) {
		dst := raster.NewBlock(1+int(width%40), 1+int(height%40), 1+2*entropy.ToBit(coloured), depth)
		err := Model{}.Decode(t.Context(), payload, dst, tile.NewTrace(dst.Width, dst.Height))
		if err != nil && !fault.IsInvalid(err) || slices.Max(slices.Concat(dst.Planes...)) > full {
			t.Fatalf("got %v, or a sample out of range", err)
		}
	})
}

// FuzzEncode paints on a part of a JPEG.
func FuzzEncode(f *testing.F) {
	src := throughJPEG(photograph(f), image.Pt(2, 2), false, 40).rendered
	f.Add([]byte{0, 255, 7}, uint8(0), uint8(63), uint8(63), true)
	f.Add([]byte{255}, uint8(0x35), uint8(20), uint8(3), false)
	f.Fuzz(func(t *testing.T, paint []byte, corner, width, height uint8, coloured bool) {
		b := raster.NewBlock(1+int(width%64), 1+int(height%64), 1+2*entropy.ToBit(coloured), depth)
		b.CopyFrom(src.Crop(int(corner>>4), int(corner&15), b.Width, b.Height))
		for i, v := range paint {
			b.Planes[i%b.Channels()][i/b.Channels()%(b.Width*b.Height)] = uint16(v)
		}
		detect(b, raster.Info{})
		roundTrip(t, b)
	})
}

func BenchmarkModel(b *testing.B) {
	src := throughJPEG(photograph(b), image.Pt(2, 2), false, 90).rendered
	payload, other := roundTrip(b, src), photograph(b)
	for name, run := range map[string]func(){
		"Encode":      func() { _, _ = Model{}.Encode(b.Context(), src, tile.Settings{}) },
		"Decode":      func() { _ = Model{}.Decode(b.Context(), payload, src, nil) },
		"DetectOther": func() { detect(other, raster.Info{}) },
		"DetectGrey":  func() { detect(other.Select(1, 1), raster.Info{}) },
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(src.Width * src.Height))
			for b.Loop() {
				run()
			}
		})
	}
}
