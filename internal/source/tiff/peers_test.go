package tiff

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/dev/sourcetest"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/wide"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/pnm"
)

func tempFile(t testing.TB, file []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "in.tif")
	if err := os.WriteFile(path, file, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// tiffcp returns a file as libtiff writes it again.
func tiffcp(t testing.TB, file []byte, options string) []byte {
	t.Helper()
	in := tempFile(t, file)
	sourcetest.Run(t, nil, "tiffcp", append(strings.Fields(options), in, in+".out")...)
	return sourcetest.ReadFile(t, in+".out")
}

// checkPixels checks that Options.Pixels keeps samples and metadata, and returns its file.
func checkPixels(t *testing.T, file []byte, exact *source.Memory) []byte {
	t.Helper()
	loose := sourcetest.Join(t, format, sourcetest.Split(t, format, file, true))
	again := sourcetest.RoundTrip(t, format, loose)
	sourcetest.SameSamples(t, again, exact)
	if got, want := sourcetest.Metadata(t, format, again), sourcetest.Metadata(t, format, exact); !reflect.DeepEqual(got, want) {
		t.Errorf("with Pixels: got metadata %v, want %v", got, want)
	}
	return loose
}

// tagsOf lists what libtiff finds in a file, but for how it is compressed.
func tagsOf(t *testing.T, file []byte) (lines []string) {
	t.Helper()
	for line := range strings.Lines(string(sourcetest.Run(t, nil, "tiffinfo", "-D", tempFile(t, file)))) {
		if strings.Contains(line, "Compression Scheme") {
			line = "  Compression Scheme: None\n"
		}
		if !strings.Contains(line, "Rows/Strip") && !strings.Contains(line, "Predictor") && !strings.Contains(line, "Tag 317") {
			lines = append(lines, line)
		}
	}
	return lines
}

func TestCorpus(t *testing.T) {
	unread := []string{"logluv", "ojpeg", "shapes_zstd", "webp"}
	for _, path := range append(corpus.Files(t, "files/tiff"), corpus.Path(t, "files/odd/bigtiff-16bit-msb.tif")) {
		name, file := filepath.Base(path), sourcetest.ReadFile(t, path)
		t.Run(name, func(t *testing.T) {
			for _, prefix := range unread {
				if strings.HasPrefix(name, prefix) {
					if reason := sourcetest.Refusal(t, format, file); reason.Kind != fault.KindUnsupported {
						t.Errorf("got %q, want it unsupported", reason)
					}
					return
				}
			}
			m := sourcetest.RoundTrip(t, format, file)
			if size := packedSize(m); size > 1300 && !strings.HasPrefix(name, "shapes") { // those have ICC profiles
				t.Errorf("the recipe packs to %d bytes", size)
			}
			if m.Info(0).Kind == nil {
				checkAgainstPeers(t, file, m)
			}
			if got, want := tagsOf(t, checkPixels(t, file, m)), tagsOf(t, file); !reflect.DeepEqual(got, want) {
				t.Errorf("with Pixels: got tags %q, want %q", got, want)
			}
		})
	}
}

// checkAgainstPeers compares the main chain of pages exactly with libtiff's
// plainest copy, and the first page's colours with netpbm's.
func checkAgainstPeers(t *testing.T, file []byte, m *source.Memory) {
	t.Helper()
	file = tiffcp(t, file, "-c none -s -B")
	plain := sourcetest.Split(t, format, file, false)
	sourcetest.SameSamples(t, &source.Memory{Pages: m.Pages[:plain.Count()]}, plain)
	first := m.Pages[0]
	peer := []string{"tifftopnm", "-byrow", tempFile(t, tiffcp(t, file, "-p contig"))}
	if depth := first.Info.Depth; 8 < depth && depth < 16 || first.Info.Channels == 2 { // beyond netpbm
		peer = []string{"convert", peer[2], "-alpha", "off", "-depth", "16", "ppm:-"}
	} else {
		first.Info.Alpha = raster.NoAlpha // netpbm shows premultiplied colours as they are
	}
	want := sourcetest.Split(t, pnm.Format{}, sourcetest.Run(t, nil, peer[0], peer[1:]...), false)
	tolerance := 0
	if first.Info.Color == raster.Indexed || first.Info.Alpha == raster.PremultipliedAlpha {
		tolerance = 1 // the peers round 16-bit palettes and straightened alpha their own way
	}
	sourcetest.SameColors(t, first, want.Pages[0], tolerance)
}

func TestLibtiffVariantsAreExactAndCheap(t *testing.T) {
	infos := []raster.Info{
		{Channels: 1, Depth: 1, Color: raster.InvertedGrey},
		{Channels: 1, Depth: 16, Signed: true},
		{Channels: 3, Depth: 8, Color: raster.RGB},
		{Channels: 5, Depth: 16, Color: raster.CMYK, Alpha: raster.PremultipliedAlpha},
	}
	for _, info := range infos {
		info.Width, info.Height = 203, 131
		want := &source.Memory{Pages: []source.Page{sourcetest.Page(info)}}
		exported, _ := sourcetest.Export(t, Export, want.Pages...)
		variants := []string{"-c none -B -r 1", "-c packbits -r 7", "-c lzw -8 -r 999", "-c zip -f lsb2msb", "-c lzw -t -w 64 -l 48", "-c packbits -t -w 256 -l 256 -f lsb2msb"}
		if info.Depth >= 8 {
			variants = append(variants, "-c lzw:2 -B -8 -r 16", "-c zip:2 -t -w 32 -l 32")
		}
		if info.Depth == 1 {
			variants = append(variants, "-c g4", "-c g4 -t -w 64 -l 48", "-c g3 -r 20", "-c g3:1d:fill -f lsb2msb", "-c g3:2d -r 30", "-c g3:2d:fill")
		}
		if info.Depth == 8 {
			variants = append(variants, "-c lzw:2 -p separate -r 50", "-c none -p separate -t -w 48 -l 16")
		}
		for _, options := range variants {
			t.Run(fmt.Sprintf("%dx%d bits %s", info.Channels, info.Depth, options), func(t *testing.T) {
				file := tiffcp(t, exported, options)
				m := sourcetest.RoundTrip(t, format, file)
				if !reflect.DeepEqual(m.Pages, want.Pages) {
					t.Errorf("got %+v, or other samples", m.Info(0))
				}
				if size := packedSize(m); size > 250 && !strings.Contains(options, "zip") {
					t.Errorf("the recipe packs to %d bytes", size)
				}
				sourcetest.SameSamples(t, sourcetest.Split(t, format, tiffcp(t, checkPixels(t, file, m), "-c none -s"), false), want)
			})
		}
	}
}

// Row n has a white run of n and a black one of what is left, so every code occurs.
func TestLibtiffAgreesOnEveryFaxCode(t *testing.T) {
	info := raster.Info{Width: 2700, Height: 300, Channels: 1, Depth: 1, Color: raster.InvertedGrey}
	page := source.Page{Info: info, Samples: info.NewBlock(info.Width, info.Height)}
	for y := range info.Height {
		for x := y * 9; x < info.Width; x++ {
			page.Samples.Row(0, y)[x] = 1
		}
	}
	exported, _ := sourcetest.Export(t, Export, page)
	m := sourcetest.RoundTrip(t, format, tiffcp(t, exported, "-c g3 -r 300"))
	if sourcetest.SameSamples(t, m, &source.Memory{Pages: []source.Page{page}}); m.RecipeBytes.Len() > 220 {
		t.Errorf("the recipe has %d bytes", m.RecipeBytes.Len())
	}
}

func TestLibtiffWideVariants(t *testing.T) {
	for number, options := range map[wide.Number]string{
		wide.Float16: "-c zip:3", wide.Float32: "-c lzw:3 -t -w 16 -l 16", wide.Float64: "-c zip:2 -B -r 4",
		wide.Uint32: "-c lzw:2", wide.Int32: "-c zip:2 -B -t -w 32 -l 16", wide.Uint64: "-c packbits -B", wide.Int64: "-c none -8",
	} {
		want := &source.Memory{Pages: []source.Page{widePage(number, 2)}}
		exported, _ := sourcetest.Export(t, Export, want.Pages...)
		file := tiffcp(t, exported, options)
		m := sourcetest.RoundTrip(t, format, file)
		if checkPixels(t, file, m); !reflect.DeepEqual(m.Pages, want.Pages) {
			t.Errorf("%s: got %+v, or other samples", options, m.Info(0))
		}
	}
}

// Flat stretches followed by noise make libtiff clear its table for both of its
// reasons: when it is full, and when the ratio falls.
func TestLibtiffClearCodesAreFree(t *testing.T) {
	page := sourcetest.Page(raster.Info{Width: 1000, Height: 1500, Channels: 1, Depth: 8})
	for y := range page.Info.Height {
		if y%200 > 30 {
			clear(page.Samples.Row(0, y)[y%200/8:])
		}
	}
	exported, _ := sourcetest.Export(t, Export, page)
	plain := sourcetest.RoundTrip(t, format, tiffcp(t, exported, "-c none -r 1500"))
	m := sourcetest.RoundTrip(t, format, tiffcp(t, exported, "-c lzw -r 1500"))
	sourcetest.SameSamples(t, m, plain)
	if extra := m.RecipeBytes.Len() - plain.RecipeBytes.Len(); extra > 3 {
		t.Errorf("LZW costs %d bytes of recipe", extra)
	}
}

func TestImageMagickVariants(t *testing.T) {
	page := sourcetest.Page(raster.Info{Width: 45, Height: 37, Channels: 3, Depth: 16, Color: raster.RGB})
	ppm, _ := sourcetest.Export(t, pnm.Export, page)
	for _, options := range []string{
		"-colorspace Gray -depth 3 -compress LZW", "-depth 10 -compress Zip", "-depth 14 -define tiff:endian=msb -compress RLE",
		"-colors 13 -type Palette", "-depth 8 -colorspace CMYK -compress LZW", "-alpha on -interlace Plane -compress Zip",
		"-define tiff:tile-geometry=16x16 -compress LZW",
	} {
		t.Run(options, func(t *testing.T) {
			file := sourcetest.Run(t, ppm, "convert", append(strings.Fields("ppm:- "+options), "tiff:-")...)
			m := sourcetest.RoundTrip(t, format, file)
			checkPixels(t, file, m)
			seen := sourcetest.Run(t, file, "convert", "tiff:-", "-colorspace", "sRGB", "-depth", "16", "ppm:-")
			sourcetest.SameColors(t, m.Pages[0], sourcetest.Split(t, pnm.Format{}, seen, false).Pages[0], 1)
		})
	}
}

func TestPixelsReusesTheRoomOfCompressedStrips(t *testing.T) {
	exported, _ := sourcetest.Export(t, Export, sourcetest.Page(raster.Info{Width: 700, Height: 500, Channels: 3, Depth: 8, Color: raster.RGB}))
	file := tiffcp(t, exported, "-c lzw -r 500")
	loose := checkPixels(t, file, sourcetest.RoundTrip(t, format, file))
	if bytes.Equal(loose, file) || len(loose) > len(exported)+1<<16 {
		t.Errorf("got %d bytes from %d; a plain file has %d", len(loose), len(file), len(exported))
	}
}

func BenchmarkPhotograph(b *testing.B) {
	samples := corpus.ReadPNG(b, corpus.TestImage(b, "coffee.png"))
	info := raster.Info{Width: samples.Width, Height: samples.Height, Channels: 3, Depth: 8, Color: raster.RGB}
	exported, _ := sourcetest.Export(b, Export, source.Page{Info: info, Samples: samples})
	for _, scheme := range []string{"none", "packbits", "lzw:2", "zip:2"} {
		file := tiffcp(b, exported, "-c "+scheme)
		b.Run(scheme, func(b *testing.B) { sourcetest.Benchmark(b, format, file) })
	}
}
