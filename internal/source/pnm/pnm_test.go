package pnm_test

import (
	"bytes"
	"fmt"
	"io"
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

var format pnm.Format

// forms gives files with the first plane of their last page.
var forms = map[string][]uint16{
	"P1\n3 2\n101 0\n1#note\n1":                {1, 0, 1, 0, 1, 1},
	"P2 2 1 65535\r\n 007\t65535\r\n":          {7, 65535},
	"P2#a\r2#b\n1\n9#c\n0 00":                  {0, 0},
	"P3\n1 2\n100\n1 2 3\v\f4 5 6\n\n\x1a":     {1, 4},
	"P4\n3 3\n\xbf\x5f\x20":                    {1, 0, 1, 0, 1, 0, 0, 0, 1},
	"P5\n2 1\n255\n\n#":                        {'\n', '#'},
	"P5\n1 1\n256\n\x01\x00trailing":           {256},
	"P6\n1 1\n7\n\x01\x02\x03P5\n9 9\n255\nab": {1},
	"P4 1 1 \x80\nP2 1 1 3 2\nP5 1 1 255 x":    {'x'},
	"P7\n#c\nHEIGHT 1\nWIDTH  2\nMAXVAL 1\nDEPTH 2\nTUPLTYPE BLACKANDWHITE_ALPHA\nENDHDR\n\x01\x00\x00\x01": {1, 0},
	"P7\r\nWIDTH 1\r\nHEIGHT 1\r\nDEPTH 16\r\nMAXVAL 255\r\nENDHDR\r\n0123456789abcdef":                     {'0'},
}

func seeds() (files [][]byte) {
	for file := range forms {
		files = append(files, []byte(file))
	}
	slices.SortFunc(files, bytes.Compare)
	return files
}

func FuzzSplit(f *testing.F) { sourcetest.FuzzSplit(f, format, seeds()) }
func FuzzJoin(f *testing.F)  { sourcetest.FuzzJoin(f, format, seeds()) }

func TestForms(t *testing.T) {
	for file, want := range forms {
		m := sourcetest.RoundTrip(t, format, []byte(file))
		if got := m.Pages[m.Count()-1].Samples.Planes[0]; !slices.Equal(got, want) {
			t.Errorf("%q: got %v, want %v", file, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for file, want := range map[string]string{
		"P5\n":                              "malformed",
		"P5 0 1 255 x":                      "size",
		"P5 99999999999999999999 1 255 x":   "size",
		"P5 1 1 65536 xx":                   "maxval",
		"P5 1 1 100 x":                      "above the maxval",
		"P6 60000 60000 255 abc":            "cut short",
		"P2 2 1 9 1 x":                      "column 1",
		"P1 2 1 12":                         "column 1",
		"P7 332\n":                          "unknown field",
		"P7\nWIDTH 1\nHEIGHT 1\nDEPTH 17\n": "ENDHDR",
	} {
		if got := sourcetest.Refusal(t, format, []byte(file)); got.Kind != fault.KindInvalid || !strings.Contains(got.Reason, want) {
			t.Errorf("%q: got %q, want it to mention %q", file, got, want)
		}
	}
}

func TestCommentsBelongToTheirPage(t *testing.T) {
	many := strings.Repeat("P5 1 1 255 x", 300)
	meta := sourcetest.Metadata(t, format, sourcetest.RoundTrip(t, format, []byte("P2 2 1 9 1 #c\n2 "+many+"P5#one\n1 1 # two\n255 x"+many)))
	for page, m := range meta {
		want := map[int][]string{0: {"comments among the samples"}, 301: {"text"}}[page]
		if !slices.Equal(m.Names(), want) {
			t.Errorf("page %d: got %v, want %v", page, m.Names(), want)
		}
	}
	if got := meta[301].Text[0].Value; got != "one\ntwo" {
		t.Errorf("got the comment %q", got)
	}
}

func TestEachKindIsWrittenAsAsked(t *testing.T) {
	page := sourcetest.Page(raster.Info{Width: 2, Height: 1, Channels: 4, Depth: 8, Color: raster.RGB, Alpha: raster.StraightAlpha})
	page.Samples.Planes = [][]uint16{{255, 200}, {0, 200}, {0, 200}, {9, 255}}
	grey := sourcetest.Page(raster.Info{Width: 1, Height: 1, Channels: 1, Depth: 8, Color: raster.InvertedGrey})
	for _, c := range []struct {
		kind       string
		page       source.Page
		want, lost string
	}{
		{"ppm", page, "P6\n2 1\n255\n\xff\x00\x00\xc8\xc8\xc8", "alpha"},
		{"pgm", page, "P5\n2 1\n255\n\x4c\xc8", "alpha, colour (converted to grey)"},
		{"pbm", page, "P4\n2 1\n\x80", "alpha, colour (converted to grey), grey levels (made black or white at half intensity)"},
		{"ppm", grey, "P6\n1 1\n255\n\xff\xff\xff", ""},
		{"pam", grey, "P7\nWIDTH 1\nHEIGHT 1\nDEPTH 1\nMAXVAL 255\nTUPLTYPE GRAYSCALE\nENDHDR\n\xff", ""},
	} {
		i := slices.IndexFunc(pnm.Descriptor.Targets, func(t source.Target) bool { return t.Name == c.kind })
		if file, lost := sourcetest.Export(t, pnm.Descriptor.Targets[i].Export, c.page); string(file) != c.want || strings.Join(lost, ", ") != c.lost {
			t.Errorf("%s: got %q, less %q", c.kind, file, lost)
		}
	}
}

func TestAnImageCutShortAfterTheFirstIsNamed(t *testing.T) {
	for file, want := range map[string][]string{"P2 1 1 9 1\r\n": nil, "P2 1 1 9 1\nP5 9 9 255 x": {"bytes after the last image"}} {
		if got := sourcetest.Metadata(t, format, sourcetest.RoundTrip(t, format, []byte(file)))[0].Other; !slices.Equal(got, want) {
			t.Errorf("%q: got %v, want %v", file, got, want)
		}
	}
}

func TestPlainLayoutsAreCheap(t *testing.T) {
	page := sourcetest.Page(raster.Info{Width: 301, Height: 200, Channels: 1, Depth: 8})
	for name, text := range map[string]func(i, column int, v uint16) string{
		"one a line":  func(_, _ int, v uint16) string { return fmt.Sprintf("%d\r\n", v) },
		"zero-padded": func(i, _ int, v uint16) string { return fmt.Sprintf("%03d", v) + breakIf(i%301 == 300) },
		"17 a line":   func(i, _ int, v uint16) string { return fmt.Sprintf("%4d", v) + breakIf(i%17 == 16) },
		"70 columns":  func(_, column int, v uint16) string { return breakIf(column+len(fmt.Sprint(v)) >= 70) + fmt.Sprint(v) },
	} {
		file := []byte("P2\n301 200\n255\n")
		for i, v := range page.Samples.Planes[0] {
			file = append(file, text(i, len(file)-1-bytes.LastIndexByte(file, '\n'), v)...)
		}
		m := sourcetest.RoundTrip(t, format, file)
		sourcetest.SameSamples(t, m, &source.Memory{Pages: []source.Page{page}})
		if size := m.RecipeBytes.Len(); size > 300 {
			t.Errorf("%s: the recipe has %d bytes", name, size)
		}
	}
}

func breakIf(lineEnds bool) string {
	if lineEnds {
		return "\n"
	}
	return " "
}

func TestExportKeepsSamplesAndCostsOneByte(t *testing.T) {
	for _, info := range []raster.Info{
		{Channels: 1, Depth: 1, Color: raster.InvertedGrey},
		{Channels: 1, Depth: 10, MaxValue: 1000},
		{Channels: 2, Depth: 1, Alpha: raster.StraightAlpha},
		{Channels: 3, Depth: 8, Color: raster.RGB},
		{Channels: 16, Depth: 16, Color: raster.RGB, Alpha: raster.StraightAlpha},
	} {
		info.Width, info.Height = 16, 5
		page := sourcetest.Page(info)
		file, lost := sourcetest.Export(t, pnm.Export, page)
		m := sourcetest.RoundTrip(t, format, file)
		if !reflect.DeepEqual(m.Pages[0], page) || len(lost) != 0 || m.RecipeBytes.Len() != 1 {
			t.Errorf("%+v: got %+v, lost %v, recipe %x", info, m.Info(0), lost, m.RecipeBytes.Bytes())
		}
	}
}

func TestExportNamesLostMetadataOnce(t *testing.T) {
	page := sourcetest.Page(raster.Info{Width: 1, Height: 1, Channels: 1, Depth: 8})
	meta := raster.Metadata{ICCProfile: []byte{1}, DPIX: 72, DPIY: 72, Other: []string{"EXIF"}}
	lost, err := pnm.Export(io.Discard, &source.Memory{Pages: []source.Page{page, page}}, []raster.Metadata{meta, meta})
	if want := []string{"ICC profile", "DPI", "EXIF"}; err != nil || !slices.Equal(lost, want) {
		t.Errorf("got %v, %v, want %v", lost, err, want)
	}
}

func TestCorpusAgreesWithNetpbm(t *testing.T) {
	for _, path := range corpus.Files(t, "files/odd") {
		if !strings.HasSuffix(path, "m") {
			continue
		}
		file := sourcetest.ReadFile(t, path)
		m := sourcetest.RoundTrip(t, format, file)
		got, _ := sourcetest.Export(t, pnm.Export, m.Pages...)
		tool := "pamtopnm"
		if file[1] == '7' {
			tool = "pamtopam"
		}
		if !bytes.Equal(got, sourcetest.Run(t, file, tool)) {
			t.Errorf("%s differs from %s", path, tool)
		}
	}
}

func BenchmarkRaw(b *testing.B) {
	page := sourcetest.Page(raster.Info{Width: 1000, Height: 1000, Channels: 3, Depth: 8, Color: raster.RGB})
	file, _ := sourcetest.Export(b, pnm.Export, page)
	sourcetest.Benchmark(b, format, file)
}
