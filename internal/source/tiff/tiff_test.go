package tiff

import (
	"bytes"
	"compress/flate"
	"compress/lzw"
	"compress/zlib"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/dev/sourcetest"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
)

var format Format

// dataAt is where build puts its data.
const dataAt = 8

// An ifd gives the values of LONG fields that differ from a 4x2 grey strip's.
type ifd map[tag][]int64

// build makes a file of data and a chain of directories.
func build(data string, dirs ...ifd) []byte {
	e := exportPage{dialect: dialect{order: raster.LittleEndian}}
	file := append(e.put(e.magic(), 4, int64(dataAt+len(data))), data...)
	for i, dir := range dirs {
		var fields []newField
		for t, values := range (ifd{tagImageWidth: {4}, tagImageLength: {2}, tagBitsPerSample: {8}, tagStripOffsets: {dataAt}, tagStripByteCounts: {int64(len(data))}}) {
			if _, differs := dir[t]; !differs {
				fields = append(fields, e.integers(t, typeLong, values...))
			}
		}
		for t, values := range dir {
			fields = append(fields, e.integers(t, typeLong, values...))
		}
		next := int64(0)
		if i < len(dirs)-1 {
			next = int64(len(file) + len(e.encode(fields, 0, 0)))
		}
		file = append(file, e.encode(fields, int64(len(file)), next)...)
	}
	return file
}

func compressed(plain string, open func(io.Writer) io.WriteCloser) string {
	var b bytes.Buffer
	w := open(&b)
	_, _ = io.WriteString(w, plain)
	_ = w.Close()
	return b.String()
}

func zipped(plain string) string {
	return compressed(plain, func(w io.Writer) io.WriteCloser { return zlib.NewWriter(w) })
}

// oldStyle uses the LZW of GIF, which TIFF first had.
func oldStyle(plain string) string {
	return compressed(plain, func(w io.Writer) io.WriteCloser { return lzw.NewWriter(w, lzw.LSB, 8) })
}

// nineBit packs LZW codes, and fills the last byte with ones.
func nineBit(codes ...uint16) string {
	b := make([]byte, raster.PackedSize(len(codes)+1, 9))
	raster.Pack(b, [][]uint16{append(codes, 0x1ff)}, 9, raster.BigEndian)
	return string(b[:raster.PackedSize(len(codes), 9)])
}

// packedSize stands in for what a recipe costs in a container.
func packedSize(m *source.Memory) int {
	return len(compressed(m.RecipeBytes.String(), func(w io.Writer) io.WriteCloser {
		z, _ := flate.NewWriter(w, flate.BestCompression)
		return z
	}))
}

func looped() []byte {
	file := build("abcdefgh", ifd{})
	copy(file[len(file)-4:], file[4:8])
	return file
}

func twoStrips(first, second int64) ifd {
	return ifd{tagRowsPerStrip: {1}, tagStripOffsets: {dataAt + first, dataAt + second}, tagStripByteCounts: {4, 4}}
}

func tiled() ifd {
	return ifd{tagTileWidth: {3}, tagTileLength: {3}, tagStripOffsets: {dataAt, dataAt + 9}, tagStripByteCounts: {9, 9}}
}

