package codec_test

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"reflect"
	"testing"

	"github.com/mdlz/mdlz/codec"
)

func randomImages(r image.Rectangle) []image.Image {
	palette := color.Palette{color.Black, color.NRGBA{1, 2, 3, 0}, color.RGBA{10, 77, 99, 100}, color.NRGBA64{1, 2, 3, 60000}}
	ycbcr := image.NewYCbCr(r, image.YCbCrSubsampleRatio420)
	copy(ycbcr.Y, noise(len(ycbcr.Y)))
	images := []image.Image{ycbcr, image.NewNYCbCrA(r, image.YCbCrSubsampleRatio444)}
	colors := image.NewNRGBA64(r)
	copy(colors.Pix, noise(len(colors.Pix)))
	for _, m := range []draw.Image{
		image.NewGray(r), image.NewGray16(r), image.NewRGBA(r), image.NewRGBA64(r), image.NewNRGBA(r), image.NewNRGBA64(r),
		image.NewCMYK(r), image.NewAlpha(r), image.NewAlpha16(r), image.NewPaletted(r, palette),
	} {
		draw.Draw(m, r, colors, r.Min, draw.Src)
		images = append(images, m, struct{ image.Image }{m})
	}
	opaque := image.NewRGBA(r)
	draw.Draw(opaque, r, ycbcr, r.Min, draw.Src)
	return append(images, opaque, colors.SubImage(r.Inset(2)))
}

func TestEveryImageTypeKeepsItsColors(t *testing.T) {
	for i, m := range randomImages(image.Rect(-4, 6, 13, 19)) {
		t.Run(fmt.Sprintf("%d %T", i, m), func(t *testing.T) {
			file := encode(m, fast)
			got, name, err := image.Decode(pipe(file))
			if err != nil || name != "mdlz" {
				t.Fatal(name, err)
			}
			sameColors(t, got, m, m.Bounds().Min)
			config, _, err := image.DecodeConfig(pipe(file))
			if want := (image.Config{ColorModel: got.ColorModel(), Width: m.Bounds().Dx(), Height: m.Bounds().Dy()}); !reflect.DeepEqual(config, want) {
				t.Errorf("config is %v, %v, want %v", config, err, want)
			}
		})
	}
}

func TestColorUnderZeroAlphaSurvivesEveryModel(t *testing.T) {
	for _, model := range []codec.Model{codec.Auto, codec.Paper, codec.Patch, codec.Filter, codec.Graphic, codec.Raw} {
		for _, size := range []image.Point{{1, 1}, {9, 1}, {1, 9}, {21, 13}} {
			m := image.NewNRGBA(image.Rectangle{Max: size})
			for i, v := range noise(len(m.Pix)) {
				m.Pix[i] = v * byte(min(3-i%4, 1))
			}
			got, err := codec.Decode(bytes.NewReader(encode(m, &codec.Options{Model: model, Effort: codec.Fast})))
			if err != nil || !reflect.DeepEqual(got, m) {
				t.Errorf("%s, %v: the image differs: %v", model, size, err)
			}
		}
	}
}

func TestEncodeRefusesEmptyAndEndlessImages(t *testing.T) {
	for _, m := range []image.Image{image.NewGray(image.Rect(0, 0, 0, 5)), image.NewUniform(color.White)} {
		if err := codec.Encode(io.Discard, m, nil); !isRefusal(err) {
			t.Errorf("%T: %v", m, err)
		}
	}
}

func TestEncodedImageDecompressesToPNG(t *testing.T) {
	m := photo(30, 20)
	sameColors(t, sure(png.Decode(bytes.NewReader(sure(decompress(t, encode(m, fast), nil))))), m, image.Point{})
}

func TestStoredImageStillHasPixels(t *testing.T) {
	m := image.NewGray(image.Rect(0, 0, 3, 2))
	copy(m.Pix, noise(6))
	file, result := roundTrip(t, pgm(m), nil)
	if result.Stored == "" || result.Source != codec.PNM {
		t.Fatalf("not stored as an image: %+v", result)
	}
	sameColors(t, sure(codec.Decode(pipe(file))), m, image.Point{})
	if config := sure(codec.DecodeConfig(pipe(file))); config.Width != 3 || config.Height != 2 {
		t.Errorf("config is %+v", config)
	}
	if info := sure(open(t, file, nil).Info(t.Context())); !info.Stored || info.Source != codec.PNM || info.Pages[0].Width != 3 {
		t.Errorf("info is %+v", info)
	}
}
