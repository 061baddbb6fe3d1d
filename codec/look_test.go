package codec_test

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/png"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/format"
)

// A pngMaker writes a PNG file chunk by chunk.
type pngMaker struct {
	file     []byte
	sequence uint32
}

func words(values ...uint32) (b []byte) {
	for _, v := range values {
		b = binary.BigEndian.AppendUint32(b, v)
	}
	return b
}

func newPNG(width, height uint32, colorType byte) *pngMaker {
	return (&pngMaker{file: []byte("\x89PNG\r\n\x1a\n")}).chunk("IHDR", append(words(width, height), 8, colorType, 0, 0, 0))
}

func (p *pngMaker) chunk(name string, body []byte) *pngMaker {
	tagged := append([]byte(name), body...)
	p.file = slices.Concat(p.file, words(uint32(len(body))), tagged, words(crc32.ChecksumIEEE(tagged)))
	return p
}

func filtered(rows ...[]byte) []byte {
	var b bytes.Buffer
	w := zlib.NewWriter(&b)
	for _, row := range rows {
		sure(w.Write(append([]byte{0}, row...)))
	}
	_ = w.Close()
	return b.Bytes()
}

// frame adds one row of grey and alpha at x.
func (p *pngMaker) frame(x uint32, dispose, blend byte, row ...byte) *pngMaker {
	p.chunk("fcTL", append(words(p.sequence, uint32(len(row)/2), 1, x, 0, 3<<16|40), dispose, blend))
	if p.sequence++; p.sequence == 1 {
		return p.chunk("IDAT", filtered(row))
	}
	p.sequence++
	return p.chunk("fdAT", append(words(p.sequence-1), filtered(row)...))
}

func (p *pngMaker) open(t *testing.T) *codec.File {
	file, _ := roundTrip(t, p.chunk("IEND", nil).file, &codec.Options{Model: codec.Raw})
	return open(t, file, nil)
}