// forms gives files with the samples of their last page.
var forms = []struct {
	name string
	file []byte
	want string
}{
	{"strips backwards", build("abcd-efgh", twoStrips(5, 0)), "efghabcd"},
	{"shared strips", build("abcd", twoStrips(0, 0)), "abcdabcd"},
	{"overlapping strips", build("abcdef", twoStrips(0, 2)), "abcdcdef"},
	{"strip in the header", build("abcd", twoStrips(-7, 0)), "I*\x00\x0cabcd"},
	{"pages share a strip", build("abcdefgh", ifd{}, ifd{tagImageLength: {1}}), "abcd"},
	{"no byte count", build("abcdefgh", ifd{tagStripByteCounts: nil}), "abcdefgh"},
	{"loop", looped(), "abcdefgh"},
	{"broken sub-IFD", build("abcdefgh", ifd{tagSubIFDs: {1 << 30, 3}}), "abcdefgh"},
	{"JPEG thumbnail", build("abcdefgh", ifd{tagCompression: {7}, tagNewSubfileType: {1}}, ifd{}), "abcdefgh"},
	{"signed", build("\xff\x00\x7f\x80abcd", ifd{tagSampleFormat: {2}}), "\x7f\x80\xff\x00\xe1\xe2\xe3\xe4"},
	{"padding bits", build("\x12\x3f\x45\x67", ifd{tagImageWidth: {3}, tagBitsPerSample: {4}}), "\x01\x02\x03\x04\x05\x06"},
	{"stale and odd padding", build("abcefgxyzdbchhhhhh", tiled()), "abcdefgh"},
	{"fill order", build("\x80\x40\xc0\x20\x00\x00\x00\xff", ifd{tagFillOrder: {2}}), "\x01\x02\x03\x04\x00\x00\x00\xff"},
	{"PackBits no-op and overrun", build("\x80\x01ab\xfdc\x04defgh", ifd{tagCompression: {32773}}), "abccccde"},
	{"LZW not greedy", build(nineBit(256, 'a', 'a', 'a', 256, 256, 'b', 258, 259, 257), ifd{tagCompression: {5}}), "aaabbbbb"},
	{"LZW without clear or end", build(nineBit('a', 'b', 258, 260, 'c'), ifd{tagCompression: {5}}), "abababac"},
	{"old LZW", build(oldStyle("\x01\x01\x01\x01\x05\x00\x00\xff"), ifd{tagCompression: {5}, tagPredictor: {2}}), "\x01\x02\x03\x04\x05\x05\x05\x04"},
	{"Deflate surplus", build(zipped("abcdefghsurplus")+"rest", ifd{tagCompression: {8}}), "abcdefgh"},
	{"count covers the directory", build(zipped("abcdefgh"), ifd{tagCompression: {32946}, tagStripByteCounts: {999}}), "abcdefgh"},
}

func seeds(t testing.TB) (files [][]byte) {
	for _, form := range forms {
		files = append(files, form.file)
	}
	var big bytes.Buffer
	page := sourcetest.Page(raster.Info{Width: 3, Height: 2, Channels: 2, Depth: 2, Color: raster.Indexed, Palette: [][4]uint16{{1, 2, 300, 0xffff}}})
	if _, err := export(&big, &source.Memory{Pages: []source.Page{page}}, []raster.Metadata{{ICCProfile: []byte("a profile"), DPIX: 1, DPIY: 2}}, 0); err != nil {
		t.Fatal(err)
	}
	planes := ifd{tagSamplesPerPixel: {2}, tagPlanarConfig: {2}, tagCompression: {32773}, tagStripOffsets: {dataAt, dataAt + 2}, tagStripByteCounts: {2, 2}}
	for _, name := range []string{"edge-lzw-tiles.tif", "edge-packbits-tiles.tif"} {
		files = append(files, sourcetest.ReadFile(t, corpus.TestImage(t, name)))
	}
	return append(files, big.Bytes(), build("\xf9a\xf9b", planes))
}

func FuzzSplit(f *testing.F) { sourcetest.FuzzSplit(f, format, seeds(f)) }
func FuzzJoin(f *testing.F)  { sourcetest.FuzzJoin(f, format, seeds(f)) }

