package png

import (
	"bytes"
	"compress/zlib"
	"fmt"
	"image"
	"image/color"
	stdpng "image/png"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/dev/sourcetest"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/pnm"
)

// A builder writes test files chunk by chunk.
type builder struct {
	*chunkWriter
	file       bytes.Buffer
	interlaced bool
}

func newBuilder(info raster.Info, interlaced bool) *builder {
	b := &builder{interlaced: interlaced}
	b.chunkWriter = newFile(&b.file, info, interlaced)
	return b
}

// rows returns a page's plain bytes, with every filter and with spare bits set.
func (b *builder) rows(page source.Page) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	passes := passesOf(page.Info, b.interlaced)
	for _, p := range passes {
		for range p.height {
			p.notes = append(p.notes, rowNote(random.IntN(maxRowNote+1)))
		}
	}
	row := func(y int) ([][]uint16, error) { return page.Samples.Rows(nil, y), nil }
	plain, _ := io.ReadAll(&scanlines{info: page.Info, row: row, passes: passes})
	return plain
}

func deflated(plain []byte) []byte {
	var stream bytes.Buffer
	w := zlib.NewWriter(&stream)
	_, _ = w.Write(plain)
	_ = w.Close()
	return stream.Bytes()
}

func (b *builder) data(page int, parts ...[]byte) {
	for _, part := range parts {
		b.beginData(page, len(part))
		b.finish(part)
	}
}

func (b *builder) close(trailer string) []byte {
	b.chunk("IEND", nil)
	_ = b.out.Flush()
	return append(b.file.Bytes(), trailer...)
}

func simpleFile(page source.Page, interlaced bool) []byte {
	b := newBuilder(page.Info, interlaced)
	if page.Info.Color == raster.Indexed {
		b.chunk("PLTE", paletteBody(page.Info))
	}
	if body := transparencyBody(page.Info); len(body) > 0 {
		b.chunk("tRNS", body)
	}
	b.data(0, deflated(b.rows(page)))
	return b.close("")
}

func ramp(size int) (palette [][4]uint16) {
	for i := range size {
		v := uint16(i) * 0x101
		palette = append(palette, [4]uint16{v, ^v, 0x8080, ^v})
	}
	return palette
}

func pageOf(colorType byte, depth, width, height int) source.Page {
	t := colorTypes[colorType]
	info := raster.Info{Width: width, Height: height, Channels: t.channels, Depth: depth, Color: t.color, Alpha: t.alpha}
	if t.color == raster.Indexed {
		info.Palette = ramp(1 << depth)
	}
	return sourcetest.Page(info)
}

// shown returns a pixel as 16-bit red, green, blue and straight alpha.
func shown(page source.Page, x, y int) color.NRGBA64 {
	info := page.Info
	at := func(c int) uint16 {
		return uint16(uint32(page.Samples.Row(c, y)[x]) * 0xffff / uint32(info.FullScale()))
	}
	if info.Color == raster.Indexed {
		entry := info.Palette[page.Samples.Row(0, y)[x]]
		return color.NRGBA64{entry[0], entry[1], entry[2], entry[3]}
	}
	last := info.Color.Channels() - 1
	pixel := color.NRGBA64{at(0), at(last / 2), at(last), 0xffff}
	if info.Alpha != raster.NoAlpha {
		pixel.A = at(last + 1)
	}
	return pixel
}

func straight(img image.Image, x, y int) color.NRGBA64 {
	if c, ok := img.At(x, y).(color.NRGBA); ok {
		return color.NRGBA64{0x101 * uint16(c.R), 0x101 * uint16(c.G), 0x101 * uint16(c.B), 0x101 * uint16(c.A)}
	}
	return color.NRGBA64Model.Convert(img.At(x, y)).(color.NRGBA64)
}

