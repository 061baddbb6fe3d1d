package png

import (
	"bytes"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/sourcetest"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
)

func TestExportKeepsWhatPNGHolds(t *testing.T) {
	for colorType, kind := range colorTypes {
		for depth := kind.shallowest; depth <= kind.depth; depth *= 2 {
			page := pageOf(colorType, depth, 19, 7)
			file, lost := sourcetest.Export(t, Export, page)
			if looksLike(t, file, page); len(lost) > 0 {
				t.Errorf("colour type %d at depth %d lost %q", colorType, depth, lost)
			}
			samePages(t, sourcetest.RoundTrip(t, Format{}, file), page)
		}
	}
}

func TestExportConverts(t *testing.T) {
	for _, c := range []struct {
		from raster.Info
		in   []uint16
		out  []uint16
		lost string
	}{
		{raster.Info{Depth: 12}, []uint16{4095}, []uint16{65535}, "sample range"},
		{raster.Info{Depth: 4, Color: raster.RGB}, []uint16{0, 1, 15}, []uint16{0, 17, 255}, "sample range"},
		{raster.Info{Depth: 7, MaxValue: 100}, []uint16{20}, []uint16{51}, "sample range"},
		{raster.Info{Depth: 1, Color: raster.InvertedGrey}, []uint16{0}, []uint16{1}, ""},
		{raster.Info{Depth: 8, Color: raster.CMYK}, []uint16{255, 0, 0, 0}, []uint16{0, 255, 255}, "CMYK"},
		{raster.Info{Depth: 16, Signed: true}, []uint16{40000}, []uint16{40000}, "signed"},
		{raster.Info{Depth: 8, Alpha: raster.PremultipliedAlpha}, []uint16{17, 51}, []uint16{85, 51}, "premultiplied"},
		{raster.Info{Depth: 8}, []uint16{1, 2, 3}, []uint16{1}, "extra channels"},
		{raster.Info{Depth: 3, Color: raster.Indexed, Palette: ramp(2)}, []uint16{7}, []uint16{7}, ""},
		{raster.Info{Depth: 9, Color: raster.Indexed, Palette: ramp(2)}, []uint16{1}, []uint16{1, 254, 128, 254}, "palette"},
	} {
		c.from.Width, c.from.Height, c.from.Channels = 1, 1, len(c.in)
		page := sourcetest.Page(c.from)
		for i, v := range c.in {
			page.Samples.Planes[i][0] = v
		}
		file, lost := sourcetest.Export(t, Export, page)
		got := sourcetest.RoundTrip(t, Format{}, file).Pages[0]
		looksLike(t, file, got)
		phrases := strings.Join(lost, ", ")
		if out := slices.Concat(got.Samples.Planes...); !slices.Equal(out, c.out) || !strings.Contains(phrases, c.lost) || (c.lost == "") != (phrases == "") {
			t.Errorf("%+v: got %v and lost %q, want %v and %q", c.from, out, lost, c.out, c.lost)
		}
	}
}

func TestExportSeveralPages(t *testing.T) {
	file, lost := sourcetest.Export(t, Export, slices.Insert(frames(), 1, pageOf(6, 8, 13, 1), pageOf(2, 8, 1, 1))...)
	samePages(t, sourcetest.RoundTrip(t, Format{}, file), frames()...)
	if looksLike(t, file, frames()[0]); len(lost) != 1 || !strings.HasPrefix(lost[0], "2 of 5 pages") {
		t.Errorf("lost %q, want two pages", lost)
	}
}

func TestMetadataSurvivesExport(t *testing.T) {
	want := raster.Metadata{
		ICCProfile: bytes.Repeat([]byte("profile"), 99), DPIX: 600, DPIY: 72,
		Gamma: 0.45455, Chromaticities: [8]float64{0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06},
		CICP: []byte{9, 16, 0, 1}, LightLevel: make([]byte, 8), XMP: []byte("<x:xmpmeta/>"), IPTC: bytes.Repeat([]byte("\x1c\x02\x05\x00\x01a"), 9),
		Exif: []byte("II*\x00\x08\x00\x00\x00\x01\x00\x12\x01\x03\x00\x01\x00\x00\x00\x06\x00\x00\x00\x00\x00\x00\x00"), Orientation: 6,
		Text: []raster.Text{{Keyword: "Title", Value: "plain"}, {Keyword: "Légende", Value: "寿司"}},
	}
	meta := want
	meta.Other = []string{"TIFF tags"}
	var file bytes.Buffer
	lost, err := Export(&file, &source.Memory{Pages: frames()[:1]}, []raster.Metadata{meta})
	if err != nil || !slices.Equal(lost, meta.Other) {
		t.Fatalf("lost %q: %v", lost, err)
	}
	for _, pixels := range []bool{false, true} {
		if got := sourcetest.Metadata(t, Format{}, sourcetest.Split(t, Format{}, file.Bytes(), pixels))[0]; !reflect.DeepEqual(got, want) {
			t.Errorf("got %.80v, want %.80v", got, want)
		}
	}
}
