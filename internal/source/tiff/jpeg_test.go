package tiff

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"math/bits"
	"strings"
	"testing"

	"github.com/icza/bitio"

	"github.com/mdlz/mdlz/internal/dev/sourcetest"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/pnm"
)

// losslessStream codes samples with the first predictor, and five bits for each size.
func losslessStream(precision, width, components int, samples string) string {
	var codes bytes.Buffer
	w, stride := bitio.NewWriter(&codes), width*components
	for i, v := range []byte(samples) {
		difference := int(v) - 1<<(precision-1)
		if i%stride >= components {
			difference = int(v) - int(samples[i-components])
		} else if i >= stride {
			difference = int(v) - int(samples[i-stride])
		}
		size := bits.Len(uint(max(difference, -difference)))
		w.TryWriteBits(uint64(size), 5)
		w.TryWriteBits(uint64(difference+min(max(difference, -1), 0)), uint8(size))
	}
	_ = w.Close()
	frame := []byte{0xff, 0xc3, 0, byte(8 + 3*components), byte(precision), 0, byte(len(samples) / stride), 0, byte(width), byte(components)}
	scan := []byte{0xff, 0xda, 0, byte(6 + 2*components), byte(components)}
	for c := range byte(components) {
		frame, scan = append(frame, c, 0x11, 0), append(scan, c, 0)
	}
	table := "\xff\xc4\x00\x23\x00\x00\x00\x00\x00\x10" + strings.Repeat("\x00", 11) + "\x00\x01\x02\x03\x04\x05\x06\x07\x08\x09\x0a\x0b\x0c\x0d\x0e\x0f"
	return "\xff\xd8" + table + string(frame) + string(scan) + "\x01\x00\x00" + strings.ReplaceAll(codes.String(), "\xff", "\xff\x00") + "\xff\xd9"
}