func looksLike(t *testing.T, file []byte, page source.Page) {
	t.Helper()
	img, err := stdpng.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	for y := range page.Info.Height {
		for x := range page.Info.Width {
			if got, want := straight(img, x, y), shown(page, x, y); got != want {
				t.Fatalf("image/png sees %v at %d,%d, want %v", got, x, y, want)
			}
		}
	}
}

func samePages(t *testing.T, m *source.Memory, want ...source.Page) {
	t.Helper()
	sourcetest.SameSamples(t, m, &source.Memory{Pages: want})
	for i, page := range want {
		if !reflect.DeepEqual(m.Info(i), page.Info) {
			t.Fatalf("page %d is %.200v, want %.200v", i, m.Info(i), page.Info)
		}
	}
}

func TestEveryKind(t *testing.T) {
	for colorType, kind := range colorTypes {
		for depth := kind.shallowest; depth <= kind.depth; depth *= 2 {
			for i, size := range [][2]int{{1, 1}, {3, 9}, {21, 18}, {21, 18}, {4, 1}} {
				t.Run(fmt.Sprint(colorType, depth, size), func(t *testing.T) {
					page := pageOf(colorType, depth, size[0], size[1])
					file := simpleFile(page, i != 2)
					looksLike(t, file, page)
					samePages(t, sourcetest.RoundTrip(t, Format{}, file), page)
					looksLike(t, sourcetest.Join(t, Format{}, sourcetest.Split(t, Format{}, file, true)), page)
				})
			}
		}
	}
}

func TestTestImages(t *testing.T) {
	for _, name := range []string{"chelsea.png", "text.png", "microaneurysms.png"} {
		file := sourcetest.ReadFile(t, corpus.TestImage(t, name))
		looksLike(t, file, sourcetest.RoundTrip(t, Format{}, file).Pages[0])
	}
}

func TestPaeth(t *testing.T) {
	distance := func(a, b int) int { return max(a-b, b-a) }
	for i := range 1 << 24 {
		a, b, c := i&255, i>>8&255, i>>16
		p, want := a+b-c, c
		if distance(p, a) <= min(distance(p, b), distance(p, c)) {
			want = a
		} else if distance(p, b) <= distance(p, c) {
			want = b
		}
		if got := paeth(byte(a), byte(b), byte(c)); int(got) != want {
			t.Fatalf("paeth(%d, %d, %d) = %d, want %d", a, b, c, got, want)
		}
	}
}

func TestInterlacingInSeveralSweeps(t *testing.T) {
	page := pageOf(2, 8, 40, 33)
	file := simpleFile(page, true)
	defer func(held int64) { maxHeldPasses = held }(maxHeldPasses)
	for _, maxHeldPasses = range []int64{0, 600} {
		sourcetest.RoundTrip(t, Format{}, file)
	}
}

// oddFile has all that a lenient reader accepts.
func oddFile(page source.Page) []byte {
	b := newBuilder(page.Info, false)
	b.chunk("prVt", []byte("private"))
	b.chunk("tRNS", []byte("too long to be valid"))
	stream := append(deflated(append(b.rows(page), "surplus rows"...)), "surplus data"...)
	b.data(0, nil, stream[:1], stream[1:2], nil, nil, stream[2:9])
	b.chunk("tEXt", []byte("Comment\x00among the data"))
	b.data(0, stream[9:], nil)
	b.chunk("tIME", make([]byte, 7))
	return b.close("trailer")
}

func TestOddFile(t *testing.T) {
	page := pageOf(0, 2, 13, 5)
	m := sourcetest.RoundTrip(t, Format{}, oddFile(page))
	samePages(t, m, page)
	want := []string{"other PNG chunks", "modification time", "bytes after the end of the image"}
	if got := sourcetest.Metadata(t, Format{}, m)[0].Other; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	rewritten := sourcetest.Join(t, Format{}, sourcetest.Split(t, Format{}, oddFile(page), true))
	for _, kept := range []string{"private", "among the data", "tIME", "trailer"} {
		if !bytes.Contains(rewritten, []byte(kept)) {
			t.Errorf("Pixels lost %q", kept)
		}
	}
}

