package tiff

import (
	"bytes"
	"cmp"
	"compress/flate"
	"compress/lzw"
	"compress/zlib"
	"fmt"
	"io"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/dev/sourcetest"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/wide"
	"github.com/mdlz/mdlz/internal/source"
)

var format Format

// dataAt is where build puts its data.
const dataAt = 8

// An ifd gives the values of LONG fields that differ from a 4x2 grey strip's.
type ifd map[tag][]int64

// build makes a file of data and a chain of directories.
func build(data string, dirs ...ifd) []byte { return buildWith(nil, data, dirs...) }

// buildWith gives the first directory some more values.
func buildWith(more []value, data string, dirs ...ifd) []byte {
	file := append(classic.put(classic.magic(), 4, int64(dataAt+len(data))), data...)
	for i, dir := range dirs {
		values := more
		for t, numbers := range dir {
			values = append(values, integers(t, typeLong, numbers...))
		}
		for t, numbers := range (ifd{tagImageWidth: {4}, tagImageLength: {2}, tagBitsPerSample: {8}, tagStripOffsets: {dataAt}, tagStripByteCounts: {int64(len(data))}}) {
			if _, differs := dir[t]; !differs {
				values = append(values, integers(t, typeLong, numbers...))
			}
		}
		next := int64(0)
		if i < len(dirs)-1 {
			next = int64(len(file) + len(classic.encode(values, 0, 0)))
		}
		file, more = append(file, classic.encode(values, int64(len(file)), next)...), nil
	}
	return file
}

// A listener keeps what it hears.
type listener struct {
	source.Deaf
	heard []string
}

func (l *listener) Notice(text string) { l.heard = append(l.heard, text) }

func (l *listener) StoredImage(number int, reason string, data io.Reader) error {
	bytes, err := io.ReadAll(data)
	l.Notice(fmt.Sprintf("%d: %s: %s", number, reason, bytes))
	return err
}

func section(file []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file)))
}

