package tiff

import (
	"bytes"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/sourcetest"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/wide"
	"github.com/mdlz/mdlz/internal/source"
)

func exported(t testing.TB, page source.Page, meta ...raster.Metadata) (file []byte, lost []string) {
	t.Helper()
	var out bytes.Buffer
	lost, err := Export(&out, &source.Memory{Pages: slices.Repeat([]source.Page{page}, len(meta))}, meta)
	if err != nil {
		t.Fatal(err)
	}
	return out.Bytes(), lost
}

func TestExportKeepsEverything(t *testing.T) {
	pages := &source.Memory{}
	var meta []raster.Metadata
	for depth := 1; depth <= raster.MaxDepth; depth++ {
		info := raster.Info{Width: 3 * depth, Height: 5, Channels: depth, Depth: depth, Signed: depth%3 == 0}
		if depth > 4 {
			info.Color, info.Alpha = []raster.Color{raster.RGB, raster.CMYK, raster.InvertedGrey}[depth/3%3], raster.Alpha(depth%3)
		}
		if depth == 1 {
			info.Color, info.Palette = raster.Indexed, [][4]uint16{{1, 2, 3, 0xffff}, {400, 5, 6, 0xffff}}
		}
		pages.Pages = append(pages.Pages, sourcetest.Page(info))
		meta = append(meta, raster.Metadata{ICCProfile: bytes.Repeat([]byte("p"), depth), DPIX: 299.9994, DPIY: float64(depth), PackedDepth: true})
	}
	for _, limit := range []int64{math.MaxUint32, 100} {
		var file bytes.Buffer
		if lost, err := export(&file, pages, meta, limit); err != nil || len(lost) > 0 {
			t.Fatal(lost, err)
		}
		if d, _ := dialectOf(file.Bytes()); d.big != (limit == 100) {
			t.Errorf("limit %d: got %+v", limit, d)
		}
		m := sourcetest.RoundTrip(t, format, file.Bytes())
		if !reflect.DeepEqual(m.Pages, pages.Pages) || !reflect.DeepEqual(sourcetest.Metadata(t, format, m), meta) {
			t.Errorf("limit %d: pages or metadata differ", limit)
		}
		t.Run("libtiff reads it", func(t *testing.T) {
			sourcetest.SameSamples(t, sourcetest.Split(t, format, tiffcp(t, file.Bytes(), "-c lzw"), false), pages)
		})
	}
}

// bigEndianExif has a make, an exposure of 1/250 s, and a latitude of 1/2/3.
const bigEndianExif = "MM\x00*\x00\x00\x00\x08\x00\x03" +
	"\x01\x0f\x00\x02\x00\x00\x00\x04Foo\x00" +
	"\x87\x69\x00\x04\x00\x00\x00\x01\x00\x00\x00\x32" +
	"\x88\x25\x00\x04\x00\x00\x00\x01\x00\x00\x00\x4c\x00\x00\x00\x00" +
	"\x00\x01\x82\x9a\x00\x05\x00\x00\x00\x01\x00\x00\x00\x44\x00\x00\x00\x00\x00\x00\x00\x01\x00\x00\x00\xfa" +
	"\x00\x01\x00\x02\x00\x05\x00\x00\x00\x03\x00\x00\x00\x5e\x00\x00\x00\x00" +
	"\x00\x00\x00\x01\x00\x00\x00\x01\x00\x00\x00\x02\x00\x00\x00\x01\x00\x00\x00\x03\x00\x00\x00\x01"

func fullMetadata() raster.Metadata {
	return raster.Metadata{
		PackedDepth: true, ICCProfile: []byte("a profile"), DPIX: 300, DPIY: 150, Orientation: 6,
		Space:          &raster.Space{Kind: raster.YCbCr, Luma: [3]float64{0.25, 0.5, 0.25}, Reference: [6]float64{16, 235, 128, 240, 128, 240}},
		Chromaticities: [8]float64{0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06},
		Exif:           []byte(bigEndianExif), IPTC: []byte("\x1c\x02\x19\x00\x03cup"), NoData: "7",
		XMP:  []byte(`<x:xmpmeta xmlns:x="adobe:ns:meta/"></x:xmpmeta>`),
		Text: []raster.Text{{Keyword: "Make", Value: "Foo"}, {Keyword: "Author", Value: "Zo\u00eb"}},
		Geo: &raster.Georeference{
			PixelScale: []float64{30, 30, 0}, Tiepoints: []float64{0, 0, 0, 500000, 4e6, 0},
			Keys: []uint16{1, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, 32611}, Doubles: []float64{1.5}, ASCII: "UTM|", GDALMetadata: "<GDALMetadata/>",
		},
	}
}