func animation(pages []source.Page, interlaced, firstIsFrame bool) []byte {
	b := newBuilder(pages[0].Info, interlaced)
	b.chunk("acTL", []byte{3: byte(len(pages)), 7: 0})
	for i, page := range pages {
		if i > 0 || firstIsFrame {
			b.frameControl(page.Info, slideFields)
		}
		stream := deflated(b.rows(page))
		b.data(i, slices.Collect(slices.Chunk(stream[:len(stream)-5], 40))...)
		b.chunk("tEXt", []byte("Comment\x00in a frame"))
		b.data(i, stream[len(stream)-5:])
	}
	return b.close("")
}

func frames() []source.Page {
	return []source.Page{pageOf(6, 8, 12, 9), pageOf(6, 8, 5, 7), pageOf(6, 8, 1, 1)}
}

func TestAnimation(t *testing.T) {
	for variant := range 4 {
		file := animation(frames(), variant&1 != 0, variant&2 != 0)
		samePages(t, sourcetest.RoundTrip(t, Format{}, file), frames()...)
		rewritten := sourcetest.Join(t, Format{}, sourcetest.Split(t, Format{}, file, true))
		samePages(t, sourcetest.RoundTrip(t, Format{}, rewritten), frames()...)
	}
}

func TestRefusals(t *testing.T) {
	page := pageOf(0, 8, 9, 9)
	for _, c := range []struct {
		want  string
		write func(b *builder, rows []byte)
	}{
		{"no IDAT", func(*builder, []byte) {}},
		{"ends early", func(b *builder, rows []byte) { b.data(0, deflated(rows[1:])[:20]) }},
		{"ends early", func(b *builder, rows []byte) { b.data(0, deflated(rows[:len(rows)-1])) }},
		{"not a valid zlib", func(b *builder, rows []byte) { b.data(0, rows) }},
		{"unknown filter 5", func(b *builder, rows []byte) { b.data(0, deflated(append([]byte{5}, rows[1:]...))) }},
		{"Adler-32", func(b *builder, rows []byte) { s := deflated(rows); b.data(0, s[:len(s)-4], []byte("oops")) }},
		{"out of sequence", func(b *builder, _ []byte) {
			b.chunk("acTL", make([]byte, 8))
			b.sequence++
			b.frameControl(page.Info, slideFields)
		}},
		{"out of place", func(b *builder, rows []byte) {
			b.chunk("acTL", make([]byte, 8))
			b.data(0, deflated(rows))
			b.data(1, deflated(rows))
		}},
		{"no fdAT", func(b *builder, rows []byte) {
			b.chunk("acTL", make([]byte, 8))
			b.data(0, deflated(rows))
			b.frameControl(page.Info, slideFields)
		}},
		{"after the last row", func(b *builder, rows []byte) { b.data(0, deflated(append(rows, make([]byte, maxSurplus+1)...))) }},
	} {
		b := newBuilder(page.Info, false)
		c.write(b, b.rows(page))
		if got := sourcetest.Refusal(t, Format{}, b.close("")).Reason; !strings.Contains(got, c.want) {
			t.Errorf("refused because %q, want %q", got, c.want)
		}
	}
	file := oddFile(page)
	for size := range len(file) - len("trailer") {
		if got := sourcetest.Refusal(t, Format{}, file[:size]).Reason; !strings.Contains(got, "cut short") {
			t.Fatalf("%d bytes are refused because %q", size, got)
		}
	}
}

func TestSmallFileThatClaimsAHugeImage(t *testing.T) {
	b := newBuilder(raster.Info{Width: 8000, Height: 8000, Channels: 1, Depth: 8}, false)
	b.data(0, deflated(make([]byte, 8001)))
	file := b.close("")
	var m source.Memory
	if err := (Format{}).Split(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))), &m, source.Options{}); err == nil || m.Count() > 0 {
		t.Errorf("got %v after %d pages, want an error before any", err, m.Count())
	}
}