// heard returns what Split tells its listener.
func heard(t *testing.T, file []byte, pixels bool) []string {
	t.Helper()
	var l listener
	if err := format.Split(section(file), &source.Memory{}, source.Options{Pixels: pixels, MaxInflated: 1 << 20, Listener: &l}); err != nil {
		t.Fatal(err)
	}
	return l.heard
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

func imageJ(frames int, data string) []byte {
	return buildWith([]value{ascii(tagDescription, fmt.Sprintf("ImageJ=1.54\nimages=%d\n", frames))}, data, ifd{})
}

// deepTiles has five slices in tiles that are three deep, so both depth and width are padded.
func deepTiles(scheme int64, compress func(string) string) []byte {
	dir := ifd{tagCompression: {scheme}, tagImageDepth: {5}, tagTileDepth: {3}, tagTileWidth: {3}, tagTileLength: {2}}
	data := ""
	for _, tile := range []string{"111111222222333333", "1..1..2..2..3..3..", "abcefgABCEFG------", "d..h..D.,H..------"} {
		dir[tagStripOffsets] = append(dir[tagStripOffsets], int64(dataAt+len(data)))
		dir[tagStripByteCounts] = append(dir[tagStripByteCounts], int64(len(compress(tile))))
		data += compress(tile)
	}
	return build(data, dir)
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
	{"sparse", buildWith([]value{ascii(tagNoData, "120")}, "abcd", twoStrips(0, -dataAt)), "abcdxxxx"},
	{"sparse and compressed", build(zipped("abcd"), ifd{tagCompression: {8}, tagRowsPerStrip: {1}, tagStripOffsets: {0, dataAt}, tagStripByteCounts: {0, 99}}), "\x00\x00\x00\x00abcd"},
	{"DNG's wider predictor", build(zipped("ab\x02\x02ef\x02\x02"), ifd{tagCompression: {8}, tagPredictor: {34892}}), "abcdefgh"},
	{"Group 4", build("\x2f\x5a\x80", ifd{tagCompression: {4}, tagImageWidth: {8}, tagBitsPerSample: {1}}), "\x00\x00\x01\x01\x01\x00\x00\x00\x00\x00\x00\x01\x00\x00\x00\x00"},
	{"ImageJ stack", imageJ(2, "abcdefghABCDEFGH"), "ABCDEFGH"},
	{"tifffile stack", buildWith([]value{ascii(tagDescription, `{"truncated": true, "shape": [2, 2, 4]}`)}, "abcdefghABCDEFGH", ifd{}), "ABCDEFGH"},
	{"MetaMorph stack", build("abcdefghABCDEFGH", ifd{tagMetaMorphPlanes: {1, 1}}), "ABCDEFGH"},
	{"volume of strips", build("ABCDEFGHabcdefgh", ifd{tagImageDepth: {2}, tagStripOffsets: {dataAt + 8, dataAt}, tagStripByteCounts: {8, 8}}), "ABCDEFGH"},
	{"deep tiles", deepTiles(schemeNone, func(plain string) string { return plain }), "ABCDEFGH"},
	{"deep Deflate tiles", deepTiles(schemeDeflate, zipped), "ABCDEFGH"},
	{"deep LZW tiles", deepTiles(schemeLZW, oldStyle), "ABCDEFGH"},
	{"lossless JPEG in two components", build(losslessStream(8, 2, 2, "abcdefgh"), ifd{tagCompression: {7}, tagPhotometric: {mosaic}}), "abcdefgh"},
	{"lossless JPEG in one row", build(losslessStream(8, 10, 1, "abcd!efgh?"), ifd{tagCompression: {7}, tagTileWidth: {5}, tagTileLength: {2}}), "abcdefgh"},
	{"raw samples in words", build("a\x00b\x00c\x00d\x00e\x00f\x00g\x00h\x00", ifd{tagPhotometric: {mosaic}, tagBitsPerSample: {12}}), "abcdefgh"},
	{"Sony's, uncompressed", build("a\x00b\x00c\x00d\x00e\x00f\x00g\x00h\x00", ifd{tagPhotometric: {mosaic}, tagBitsPerSample: {12}, tagCompression: {schemeSonyRaw}}), "abcdefgh"},
	{"CR2 slices", build(losslessStream(14, 2, 2, "aebfcdgh"), ifd{tagCompression: {6}, tagImageWidth: nil, tagCanonSlices: {2, 1, 2}}), "abcdefgh"},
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
	return append(files, big.Bytes(), build("\xf9a\xf9b", planes), floatFile(), jpegTiles(t), rawFile(t), taggedFile(t))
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
		"JPEG 2000":             build("abcdefgh", ifd{tagNewSubfileType: {1}, tagCompression: {99}}, ifd{tagCompression: {34712}}),
		"8-bit floating":        build("abcdefgh", ifd{tagSampleFormat: {3}}),
		"24-bit":                build("abcdefgh", ifd{tagBitsPerSample: {24}}),
		"Group 4 compression on 1 samples of 8 bits": build("abcdefgh", ifd{tagCompression: {4}}),
		"do not fit":       build(losslessStream(8, 3, 1, "abcdef"), ifd{tagCompression: {7}}),
		"shared or absent": build("", ifd{tagImageWidth: {60000}, tagImageLength: {60000}, tagStripOffsets: {0}}),
		"17 channels":      build("abcdefgh", ifd{tagSamplesPerPixel: {17}}),
		"cut short":        build("abcdefgh", ifd{tagImageWidth: {60000}, tagImageLength: {60000}, tagCompression: {8}}),
		"fewer":            build("abcdefgh", ifd{tagRowsPerStrip: {1}}),
		"do not suit":      build("abcdefgh", ifd{tagTileWidth: {1 << 30}, tagTileLength: {16}}),
		"palette":          build("abcdefgh", ifd{tagPhotometric: {3}}),
		"tiles overlap": build(strings.Repeat("a", 30000), ifd{tagImageWidth: {1}, tagImageLength: {1000}, tagCompression: {32773}, tagRowsPerStrip: {1},
			tagStripOffsets: slices.Repeat([]int64{dataAt}, 1000), tagStripByteCounts: slices.Repeat([]int64{30000}, 1000)}),
		"ends early":      build("\x02abc", ifd{tagCompression: {32773}}),
		"undefined code":  build(nineBit(256, 'a', 300), ifd{tagCompression: {5}}),
		"corrupt Deflate": build(corrupt[:len(corrupt)-1]+"x", ifd{tagCompression: {8}}),
	} {
		if got := sourcetest.Refusal(t, format, file); !strings.Contains(got.Reason, want) || got.Kind == fault.KindLimit {
			t.Errorf("got %q, want it to mention %q", got, want)
		}
	}
}

