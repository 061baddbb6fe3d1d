package main

import (
	"bytes"
	"compress/zlib"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"image"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/batch"
	"github.com/mdlz/mdlz/internal/cli/console"
)

func TestRoundTripKeepsBytesTimeAndPermissions(t *testing.T) {
	d := newDesk(t)
	original := d.putPhoto("a.png")
	when := time.Date(1999, 12, 31, 23, 59, 58, 0, time.UTC)
	d.must(os.Chtimes(d.path("a.png"), when, when))
	d.must(os.Chmod(d.path("a.png"), 0o640))
	before, err := os.Stat(d.path("a.png"))
	d.must(err)

	p := d.mdlz(0, "compress a.png")
	size := len(d.get("a.png.mdlz"))
	d.wantText(p.stdout, fmt.Sprintf("a.png -> a.png.mdlz: %d bytes, %.3f bpp, saving ", size, float64(8*size)/(96*64)))
	d.must(os.Remove(d.path("a.png")))
	d.mdlz(0, "decompress a.png.mdlz")
	d.wantFile("a.png", original)
	for _, name := range []string{"a.png.mdlz", "a.png"} {
		info, err := os.Stat(d.path(name))
		d.must(err)
		if !info.ModTime().Equal(when) || info.Mode() != before.Mode() {
			t.Errorf("%s: %v, %v", name, info.ModTime(), info.Mode())
		}
	}
	hash := fmt.Sprintf("%x", sha256.Sum256(original))
	d.wantText(d.mdlz(0, "info a.png.mdlz").stdout, hash, "96x64", "PNG")
	d.wantFields(d.json(0, "info a.png.mdlz")[0], object{"sha256": hash, "width": 96.0, "depth": 8.0, "size": float64(size)})
}

func TestPipesAndThreadsGiveTheSameBytes(t *testing.T) {
	d := newDesk(t)
	original := d.putPhoto("a.png")
	d.mdlz(0, "compress a.png --threads 1")
	d.stdin = original
	for _, line := range []string{"compress - --threads 3", "compress a.png -o -", "compress a.png -o - --json"} {
		p := d.mdlz(0, line)
		d.wantFile("a.png.mdlz", []byte(p.stdout))
		d.wantText(p.stderr, "bpp")
	}
	d.stdin = d.get("a.png.mdlz")
	d.wantFile("a.png", []byte(d.mdlz(0, "decompress -").stdout))
	d.wantText(d.mdlz(0, "info -").stdout, "96x64")
}

func TestOutputsAreReplacedOnlyWithForceAndInputsNever(t *testing.T) {
	d := newDesk(t)
	original := d.putPhoto("a.png")
	old := d.put("a.png.mdlz", []byte("old"))
	d.refuses(1, "compress a.png", "a.png.mdlz", "exists", "-f")
	d.wantFile("a.png.mdlz", old)
	d.mdlz(0, "compress a.png -f")
	d.refuses(1, "decompress a.png.mdlz", "exists")
	d.must(os.Link(d.path("a.png"), d.path("twin")))
	d.refuses(1, "compress a.png -f -o ./a.png", "input")
	d.refuses(1, "compress a.png -f -o twin", "input")
	d.refuses(1, "compress a.png -o missing/a.mdlz", "missing/a.mdlz")
	d.refuses(1, "decompress a.png", "-o")
	d.wantFile("a.png", original)
	d.wantFiles(".", "a.png", "a.png.mdlz", "twin")
}

func TestWhatIsNoImageIsStored(t *testing.T) {
	d := newDesk(t)
	corrupt := d.putPhoto("a.png")[:100]
	for name, data := range map[string][]byte{"notes.txt": []byte("some words"), "empty": {}, "cut.png": corrupt} {
		d.put(name, data)
		d.refuses(1, "compress --strict "+name, name)
		if p := d.mdlz(0, "compress "+name); strings.Count(p.stderr, "\n") != 1 || !strings.Contains(p.stderr, "stored") {
			t.Errorf("%s: the notice is %q", name, p.stderr)
		}
		d.wantFile(name, []byte(d.mdlz(0, "decompress -o - "+name+".mdlz").stdout))
		d.refuses(1, "decompress --to pnm "+name+".mdlz", "only stored")
	}
	d.refuses(1, "decompress notes.txt.mdlz -o notes.png", "only stored")
	d.put("renamed.mdlz", d.get("cut.png.mdlz"))
	d.mdlz(0, "decompress renamed.mdlz -o b.png")
	d.wantFile("b.png", corrupt)
}

