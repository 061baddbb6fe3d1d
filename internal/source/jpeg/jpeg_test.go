package jpeg

import (
	"bytes"
	"fmt"
	"image"
	stdjpeg "image/jpeg"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/dev/sourcetest"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/pnm"
)

func sample(t testing.TB, name string) []byte {
	return sourcetest.ReadFile(t, filepath.Join("testdata", name))
}

func readPNM(t testing.TB, file []byte) source.Page {
	return sourcetest.Split(t, pnm.Format{}, file, true).Pages[0]
}

func segment(code byte, body string) []byte {
	return append([]byte{0xff, code, byte((len(body) + 2) >> 8), byte(len(body) + 2)}, body...)
}

// noise returns a JPEG that is large enough to be worth a page.
func noise(t testing.TB, side int) []byte {
	picture := image.NewGray(image.Rect(0, 0, side, side))
	_, _ = rand.NewChaCha8([32]byte{}).Read(picture.Pix)
	var file bytes.Buffer
	if err := stdjpeg.Encode(&file, picture, &stdjpeg.Options{Quality: 98}); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestLosslessSamplesAreThoseThatDCMTKWasGiven(t *testing.T) {
	want := readPNM(t, sample(t, "crop.ppm")).Samples.Crop(0, 0, 20, 12)
	for predictor := 1; predictor <= 7; predictor++ {
		for _, plane := range want.Planes {
			for i := range plane {
				plane[i] &^= uint16(predictor / 7 * 3)
			}
		}
		page := sourcetest.RoundTrip(t, Format{}, sample(t, fmt.Sprintf("lossless-%d.jpg", predictor))).Pages[0]
		if !page.Samples.Equal(want) || page.Info.Color != raster.RGB {
			t.Errorf("predictor %d: the samples differ", predictor)
		}
	}
}

func TestRecipeLeavesOutStepsAndStandardTables(t *testing.T) {
	if n := sourcetest.RoundTrip(t, Format{}, sample(t, "baseline.jpg")).RecipeBytes.Len(); n > 140 {
		t.Errorf("the recipe has %d bytes", n)
	}
}

func TestRefusalsGiveTheCause(t *testing.T) {
	good := sample(t, "baseline.jpg")
	frame := bytes.Index(good, []byte{0xff, 0xc0})
	changed := func(at int, to ...byte) []byte { return slices.Replace(slices.Clone(good), at, at+len(to), to...) }
	for cause, file := range map[string][]byte{
		"arithmetic":    sample(t, "arithmetic.jpg"),
		"hierarchical":  changed(frame+1, 0xc5),
		"no frame":      good[:frame],
		"no scan":       good[:frame+40],
		"malformed":     changed(frame+11, 0x52),
		"no height":     changed(frame+5, 0, 0),
		"far too short": changed(frame+5, 0xff, 0xff, 0xff, 0xff),
	} {
		if got := sourcetest.Refusal(t, Format{}, file); !strings.Contains(got.Reason, cause) || got.Kind == fault.KindLimit {
			t.Errorf("got %q, want %q", got.Reason, cause)
		}
	}
}

func withInnerFiles(t testing.TB) []byte {
	main, thumbnail, preview := sample(t, "progressive.jpg"), segment(0xe1, "any"+string(noise(t, 64))), noise(t, 72)
	return slices.Concat(main[:2], thumbnail, main[2:], []byte("gap"), preview[:2], segment(0xfe, "inner"), thumbnail, preview[2:], main)
}

func TestInnerFilesBecomePreviews(t *testing.T) {
	m := sourcetest.RoundTrip(t, Format{}, withInnerFiles(t))
	images := sourcetest.Describe(t, Format{}, m).Images
	var widths []int
	for page, image := range images {
		if widths = append(widths, m.Info(page).Picture().Width); image.Preview != (page > 0) {
			t.Errorf("page %d: Preview is %v", page, image.Preview)
		}
	}
	if !slices.Equal(widths, []int{45, 64, 72, 64}) || len(images[2].Text) != 1 || len(images[0].Text) != 0 {
		t.Errorf("got widths %v and images %+v", widths, images)
	}
}

func TestMetadata(t *testing.T) {
	const exif = "MM\x00*\x00\x00\x00\x08\x00\x03" + "\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00" +
		"\x01\x1a\x00\x05\x00\x00\x00\x01\x00\x00\x00\x32" + "\x01\x1b\x00\x05\x00\x00\x00\x01\x00\x00\x00\x32" +
		"LINK" + "\x00\x00\x02\x58\x00\x00\x00\x02"
	good := sample(t, "baseline.jpg")
	file := slices.Concat(good[:2], segment(0xe1, "Exif\x00\x00"+exif), segment(0xe1, "http://ns.adobe.com/xap/1.0/\x00<x/>"),
		segment(0xe2, "ICC_PROFILE\x00\x02\x02file"), segment(0xe2, "ICC_PROFILE\x00\x01\x02pro"), segment(0xfe, "caf\xe9"),
		segment(0xed, "Photoshop 3.0\x008BIM\x03\xed\x00\x00\x00\x00\x00\x01a\x008BIM\x04\x04\x01n\x00\x00\x00\x04iptc"), good[2:])
	want := raster.Metadata{
		ICCProfile: []byte("profile"), DPIX: 300, DPIY: 300, Orientation: 6, XMP: []byte("<x/>"), IPTC: []byte("iptc"),
		Exif: []byte(strings.Replace(exif, "LINK", "\x00\x00\x00\x00", 1)), Text: []raster.Text{{Keyword: "Comment", Value: "café"}},
	}
	if got := sourcetest.Metadata(t, Format{}, sourcetest.RoundTrip(t, Format{}, file))[0]; !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestOddFilesComeBack(t *testing.T) {
	for _, path := range corpus.Files(t, "jpeg-odd") {
		if !strings.HasPrefix(filepath.Base(path), "arith") {
			sourcetest.RoundTrip(t, Format{}, sourcetest.ReadFile(t, path))
		}
	}
}

func seeds(t testing.TB) (files [][]byte) {
	for _, name := range []string{"baseline.jpg", "progressive.jpg", "cmyk.jpg", "lossless-4.jpg"} {
		files = append(files, sample(t, name))
	}
	return append(files, withInnerFiles(t))
}

func FuzzSplit(f *testing.F) { sourcetest.FuzzSplit(f, Format{}, seeds(f)) }
func FuzzJoin(f *testing.F)  { sourcetest.FuzzJoin(f, Format{}, seeds(f)) }

func BenchmarkFormat(b *testing.B) {
	for _, name := range []string{"olympus-e10", "prog-flower"} {
		b.Run(name, func(b *testing.B) {
			sourcetest.Benchmark(b, Format{}, sourcetest.ReadFile(b, corpus.Path(b, "jpeg-train/"+name+".jpg")))
		})
	}
}