func TestForms(t *testing.T) {
	for _, form := range forms {
		t.Run(form.name, func(t *testing.T) {
			m := sourcetest.RoundTrip(t, format, form.file)
			got := m.Pages[m.Count()-1].Samples.Planes[0]
			if !slices.EqualFunc(got, []byte(form.want), func(v uint16, b byte) bool { return v == uint16(b) }) {
				t.Errorf("got %v, want %v", got, []byte(form.want))
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	corrupt := zipped("abcdefgh")
	for want, file := range map[string][]byte{
		"no readable directory": build("abcdefgh", ifd{})[:20],
		"JPEG":                  build("abcdefgh", ifd{tagNewSubfileType: {1}}, ifd{tagCompression: {7}}),
		"floating":              build("abcdefgh", ifd{tagSampleFormat: {3}}),
		"32-bit":                build("abcdefgh", ifd{tagBitsPerSample: {32}}),
		"17 channels":           build("abcdefgh", ifd{tagSamplesPerPixel: {17}}),
		"cut short":             build("abcdefgh", ifd{tagImageWidth: {60000}, tagImageLength: {60000}, tagCompression: {8}}),
		"fewer":                 build("abcdefgh", ifd{tagRowsPerStrip: {1}}),
		"do not suit":           build("abcdefgh", ifd{tagTileWidth: {1 << 30}, tagTileLength: {16}}),
		"palette":               build("abcdefgh", ifd{tagPhotometric: {3}}),
		"tiles overlap": build("abcd", ifd{tagImageWidth: {1}, tagImageLength: {1000}, tagCompression: {32773}, tagRowsPerStrip: {1},
			tagStripOffsets: slices.Repeat([]int64{dataAt}, 1000), tagStripByteCounts: slices.Repeat([]int64{5000}, 1000)}),
		"ends early":      build("\x02abc", ifd{tagCompression: {32773}}),
		"undefined code":  build(nineBit(256, 'a', 300), ifd{tagCompression: {5}}),
		"corrupt Deflate": build(corrupt[:len(corrupt)-1]+"x", ifd{tagCompression: {8}}),
	} {
		if got := sourcetest.Refusal(t, format, file); !strings.Contains(got.Reason, want) {
			t.Errorf("got %q, want it to mention %q", got, want)
		}
	}
}

func TestSurplusIsLimited(t *testing.T) {
	file := build(zipped(strings.Repeat("a", 1009)), ifd{tagCompression: {8}})
	err := format.Split(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))), &source.Memory{}, source.Options{MaxInflated: 1000})
	if want := fault.Limit("TIFF strip or tile inflates to over 1000 bytes more than its samples"); !reflect.DeepEqual(err, want) {
		t.Errorf("got %v, want %v", err, want)
	}
}

func TestOtherEncodersClearCodesAreLearned(t *testing.T) {
	page := sourcetest.Page(raster.Info{Width: 500, Height: 400, Channels: 1, Depth: 8})
	plain := make([]byte, 500*400)
	raster.Pack(plain, page.Samples.Planes, 8, raster.BigEndian)
	m := sourcetest.RoundTrip(t, format, build(oldStyle(string(plain)), ifd{tagImageWidth: {500}, tagImageLength: {400}, tagCompression: {5}}))
	sourcetest.SameSamples(t, m, &source.Memory{Pages: []source.Page{page}})
	if size := m.RecipeBytes.Len(); size > 130 {
		t.Errorf("the recipe has %d bytes", size)
	}
}

func TestMetadataNamesWhatItLeaves(t *testing.T) {
	tagged := ifd{tagXResolution: {100}, tagYResolution: {50}, tagResolutionUnit: {3}, tagOrientation: {6}, tagXMP: {1}, 40000: {1}}
	got := sourcetest.Metadata(t, format, sourcetest.RoundTrip(t, format, build("abcdefgh", ifd{}, ifd{tagCompression: {7}}, tagged)))
	want := []raster.Metadata{
		{Other: []string{"images in the file that could not be read"}},
		{DPIX: 254, DPIY: 127, Other: []string{"other TIFF tags", "XMP", "orientation"}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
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
		meta = append(meta, raster.Metadata{ICCProfile: bytes.Repeat([]byte("p"), depth), DPIX: 299.9994, DPIY: float64(depth)})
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