func TestSurplusIsLimited(t *testing.T) {
	file := build(zipped(strings.Repeat("a", 1009)), ifd{tagCompression: {8}})
	err := format.Split(section(file), &source.Memory{}, source.Options{MaxInflated: 1000})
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

// floatFile has 1.0 and a NaN with a payload, under predictor 3.
func floatFile() []byte {
	return build(zipped("\x3f\x40\x01\x41\x3f\x02\xfe\x03"), ifd{
		tagImageWidth: {2}, tagImageLength: {1}, tagBitsPerSample: {32}, tagSampleFormat: {3}, tagCompression: {8}, tagPredictor: {3},
	})
}

func TestFloatPredictor(t *testing.T) {
	m := sourcetest.RoundTrip(t, format, floatFile())
	if got, want := m.Pages[0].Samples.Planes[0], []uint16{0x3f80, 0, 0x7fc1, 0x0203}; m.Info(0).Kind != wide.Float32 || !slices.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
}

func TestAbsentFloatsAreNoData(t *testing.T) {
	for noData, want := range map[string]uint64{"nan": 0x7fc00000, "-3.40282346638529e+38": 0xff7fffff, "": 0} {
		dir := ifd{tagImageWidth: {1}, tagBitsPerSample: {32}, tagSampleFormat: {3}}
		maps.Copy(dir, twoStrips(-dataAt, 0))
		m := sourcetest.RoundTrip(t, format, buildWith([]value{ascii(tagNoData, noData)}, "abcd", dir))
		if got := wide.Float32.Bits(m.Pages[0].Samples.Planes[0], 0); got != want {
			t.Errorf("%q: got %x, want %x", noData, got, want)
		}
	}
}

func TestSharedBlankTiles(t *testing.T) {
	tile := zipped(strings.Repeat("\x07", 128*128))
	m := sourcetest.RoundTrip(t, format, build(tile, ifd{
		tagImageWidth: {2048}, tagImageLength: {1024}, tagTileWidth: {128}, tagTileLength: {128}, tagCompression: {8},
		tagStripOffsets: slices.Repeat([]int64{dataAt}, 128), tagStripByteCounts: slices.Repeat([]int64{int64(len(tile))}, 128),
	}))
	if samples := m.Pages[0].Samples.Planes[0]; slices.Min(samples) != 7 || slices.Max(samples) != 7 {
		t.Error("the tiles are not all alike")
	}
}

// numbering gives each image's page, after p for a preview, or why it has none.
func numbering(c source.Contents) string {
	var words []string
	for _, m := range c.Images {
		word := cmp.Or(m.Stored, fmt.Sprint(m.Page))
		if m.Preview {
			word = "p" + word
		}
		words = append(words, word)
	}
	return strings.Join(words, ", ")
}

func TestImagesKeepTheirNumbers(t *testing.T) {
	const webP, broken = "TIFF uses WebP compression", "the TIFF points to a directory that it does not have: it may be cut short"
	for _, c := range []struct {
		file  []byte
		want  string
		heard []string
	}{
		{build("abcdefgh", ifd{}, ifd{tagCompression: {50001}, tagStripByteCounts: {3}}, ifd{}), "0, " + webP + ", 1", []string{"2: " + webP + ": abc"}},
		{build("abcdefgh", ifd{tagNewSubfileType: {1}}, ifd{tagCompression: {50001}}), "p0, " + webP, []string{"2: " + webP + ": abcdefgh"}},
		{build("abcdefgh", ifd{}, ifd{tagCompression: {32773}, tagStripByteCounts: {5}}, ifd{}), "0, TIFF strip or tile ends early, 1", []string{"2: TIFF strip or tile ends early: abcde"}},
		{build("abcdefgh", ifd{tagSubfileType: {2}}, ifd{}), "p0, 1", nil},
		{imageJ(3, "abcdefghABCDEFGH12345678"), "0, 1, 2", nil},
		{imageJ(9, "abcdefghABCDEFGH1234"), "0, 1", []string{"the TIFF claims a stack of 9 frames, and 2 were found"}},
		{deepTiles(schemeDeflate, zipped), "0, 1, 2, 3, 4", nil},
		{build("abcdefgh", ifd{}, ifd{})[:100], "0", []string{broken}},
		{build("abcdefgh", ifd{tagNewSubfileType: {1}}, ifd{})[:100], "p0, " + broken, []string{"2: " + broken + ": "}},
		{build("\x2f\x40", ifd{tagCompression: {4}, tagImageWidth: {8}, tagBitsPerSample: {1}}), "0",
			[]string{"page 1 is damaged in 1 of its strips or tiles, which are kept as they are"}},
	} {
		if got := numbering(sourcetest.Describe(t, format, sourcetest.RoundTrip(t, format, c.file))); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
		if got := heard(t, c.file, false); !slices.Equal(got, c.heard) {
			t.Errorf("heard %q, want %q", got, c.heard)
		}
	}
}

func TestPixelsDropsTheCloudClaim(t *testing.T) {
	claim, strip := cloudClaim+"000024 bytes\nLAYOUT=IFDS_BEFORE_DATA\n", zipped("abcdefgh")
	file := build(claim+"size"+strip, ifd{tagCompression: {8}, tagStripOffsets: {int64(dataAt + len(claim) + 4)}, tagStripByteCounts: {int64(len(strip))}})
	loose := checkPixels(t, file, sourcetest.RoundTrip(t, format, file))
	if notices := heard(t, file, true); bytes.Contains(loose, []byte("GDAL")) || bytes.Contains(loose, []byte("LAYOUT")) || len(notices) != 1 {
		t.Errorf("got %q, and heard %q", loose, notices)
	}
}

// BenchmarkManyPages should take as long a page at both sizes.
func BenchmarkManyPages(b *testing.B) {
	for _, count := range []int{2000, 20000} {
		file := build("abcdefgh", slices.Repeat([]ifd{{tagXMP: {1, 2, 3}}, {tagImageLength: {1}}}, count/2)...)
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			for b.Loop() {
				m := sourcetest.RoundTrip(b, format, file)
				if _, err := Export(io.Discard, m, sourcetest.Metadata(b, format, m)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