func TestContentAndNotNameDecidesWhatConverts(t *testing.T) {
	d := newDesk(t)
	original := d.put("png.TIF", append(d.putPhoto("png.TIF"), "after the end"...))
	d.mdlz(0, "compress png.TIF")
	d.mdlz(0, "decompress png.TIF.mdlz -f")
	d.wantFile("png.TIF", original)
	for _, name := range []string{"same.PNG", "no-extension", "other.jpg"} {
		if p := d.mdlz(0, "decompress png.TIF.mdlz -o "+name); strings.Contains(p.stderr, "holds PNG") != (name == "other.jpg") {
			t.Errorf("%s: the notice is %q", name, p.stderr)
		}
		d.wantFile(name, original)
	}
	d.mdlz(0, "decompress png.TIF.mdlz -o new.tif")
	d.mdlz(0, "decompress png.TIF.mdlz --to pnm")
	d.wantFile("png.pnm", append([]byte("P5\n96 64\n255\n"), d.crop("camera.png", 96, 64).Pix...))
	d.wantFields(d.json(0, "compress new.tif")[0], object{"source": "tiff"})
}

func TestOwnExtensionsRestoreAndOthersConvert(t *testing.T) {
	d := newDesk(t)
	original := d.putJPEG("a.jpg")
	d.mdlz(0, "compress a.jpg -o a.mdlz")
	for _, name := range []string{"b.jpg", "b.JPEG"} {
		if p := d.mdlz(0, "decompress a.mdlz -o "+name); p.stderr != "" {
			t.Errorf("%s: the notice is %q", name, p.stderr)
		}
		d.wantFile(name, original)
	}
	d.mdlz(0, "decompress a.mdlz -o b.png")
	if got := d.decodePNG(d.get("b.png")).Bounds(); got != image.Rect(0, 0, 96, 64) {
		t.Errorf("the PNG is %v", got)
	}
}

func TestEachKindOfPNMIsThatKind(t *testing.T) {
	d := newDesk(t)
	original := d.put("a.pnm", []byte("P2 2 1 255 # grey\n7 9\n"))
	d.mdlz(0, "compress a.pnm")
	for name, want := range map[string]string{"b.pnm": string(original), "b.pgm": string(original), "b.ppm": "P6\n2 1\n255\n\a\a\a\t\t\t"} {
		d.mdlz(0, "decompress a.pnm.mdlz -o "+name)
		d.wantFile(name, []byte(want))
	}
	d.putPNG("alpha.png", image.NewNRGBA(image.Rect(0, 0, 2, 1)))
	d.mdlz(0, "compress alpha.png")
	d.wantText(d.mdlz(0, "decompress alpha.png.mdlz -o c.ppm").stderr, "PPM file does not hold", "alpha")
	d.wantFile("c.ppm", []byte("P6\n2 1\n255\n\x00\x00\x00\x00\x00\x00"))
	d.mdlz(0, "decompress alpha.png.mdlz --to pnm -o d.ppm")
	d.wantText(string(d.get("d.ppm")), "P7\n")
}

func TestPageAndRegion(t *testing.T) {
	d := newDesk(t)
	first, second := d.crop("camera.png", 64, 48), d.crop("brick.png", 64, 48)
	d.put("two.pgm", fmt.Appendf(nil, "P5 64 48 255\n%sP5 64 48 255\n%s", first.Pix, second.Pix))
	d.mdlz(0, "compress two.pgm")
	d.mdlz(0, "decompress two.pgm.mdlz --page 2 --region 10,20,3,1 -o part.png")
	part := d.decodePNG(d.get("part.png")).(*image.Gray)
	if want := second.Pix[20*64+10:][:3]; string(part.Pix) != string(want) {
		t.Errorf("got %v, want %v", part.Pix, want)
	}
	d.refuses(1, "decompress two.pgm.mdlz --page 3 -o x.png", "page")
	d.refuses(1, "decompress two.pgm.mdlz --region 60,0,5,5 -o x.png", "region")
}

