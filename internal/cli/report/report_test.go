package report

import (
	"bytes"
	"encoding/base64"
	"html"
	"image"
	"image/color"
	"image/png"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/dev/corpus"
)

func photo(t *testing.T) *image.Gray {
	crop := corpus.ReadPNG(t, corpus.TestImage(t, "camera.png")).Crop(160, 80, 192, 160)
	m := image.NewGray(image.Rect(0, 0, crop.Width, crop.Height))
	for i := range m.Pix {
		m.Pix[i] = uint8(crop.Row(0, i/crop.Width)[i%crop.Width])
	}
	return m
}

func pageOfFile(t *testing.T, name string, file []byte) string {
	t.Helper()
	f, err := codec.Open(t.Context(), bytes.NewReader(file), nil)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = f.Close() }()
	var page strings.Builder
	if _, err := WriteHTML(t.Context(), &page, name, f); err != nil {
		t.Fatal(err)
	}
	if bad := regexp.MustCompile(`ZgotmplZ|[ ">]NaN|[ ">][+-]Inf|src="[^d]|href=|<script`).FindString(page.String()); bad != "" {
		t.Errorf("the page contains %q", bad)
	}
	if want := "<td>" + grouped(float64(8*len(file))) + "</td>"; !strings.Contains(page.String(), want) {
		t.Errorf("the page lacks the file's size, %s", want)
	}
	return page.String()
}

func pageOf(t *testing.T, name string, m image.Image, model codec.Model) string {
	t.Helper()
	var file bytes.Buffer
	if err := codec.Encode(&file, m, &codec.Options{Model: model}); err != nil {
		t.Fatal(err)
	}
	return pageOfFile(t, name, file.Bytes())
}

func picturesOf(t *testing.T, page string) (pictures []image.Image) {
	t.Helper()
	for _, match := range regexp.MustCompile(`base64,([^"]*)"`).FindAllStringSubmatch(page, -1) {
		m, err := png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(html.UnescapeString(match[1]))))
		if err != nil {
			t.Fatal(err)
		}
		pictures = append(pictures, m)
	}
	return pictures
}

func grey(m image.Image, x, y int) uint8 { return color.GrayModel.Convert(m.At(x, y)).(color.Gray).Y }

func TestModelsWithAtomsGetEverySection(t *testing.T) {
	m := photo(t)
	for _, model := range []codec.Model{codec.Paper, codec.Patch, codec.Filter} {
		page := pageOf(t, "a", m, model)
		for _, heading := range []string{"Image", "Bits per pixel", "Ideal against actual bits", "Atoms", "Atoms per patch", "Residual"} {
			if !strings.Contains(page, "<h2>"+heading+"</h2>") {
				t.Errorf("%s: no section %q", model, heading)
			}
		}
		shown := picturesOf(t, page)[0]
		for i, want := range m.Pix {
			if got := grey(shown, i%m.Stride, i/m.Stride); got != want {
				t.Fatalf("%s: pixel %d is shown as %d, want %d", model, i, got, want)
			}
		}
	}
}

func TestHeatMapIsLightWhereBitsWent(t *testing.T) {
	m := photo(t)
	clear(m.Pix[len(m.Pix)/2:])
	heat := picturesOf(t, pageOf(t, "a", m, codec.Filter))[1]
	var busy, flat int
	for x := range m.Stride {
		busy, flat = busy+int(grey(heat, x, 40)), flat+int(grey(heat, x, 140))
	}
	if busy < 3*flat {
		t.Errorf("a row of the photograph has heat %d, and a flat row %d", busy, flat)
	}
}

func TestFilesWithoutAtoms(t *testing.T) {
	for _, model := range []codec.Model{codec.Auto, codec.Paper, codec.Patch, codec.Filter, codec.Graphic} {
		pageOf(t, "a", image.NewGray(image.Rect(0, 0, 1, 1)), model)
	}
	if page := pageOf(t, "a", photo(t), codec.Graphic); !strings.Contains(page, "has no atoms") {
		t.Error("a graphic file's page does not say that it has no atoms")
	}
	var stored bytes.Buffer
	if _, err := codec.Compress(t.Context(), &stored, strings.NewReader("no image"), nil); err != nil {
		t.Fatal(err)
	}
	if page := pageOfFile(t, "a", stored.Bytes()); !strings.Contains(page, "stored whole") || strings.Contains(page, "<img") {
		t.Error("a stored file's page should say so, and have no pictures")
	}
}

func TestLargeImagesAreReduced(t *testing.T) {
	page := pageOf(t, "a", image.NewGray(image.Rect(0, 0, 9000, 10)), codec.Graphic)
	for _, picture := range picturesOf(t, page)[:2] {
		if size := picture.Bounds().Size(); size != image.Pt(1800, 2) || !strings.Contains(page, "Reduced 5 times") {
			t.Errorf("a picture is %v", size)
		}
	}
}

func TestDeepImagesAreStretched(t *testing.T) {
	m := image.NewGray16(image.Rect(0, 0, 3, 1))
	for x, v := range []uint16{1000, 1050, 1200} {
		m.SetGray16(x, 0, color.Gray16{v})
	}
	shown := picturesOf(t, pageOf(t, "a", m, codec.Auto))[0]
	if got := [3]uint8{grey(shown, 0, 0), grey(shown, 1, 0), grey(shown, 2, 0)}; got != [3]uint8{0, 63, 255} {
		t.Errorf("shown as %v", got)
	}
}

func TestNamesAreText(t *testing.T) {
	page := pageOf(t, "<script>\x1b\xff&.png", image.NewGray(image.Rect(0, 0, 2, 2)), codec.Auto)
	if want := `<h1>&lt;script&gt;\x1b\xff&amp;.png</h1>`; !strings.Contains(page, want) {
		t.Errorf("the page lacks %s", want)
	}
}

func TestAtomsPicture(t *testing.T) {
	picture := AtomsPicture([]codec.Atom{
		{Width: 2, Height: 1, Values: []float32{-0.5, 0.5}},
		{Width: 3, Height: 1, Values: []float32{3, -3, float32(math.NaN())}},
		{Width: 1, Height: 1, Values: []float32{0}},
	})
	const zoom = 16
	for cell, want := range map[image.Point]color.RGBA{
		{0, 0}: backdrop, {1, 1}: greyRamp.at(0), {2, 1}: greyRamp.at(1),
		{1, 3}: signedRamp.at(1), {2, 3}: signedRamp.at(0), {3, 3}: emptyCell, {1, 5}: greyRamp.at(0.5),
	} {
		if got := picture.At(cell.X*zoom, cell.Y*zoom); got != want {
			t.Errorf("cell %v is %v, want %v", cell, got, want)
		}
	}
	if AtomsPicture(nil).Bounds().Empty() {
		t.Error("no atoms should still make a picture that PNG can hold")
	}
}

func TestPicturesAreOfTheMainPageThatHasPixels(t *testing.T) {
	stored, preview, main := codec.PageInfo{Stored: "why"}, codec.PageInfo{Preview: true}, codec.PageInfo{}
	for want, pages := range map[int][]codec.PageInfo{-1: {stored}, 1: {stored, preview}, 2: {preview, stored, main, main}} {
		if got := shownPage(&codec.Info{Pages: pages}); got != want {
			t.Errorf("%+v: got %d, want %d", pages, got, want)
		}
	}
}