func taggedFile(t testing.TB) []byte {
	file, _ := exported(t, sourcetest.Page(raster.Info{Width: 50, Height: 3, Channels: 3, Depth: 8}), fullMetadata())
	return file
}

// checkFullMetadata allows the Exif block to be laid out anew.
func checkFullMetadata(t *testing.T, got raster.Metadata) {
	t.Helper()
	want := fullMetadata()
	gotExif, _ := parseExif(got.Exif)
	wantExif, _ := parseExif(want.Exif)
	gotExif = slices.DeleteFunc(gotExif, func(v value) bool { return v.tag == tagArtist })
	if got.Exif, want.Exif = nil, nil; !reflect.DeepEqual(got, want) || !reflect.DeepEqual(gotExif, wantExif) {
		t.Errorf("got %+v with Exif %v,\nwant %+v with Exif %v", got, gotExif, want, wantExif)
	}
}

func TestMetadataComesBack(t *testing.T) {
	m := sourcetest.RoundTrip(t, format, taggedFile(t))
	checkFullMetadata(t, sourcetest.Metadata(t, format, m)[0])
	if n := bytes.Count(m.RecipeBytes.Bytes(), fullMetadata().XMP); n != 1 {
		t.Errorf("the recipe has the XMP %d times", n)
	}
}

func TestPeersReadTheMetadata(t *testing.T) {
	path := tempFile(t, taggedFile(t))
	t.Run("exiftool", func(t *testing.T) {
		got := sourcetest.Run(t, nil, "exiftool", "-s3", "-ExposureTime", "-GPS:GPSLatitude", "-Keywords", "-Make", "-ProjectedCSType", path)
		if want := "1/250\n1 deg 2' 3.00\"\ncup\nFoo\nWGS84 UTM zone 11N\n"; string(got) != want {
			t.Errorf("got %q, want %q", got, want)
		}
	})
	t.Run("gdalinfo", func(t *testing.T) {
		got := string(sourcetest.Run(t, nil, "gdalinfo", "GTIFF_RAW:"+path))
		if !strings.Contains(got, "Origin = (500000.0") || !strings.Contains(got, "NoData Value=7") {
			t.Errorf("got %s", got)
		}
	})
}

func TestExportKeepsColorSpaces(t *testing.T) {
	page := sourcetest.Page(raster.Info{Width: 99, Height: 4, Channels: 4, Depth: 8})
	for _, kind := range []raster.SpaceKind{raster.YCbCr, raster.CIELab, raster.ICCLab} {
		space := raster.Space{Kind: kind, Alpha: raster.StraightAlpha}
		file, _ := exported(t, page, raster.Metadata{Space: &space})
		m := sourcetest.RoundTrip(t, format, file)
		if got := sourcetest.Metadata(t, format, m)[0].Space; got == nil || *got != space || !reflect.DeepEqual(m.Pages[0], page) {
			t.Errorf("got %+v, want %+v, or other samples", got, space)
		}
	}
}

func TestExportDepths(t *testing.T) {
	for _, c := range []struct {
		info raster.Info
		want int
	}{
		{raster.Info{Channels: 3, Depth: 5, Color: raster.RGB}, 8},
		{raster.Info{Channels: 1, Depth: 14, MaxValue: 16383}, 16},
		{raster.Info{Channels: 2, Depth: 4, Alpha: raster.StraightAlpha}, 8},
		{raster.Info{Channels: 1, Depth: 4}, 4},
		{raster.Info{Channels: 1, Depth: 1}, 1},
	} {
		c.info.Width, c.info.Height = 40, 30
		page := sourcetest.Page(c.info)
		file, _ := exported(t, page, raster.Metadata{})
		got := sourcetest.Split(t, format, file, false).Pages[0]
		for i, v := range got.Samples.Planes[0] {
			full := got.Info.FullScale()
			if back := (int64(v)*int64(c.info.FullScale()) + int64(full/2)) / int64(full); got.Info.Depth != c.want || back != int64(page.Samples.Planes[0][i]) {
				t.Fatalf("%+v: got %d at depth %d", c.info, v, got.Info.Depth)
			}
		}
	}
}

