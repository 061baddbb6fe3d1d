package jpeg

import (
	"crypto/sha256"
	"fmt"
	"image"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/dev/sourcetest"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/pnm"
)

func render(t testing.TB, page source.Page, region image.Rectangle) source.Page {
	t.Helper()
	held := page.Info.CellsFor(region)
	cells := page.Samples.Crop(held.Min.X, held.Min.Y, held.Dx(), held.Dy())
	rows, _, err := page.Info.Kind.Render(raster.Rendering{Page: page.Info, Region: region, Held: held,
		Cells: func(y int) ([][]uint16, error) { return cells.Rows(nil, y), nil }})
	info := page.Info.Picture()
	info.Width, info.Height = region.Dx(), region.Dy()
	pixels := info.NewBlock(info.Width, info.Height)
	for y := 0; y < info.Height && err == nil; y++ {
		var row [][]uint16
		row, err = rows(y)
		for c := range row {
			copy(pixels.Row(c, y), row[c])
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return source.Page{Info: info, Samples: pixels}
}

func renderFile(t testing.TB, file []byte) source.Page {
	t.Helper()
	page := sourcetest.RoundTrip(t, Format{}, file).Pages[0]
	picture := page.Info.Picture()
	whole := render(t, page, image.Rect(0, 0, picture.Width, picture.Height))
	for _, r := range []image.Rectangle{image.Rect(16, 16, 32, 32), image.Rect(33, 31, 45, 37), image.Rect(0, 0, 1, 1)} {
		if r.Max.X <= picture.Width && r.Max.Y <= picture.Height && !render(t, page, r).Samples.Equal(whole.Samples.Crop(r.Min.X, r.Min.Y, r.Dx(), r.Dy())) {
			t.Errorf("the region %v differs from the whole", r)
		}
	}
	return whole
}

func TestPixelsHaveTheHashOfDjpegs(t *testing.T) {
	for name, want := range map[string]string{"baseline.jpg": "8ecd3bc9292ae92a", "progressive.jpg": "300c8057e3fc318e"} {
		file, _ := sourcetest.Export(t, pnm.Export, renderFile(t, sample(t, name)))
		if got := fmt.Sprintf("%x", sha256.Sum256(file)); !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func equalsDjpeg(t *testing.T, name string, file []byte) {
	t.Helper()
	if !renderFile(t, file).Samples.Equal(readPNM(t, sourcetest.Run(t, file, "djpeg")).Samples) {
		t.Errorf("%s: the pixels differ from djpeg's", name)
	}
}

func TestPixelsEqualDjpegs(t *testing.T) {
	crop := readPNM(t, sample(t, "crop.ppm"))
	for _, size := range []image.Point{{45, 37}, {4, 3}, {34, 18}} {
		part := source.Page{Info: crop.Info, Samples: crop.Samples.Crop(0, 0, size.X, size.Y)}
		part.Info.Width, part.Info.Height = size.X, size.Y
		picture, _ := sourcetest.Export(t, pnm.Export, part)
		for _, options := range []string{
			"-sample 1x1 -quality 100", "-sample 2x1 -optimize", "-sample 1x2", "-sample 2x2 -progressive -restart 1", "-sample 4x1",
			"-sample 4x2", "-sample 1x3", "-sample 2x2,2x1,1x2", "-sample 1x1,2x2,2x2", "-grayscale -sample 2x2 -quality 3", "-rgb",
		} {
			equalsDjpeg(t, fmt.Sprint(size, options), sourcetest.Run(t, picture, "cjpeg", strings.Fields(options)...))
		}
	}
}

func TestCorpusPixelsEqualDjpegs(t *testing.T) {
	corpus.Slow(t)
	for _, path := range slices.Concat(corpus.Files(t, "jpeg"), corpus.Files(t, "jpeg-odd")) {
		// djpeg refuses, warns of, smooths or converts these.
		others := []string{"12bit", "arith", "arith-prog", "cmyk-corn", "colorswap", "no-eoi", "prog-unfinished", "truncated"}
		if !slices.Contains(others, strings.TrimSuffix(filepath.Base(path), ".jpg")) {
			equalsDjpeg(t, path, sourcetest.ReadFile(t, path))
		}
	}
}

func TestYCCKShowsItsColours(t *testing.T) {
	sourcetest.SameColors(t, renderFile(t, sample(t, "cmyk.jpg")), readPNM(t, sample(t, "crop.ppm")), 24)
}