func converted(t *testing.T, f *codec.File, to codec.Format, part codec.Part) []byte {
	t.Helper()
	var out bytes.Buffer
	if _, err := f.Convert(t.Context(), &out, to, part); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func exifWith(orientation byte) []byte {
	return []byte("MM\x00*\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00" + string(orientation) + "\x00\x00\x00\x00\x00\x00")
}

func TestConversionsAreUprightAndImagesAsStored(t *testing.T) {
	for orientation, want := range []string{
		1: "3 2\n255\nabcdef", 2: "3 2\n255\ncbafed", 3: "3 2\n255\nfedcba", 4: "3 2\n255\ndefabc",
		5: "2 3\n255\nadbecf", 6: "2 3\n255\ndaebfc", 7: "2 3\n255\nfcebda", 8: "2 3\n255\ncfbead",
	} {
		if orientation == 0 {
			continue
		}
		f := newPNG(3, 2, 0).chunk("eXIf", exifWith(byte(orientation))).chunk("IDAT", filtered([]byte("abc"), []byte("def"))).open(t)
		if got := converted(t, f, codec.PNM, codec.Part{}); string(got) != "P5\n"+want {
			t.Errorf("orientation %d: got %q, want %q", orientation, got, want)
		}
		if !bytes.Contains(converted(t, f, codec.PNG, codec.Part{}), exifWith(1)) {
			t.Errorf("orientation %d: the PNG file would be turned twice", orientation)
		}
		stored := sure(f.Image(t.Context(), codec.Part{})).(*image.Gray)
		if got := sure(f.Info(t.Context())).Pages[0].Orientation; got != orientation || string(stored.Pix) != "abcdef" {
			t.Errorf("orientation %d: Info has %d, and Image %q", orientation, got, stored.Pix)
		}
	}
}

func TestAPageOfSeveralStripsIsTurned(t *testing.T) {
	const width, height = 2100, 2003
	rows := make([][]byte, height)
	for y := range rows {
		rows[y] = make([]byte, width)
		rows[y][y], rows[y][width-1] = 255, byte(y)
	}
	original := newPNG(width, height, 0).chunk("eXIf", exifWith(6)).chunk("IDAT", filtered(rows...)).chunk("IEND", nil).file
	file, _ := compress(t, original, &codec.Options{Model: codec.Raw, Pixels: true, NoVerify: true})
	got := converted(t, open(t, file, nil), codec.PNM, codec.Part{})
	for i, v := range got[len(got)-width*height:] {
		if x, y := i/height, height-1-i%height; v != rows[y][x] {
			t.Fatalf("the pixel from %d,%d is %d", x, y, v)
		}
	}
}

func TestFramesAreShownAsTheyPlay(t *testing.T) {
	const keep, erase, revert, source, over = 0, 1, 2, 0, 1
	f := newPNG(3, 1, 4).chunk("acTL", words(5, 7)).
		frame(0, keep, source, 10, 255, 20, 255, 30, 255).
		frame(1, revert, over, 220, 51).
		frame(2, erase, source, 99, 128).
		frame(0, keep, over, 50, 0).
		frame(1, keep, over, 70, 255, 80, 100).open(t)
	want := [][]color.NRGBA{
		{{10, 10, 10, 255}, {20, 20, 20, 255}, {30, 30, 30, 255}},
		{{10, 10, 10, 255}, {60, 60, 60, 255}, {30, 30, 30, 255}},
		{{10, 10, 10, 255}, {20, 20, 20, 255}, {99, 99, 99, 128}},
		{{10, 10, 10, 255}, {20, 20, 20, 255}, {}},
		{{10, 10, 10, 255}, {70, 70, 70, 255}, {80, 80, 80, 100}},
	}
	whole := converted(t, f, codec.PNG, codec.Part{})
	again, _ := compress(t, whole, nil)
	for page, row := range want {
		for _, f := range []*codec.File{f, open(t, again, nil)} {
			m := sure(png.Decode(bytes.NewReader(converted(t, f, codec.PNG, codec.Part{Page: page + 1}))))
			for x, pixel := range row {
				alone := sure(f.Image(t.Context(), codec.Part{Page: page + 1, Region: image.Rect(x, 0, x+1, 1)}))
				if m.Bounds().Dx() != 3 || m.At(x, 0) != pixel || alone.At(x, 0) != pixel {
					t.Errorf("page %d, pixel %d: got %v, and alone %v, want %v", page+1, x, m.At(x, 0), alone.At(x, 0), pixel)
				}
			}
		}
	}
	if !bytes.Contains(whole, append([]byte("acTL"), words(5, 7)...)) || bytes.Count(whole, words(3<<16|40)) != 5 {
		t.Error("the timing is lost")
	}
}

func TestATransparentColourIsMaskedToTheDepth(t *testing.T) {
	f := newPNG(2, 1, 0).chunk("tRNS", []byte{0xab, 7}).chunk("IDAT", filtered([]byte{7, 8})).open(t)
	for _, m := range []image.Image{sure(f.Image(t.Context(), codec.Part{})), sure(png.Decode(bytes.NewReader(converted(t, f, codec.PNG, codec.Part{}))))} {
		if m.At(0, 0) != (color.NRGBA{7, 7, 7, 0}) || m.At(1, 0) != (color.NRGBA{8, 8, 8, 255}) {
			t.Errorf("got %v and %v", m.At(0, 0), m.At(1, 0))
		}
	}
}

func TestAFixedBoundStoresAFileAndALimitRefusesIt(t *testing.T) {
	original := newPNG(1, 1, 0).chunk("IDAT", filtered(make([]byte, 1<<24+2))).chunk("IEND", nil).file
	if _, result := roundTrip(t, original, nil); result.Stored == "" {
		t.Error("no cause is given")
	}
	_, err := codec.Compress(t.Context(), new(bytes.Buffer), bytes.NewReader(original), &codec.Options{Limits: codec.Limits{Inflated: 99}})
	if !is[codec.LimitError](err) {
		t.Errorf("got %v", err)
	}
}

func TestACheapDictionaryAndPageSurviveOneBadByte(t *testing.T) {
	m := image.NewGray(image.Rect(0, 0, 1400, 1000))
	copy(m.Pix, noise(len(m.Pix)))
	file, _ := compress(t, pgm(m), &codec.Options{Model: codec.Filter, Effort: codec.Fast, NoVerify: true})
	chunks := chunksOf(file)
	for _, kind := range []format.Kind{format.Page, format.Dictionary} {
		if copies := ofKind(chunks, kind); len(copies) != 2 {
			t.Fatalf("%d %s chunks", len(copies), kind)
		} else {
			file = spoil(file, copies[0].Offset+copies[0].Size/2, 1)
		}
	}
	var out bytes.Buffer
	damage, _, err := open(t, file, nil).Salvage(t.Context(), &out, codec.PNM, codec.Part{})
	if err != nil || damage == nil || damage.LostPixels != 0 || !bytes.Equal(out.Bytes(), pgm(m)) {
		t.Errorf("got %+v, %v", damage, err)
	}
}