func TestRecipeRepeatsNothing(t *testing.T) {
	page := pageOf(3, 8, 30, 2)
	if got := sourcetest.RoundTrip(t, Format{}, simpleFile(page, false)).RecipeBytes.Len(); got > 64 {
		t.Errorf("the recipe of a file with a full palette has %d bytes", got)
	}
}

func TestUsualFiltersAreNotListed(t *testing.T) {
	page := sourcetest.Split(t, Format{}, sourcetest.ReadFile(t, corpus.TestImage(t, "coins.png")), true)
	var samples bytes.Buffer
	if _, err := pnm.Export(&samples, page, make([]raster.Metadata, 1)); err != nil {
		t.Fatal(err)
	}
	for _, option := range []string{"-force", "-paeth"} {
		file := sourcetest.Run(t, samples.Bytes(), "pnmtopng", option)
		if got := sourcetest.RoundTrip(t, Format{}, file).RecipeBytes.Len(); got > 48 {
			t.Errorf("the recipe for pnmtopng %s has %d bytes", option, got)
		}
	}
}

func seedFiles() [][]byte {
	keyed := pageOf(2, 16, 3, 3)
	keyed.Info.TransparentColor = []uint16{1, 2, 3}
	return [][]byte{
		simpleFile(pageOf(3, 4, 9, 9), true), simpleFile(keyed, false), simpleFile(pageOf(4, 8, 24, 12), false),
		oddFile(pageOf(0, 1, 13, 5)), animation(frames(), false, true),
	}
}

func FuzzSplit(f *testing.F) { sourcetest.FuzzSplit(f, Format{}, seedFiles()) }
func FuzzJoin(f *testing.F)  { sourcetest.FuzzJoin(f, Format{}, seedFiles()) }

// FuzzChunks gets past the checksums, which stop most of FuzzSplit's inputs. A
// chunk is a byte for its type, one for its length, and its body; the data of
// type 0 is deflated first.
func FuzzChunks(f *testing.F) {
	names := []string{"IDAT", "IDAT", "PLTE", "tRNS", "acTL", "fcTL", "fdAT", "iCCP", "pHYs", "tEXt"}
	f.Add(uint8(2), uint8(1), uint8(3), uint8(4), []byte("\x02\x03abc\x03\x01a\x00\x04\x01\x00\x04\x00"))
	f.Add(uint8(1), uint8(1), uint8(0), uint8(8), []byte("\x04\x00\x08\x09\x00\x00\x01\x00\x00\x00\x01\x00\x01\x00\x02\x00a\x05\x1a\x00\x00\x00\x00\x00\x00\x00\x01\x00\x00\x00\x0114 more bytes.\x06\x0e\x00\x00\x00\x01x\x9cc`\x00\x00\x00\x02\x00\x01"))
	f.Fuzz(func(t *testing.T, width, height, kind, depth uint8, chunks []byte) {
		info := pageOf(0, 8, 1, 1).Info
		info.Width, info.Height, info.Depth = int(width), int(height), int(depth)
		if known, ok := colorTypes[kind%8]; ok {
			info.Color, info.Alpha, info.Channels = known.color, known.alpha, known.channels
		}
		b := newBuilder(info, kind >= 128)
		for len(chunks) >= 2 {
			name, body := int(chunks[0])%len(names), chunks[2:min(2+int(chunks[1]), len(chunks))]
			if chunks = chunks[2+len(body):]; name == 0 {
				body = deflated(body)
			}
			b.chunk(names[name], body)
		}
		file := b.close("")
		m := source.Memory{MaxSamples: 1 << 18}
		if (Format{}).Split(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))), &m, source.Options{MaxInflated: 99}) == nil {
			sourcetest.RoundTrip(t, Format{}, file)
			rewritten := sourcetest.Join(t, Format{}, sourcetest.Split(t, Format{}, file, true))
			samePages(t, sourcetest.Split(t, Format{}, rewritten, true), m.Pages...)
		}
	})
}