// flatJPEG has one grey, in colour with 4:2:0 sampling.
func flatJPEG(t testing.TB, width, height int, grey uint8, quality int) string {
	m := image.NewPaletted(image.Rect(0, 0, width, height), color.Palette{color.Gray{grey}})
	var b bytes.Buffer
	if err := jpeg.Encode(&b, m, &jpeg.Options{Quality: quality}); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func jpegDirectory(streams ...string) (data string, dir ifd) {
	dir = ifd{tagCompression: {7}, tagPhotometric: {yCbCr}, tagSamplesPerPixel: {3}, tagImageWidth: {40}, tagImageLength: {20}}
	for _, stream := range streams {
		dir[tagStripOffsets] = append(dir[tagStripOffsets], int64(dataAt+len(data)))
		dir[tagStripByteCounts] = append(dir[tagStripByteCounts], int64(len(stream)))
		data += stream
	}
	return data, dir
}

// jpegTiles has four that overhang, the last of them absent.
func jpegTiles(t testing.TB) []byte {
	data, dir := jpegDirectory(flatJPEG(t, 32, 16, 50, 100), flatJPEG(t, 32, 16, 100, 100), flatJPEG(t, 32, 16, 150, 100), "")
	dir[tagTileWidth], dir[tagTileLength] = []int64{32}, []int64{16}
	return build(data, dir)
}

// rawFile is laid out as a CR2 is: a JPEG preview in a strip, a thumbnail, and the sensor's data.
func rawFile(t testing.TB) []byte {
	preview, thumbnail, sensor := flatJPEG(t, 20, 10, 90, 100), flatJPEG(t, 8, 4, 90, 100), losslessStream(14, 2, 2, "abcdefgh")
	a, b := int64(len(preview)), int64(len(thumbnail))
	return build(preview+thumbnail+sensor,
		ifd{tagCompression: {6}, tagStripByteCounts: {a}, tagOrientation: {8}},
		ifd{tagStripOffsets: nil, tagStripByteCounts: nil, tagJPEGOffset: {dataAt + a}, tagJPEGLength: {b}},
		ifd{tagCompression: {6}, tagStripOffsets: {dataAt + a + b}, tagStripByteCounts: {int64(len(sensor))}, tagCanonRaw: {1}})
}

func render(t *testing.T, m *source.Memory, number int) source.Page {
	t.Helper()
	page, meta := m.Pages[number], sourcetest.Metadata(t, format, m)[number]
	info := page.Info.Picture()
	region := image.Rect(0, 0, info.Width, info.Height)
	held := page.Info.CellsFor(region)
	cells := page.Samples.Crop(0, 0, held.Dx(), held.Dy())
	rows, _, err := page.Info.Kind.Render(raster.Rendering{
		Page: page.Info, Metadata: meta, Region: region, Held: held, Cells: func(y int) ([][]uint16, error) { return cells.Rows(nil, y), nil },
	})
	shown := source.Page{Info: info, Samples: info.NewBlock(info.Width, info.Height)}
	for y := 0; y < info.Height && err == nil; y++ {
		var row [][]uint16
		row, err = rows(y)
		for c := range row {
			copy(shown.Samples.Row(c, y), row[c])
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return shown
}

func TestJPEGSegmentsAreOnePage(t *testing.T) {
	tallLastStrip, dir := jpegDirectory(flatJPEG(t, 40, 32, 50, 100), flatJPEG(t, 40, 32, 150, 100))
	dir[tagRowsPerStrip], dir[tagImageLength] = []int64{32}, []int64{40}
	for want, file := range map[string][]byte{"50 100 150 0": jpegTiles(t), "50 50 150 150": build(tallLastStrip, dir)} {
		shown := render(t, sourcetest.RoundTrip(t, format, file), 0).Samples
		top, bottom := shown.Row(1, 0), shown.Row(1, shown.Height-1)
		if got := fmt.Sprint(top[0], top[39], bottom[0], bottom[39]); got != want {
			t.Errorf("got corners %s, want %s", got, want)
		}
	}
}

func TestJPEGStripsOfOtherStepsAreStored(t *testing.T) {
	data, dir := jpegDirectory(flatJPEG(t, 40, 16, 50, 90), flatJPEG(t, 40, 4, 50, 50))
	dir[tagRowsPerStrip] = []int64{16}
	if reason := sourcetest.Refusal(t, format, build(data, dir)).Reason; !strings.Contains(reason, "quantisation") {
		t.Errorf("got %q", reason)
	}
}

func TestRawFileShowsItsSensor(t *testing.T) {
	m := sourcetest.RoundTrip(t, format, rawFile(t))
	contents := sourcetest.Describe(t, format, m)
	if got := numbering(contents); got != "p0, p1, 2" || contents.Images[2].Orientation != 8 {
		t.Errorf("got %s, with orientation %d", got, contents.Images[2].Orientation)
	}
	if info := m.Info(2); info.Width != 4 || info.Channels != 1 || info.Depth != 14 || render(t, m, 1).Samples.Row(0, 3)[7] != 90 {
		t.Errorf("got %+v, or another thumbnail", info)
	}
}

func TestInterchangePreviewComesLast(t *testing.T) {
	preview := flatJPEG(t, 8, 4, 90, 100)
	file := build("abcdefgh"+preview, ifd{tagJPEGOffset: {dataAt + 8}, tagJPEGLength: {int64(len(preview))}}, ifd{})
	if got := numbering(sourcetest.Describe(t, format, sourcetest.RoundTrip(t, format, file))); got != "0, 1, p2" {
		t.Errorf("got %s", got)
	}
}

func TestLibtiffJPEGShowsAlike(t *testing.T) {
	for options, info := range map[string]raster.Info{
		"-c jpeg -r 16":                {Channels: 3, Color: raster.RGB},
		"-c jpeg -t -w 32 -l 16":       {Channels: 3, Color: raster.RGB},
		"-c jpeg -r 80":                {Channels: 3, Color: raster.RGB},
		"-c jpeg:r -t -w 32 -l 16":     {Channels: 3, Color: raster.RGB},
		"-c jpeg:r -p separate -r 24":  {Channels: 3, Color: raster.RGB},
		"-c jpeg -r 16 -B -f lsb2msb":  {Channels: 1, Color: raster.InvertedGrey},
		"-c jpeg:r -t -w 128 -l 96 -8": {Channels: 3, Color: raster.RGB},
	} {
		info.Width, info.Height, info.Depth = 75, 53, 8
		exported, _ := sourcetest.Export(t, Export, sourcetest.Page(info))
		file := tiffcp(t, exported, options)
		m := sourcetest.RoundTrip(t, format, file)
		want := sourcetest.Split(t, pnm.Format{}, sourcetest.Run(t, file, "convert", "tiff:-", "ppm:-"), false)
		t.Run(options, func(t *testing.T) { sourcetest.SameColors(t, render(t, m, 0), want.Pages[0], 0) })
	}
}