// widePage has seeded bits, with NaNs among the floats.
func widePage(number wide.Number, channels int) source.Page {
	info := number.Page(37, 21, channels)
	page := source.Page{Info: info, Samples: info.NewBlock(info.Width, info.Height)}
	for c, plane := range page.Samples.Planes {
		for i := range plane {
			plane[i] = uint16(i * i * (c + 77))
		}
	}
	return page
}

func TestExportKeepsWideNumbers(t *testing.T) {
	for number := range wideTypes {
		page := widePage(wide.Number(number), 2)
		file, lost := exported(t, page, raster.Metadata{})
		if m := sourcetest.RoundTrip(t, format, file); !reflect.DeepEqual(m.Pages[0], page) || lost != nil || !holds(page.Info, raster.Metadata{}).Kind {
			t.Errorf("got %+v, or other samples, and lost %q", m.Info(0), lost)
		}
	}
}

func TestExportMarksPreviewsBesideAnImage(t *testing.T) {
	page, preview := sourcetest.Page(raster.Info{Width: 2, Height: 2, Channels: 1, Depth: 8}), raster.Metadata{Preview: true}
	for want, meta := range map[string][]raster.Metadata{"0, p1": {{}, preview}, "0": {preview}} {
		file, _ := exported(t, page, meta...)
		if got := numbering(sourcetest.Describe(t, format, sourcetest.Split(t, format, file, false))); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestOnlyAGeoreferenceKeepsThePixelsUnturned(t *testing.T) {
	if holds(raster.Info{}, raster.Metadata{Orientation: 6}).Orientation || !holds(raster.Info{}, fullMetadata()).Orientation {
		t.Error("the orientation is held by the wrong page")
	}
}

func TestExportNamesWhatItDrops(t *testing.T) {
	page := sourcetest.Page(raster.Info{Width: 2, Height: 2, Channels: 1, Depth: 8})
	file, lost := exported(t, page, raster.Metadata{CICP: []byte{1, 13, 0, 1}, Exif: []byte("junk"), Other: []string{"more"}, Text: []raster.Text{
		{Keyword: "Description", Value: "ImageJ=1.54\nimages=8"}, {Keyword: "Odd", Value: "x"}, {Keyword: "Creation Time", Value: "Mon, 02 Jan 2006 15:04:05 +0100"},
	}})
	want := []string{"a description of how the original's frames are laid out", `text "Odd"`, "malformed Exif", "cICP", "more"}
	if !slices.Equal(lost, want) || !bytes.Contains(file, []byte("2006:01:02 15:04:05")) {
		t.Errorf("got %q, want %q, and a date", lost, want)
	}
}

func TestMetadataNamesWhatItLeaves(t *testing.T) {
	tagged := ifd{tagXResolution: {100}, tagYResolution: {50}, tagResolutionUnit: {3}, tagPhotometric: {99}, tagPhotoshop: {1}, 40000: {1}, tagEXIF: {1 << 30}}
	got := sourcetest.Metadata(t, format, sourcetest.RoundTrip(t, format, buildWith([]value{ascii(tagArtist, "Zo\xeb")}, "abcdefgh", tagged)))[0]
	want := raster.Metadata{
		PackedDepth: true, DPIX: 254, DPIY: 127, Text: []raster.Text{{Keyword: "Author", Value: "Zo\u00eb"}},
		Other: []string{unknownSpaceName, "Photoshop resources", otherTagsName, unreadTagsName},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func FuzzExif(f *testing.F) {
	f.Add([]byte(bigEndianExif))
	page := sourcetest.Page(raster.Info{Width: 2, Height: 2, Channels: 1, Depth: 8})
	f.Fuzz(func(t *testing.T, block []byte) {
		file, _ := exported(t, page, raster.Metadata{Exif: block, Gamma: 0.5})
		if m := sourcetest.RoundTrip(t, format, file); m.Count() != 1 || !reflect.DeepEqual(m.Pages[0], page) {
			t.Error("the Exif block changes the image")
		}
	})
}