func TestExternalDictionary(t *testing.T) {
	d := newDesk(t)
	original := d.putPhoto("images/a.png")
	d.putPNG("images/b.png", d.crop("brick.png", 96, 64))
	d.put("images/README", []byte("no image"))
	learned := d.json(0, "learn -r images -o dict --model patch --max-atoms 16 --loss l2 --fast")[0]
	d.wantFields(learned, object{"images": 2.0, "model": "patch", "sha256": fmt.Sprintf("%x", sha256.Sum256(d.get("dict")))})
	d.refuses(1, "learn images/a.png images/README -o other", "README")
	d.wantFields(d.json(0, "info dict --atoms atoms.png")[0], object{"atoms": learned["atoms"]})
	d.decodePNG(d.get("atoms.png"))

	d.refuses(2, "compress images/a.png --dict dict --model filter", "patch")
	d.refuses(1, "compress images/a.png --dict dict -fo dict", "input")
	d.mdlz(0, "compress images/a.png --dict dict --model patch --external -o a.png.mdlz")
	for _, command := range []string{"decompress", "verify", "cost"} {
		d.refuses(1, command+" a.png.mdlz", learned["sha256"].(string), "--dict")
		d.mdlz(0, command+" a.png.mdlz --dict dict")
	}
	d.wantFile("a.png", original)
}

func TestEachLimitNamesTheOptionThatRaisesIt(t *testing.T) {
	d := newDesk(t)
	d.put("a.pgm", fmt.Appendf(nil, "P5 32 32 255\n%[1]sP5 32 32 255\n%[1]s", d.crop("camera.png", 32, 32).Pix))
	d.mdlz(0, "compress a.pgm --fast --model filter --max-dimension 32 --max-samples 2K --max-pages 2")
	for _, option := range []string{"--max-dimension", "--max-samples", "--max-pages", "--max-chunk-size", "--max-file-size"} {
		d.refuses(1, "compress a.pgm --fast -o b.mdlz "+option+" 1", "a.pgm", "raise it with "+option+"\n")
		d.refuses(1, "decompress a.pgm.mdlz -o b.pgm "+option+" 1", "raise it with "+option+"\n")
	}

	var padded bytes.Buffer
	deflater := zlib.NewWriter(&padded)
	_, _ = deflater.Write(make([]byte, 1000))
	d.must(deflater.Close())
	chunk := append([]byte("IDAT"), padded.Bytes()...)
	pixel := d.putPNG("a.png", image.NewGray(image.Rect(0, 0, 1, 1)))
	d.put("a.png", slices.Concat(pixel[:33], binary.BigEndian.AppendUint32(nil, uint32(padded.Len())), chunk,
		binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(chunk)), pixel[len(pixel)-12:]))
	d.refuses(1, "compress a.png --max-inflated 10", "raise it with --max-inflated\n")
}

func TestMessagesWithoutARemedyOfferNone(t *testing.T) {
	fixed := codec.LimitError("300000000 pixels exceed the limit of 268435456 for an image in memory")
	if got := explain("a", adviseOnLimit(fixed)); got != fixed.Error() {
		t.Errorf("got %q", got)
	}
}

func TestPanicFailsOneFileWithOneLine(t *testing.T) {
	d := newDesk(t)
	d.put("a", nil)
	var results, messages strings.Builder
	s := &session{out: console.New(&results, &messages), json: true}
	plan := &batch.Plan{Jobs: []batch.Job{{Input: d.path("a"), Size: 1}, {Input: d.path("a")}}}
	err := s.each(t.Context(), plan, func(t *task) (result, error) {
		if t.Size == 1 {
			panic("two\nlines")
		}
		return nil, nil
	})
	if !errors.Is(err, errReported) || strings.Count(messages.String(), "\n") != 1 {
		t.Errorf("got %v and %q", err, &messages)
	}
	d.wantText(messages.String(), "a: internal error: two")
	d.wantText(results.String(), `"status":"error"`, `"status":"ok"`)
}
