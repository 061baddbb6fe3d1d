package parts_test

import (
	"archive/tar"
	"bytes"
	"io"
	"maps"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/sourcetest"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
)

// The expected bytes are worked out from spec/source-parts.md.
func TestRecipesAsSpecified(t *testing.T) {
	page := source.Page{Info: raster.Info{Width: 2, Height: 1, Channels: 1, Depth: 10}, Samples: raster.NewBlock(2, 1, 1, 10)}
	copy(page.Samples.Planes[0], []uint16{0x201, 0x003})
	pages, format := &source.Memory{Pages: []source.Page{page}}, formatNamed("dpx")
	const plain = "\x01\x01\x00\x02\x0a\x00\x01\x00\x00\x00\x00"
	for name, c := range map[string]struct{ recipe, want string }{
		"bytes and notes":  {"\x00\x02ab\x04\x63\x01?" + plain, "ab\x02\x01\x00\x03"},
		"cards":            {plain + "\x05\x03a\nb", "\x02\x01\x00\x03a" + string(bytes.Repeat([]byte{' '}, 79)) + "b"},
		"flip and extend":  {"\x01\x01\x19\x02\x0a\x00\x01\x00\x00\x00\x00", "\x01\x00\x03\xfe"},
		"spare bits":       {"\x01\x01\x00\x04\x1e\x02\x01\x01\x00\x00\x01\x80\x10\x77", "\x80\x40\x30\x06\x77"},
		"low first, tail":  {"\x01\x01\x02\x01\x08\x00\x01\x00\x00\x00\x01\x90", "\x01\x0e\x90"},
		"missing row, cut": {"\x01\x01\x08\x02\x0a\x00\x02\x00\x00\x02\x00", "\x00\x01\x02\x03\x02\x00"},
		"PackBits":         {"\x02\x00\x02\x0a\x00\x01\x00\x00\x00\x01<\x01\x00\x01>\x01\x00", "<\x01\x02\x00>\x01\x01\x03"},

		"unknown record":    {plain + "\x06", ""},
		"page unused":       {"\x00\x01a", ""},
		"page taken twice":  {plain + plain, ""},
		"field too wide":    {"\x01\x01\x00\x02\x0a\x07\x01\x00\x00\x00\x00", ""},
		"no such channel":   {"\x01\x01\x00\x02\x0a\x00\x01\x00\x01\x00\x00", ""},
		"cut too long":      {"\x01\x01\x00\x02\x0a\x00\x01\x00\x00\x05\x00", ""},
		"parts in parts":    {"\x03\x08\x01\x00\x00\x0b" + plain, ""},
		"ends in the bytes": {plain + "\x00\x02a", ""},
	} {
		var out bytes.Buffer
		err := format.Join(&out, bytes.NewReader([]byte(c.recipe)), pages)
		_, described := format.Describe(bytes.NewReader([]byte(c.recipe)), pages)
		if c.want == "" && (!fault.IsInvalid(err) || !fault.IsInvalid(described)) || c.want != "" && (err != nil || described != nil || out.String() != c.want) {
			t.Errorf("%s: got %x, %v, %v, want %x", name, out.Bytes(), err, described, c.want)
		}
	}
}

func seeds() (files [][]byte) {
	cases := dicomCases()
	for _, name := range slices.Sorted(maps.Keys(cases)) {
		files = append(files, cases[name].file())
	}
	junk, small := func() uint32 { return 0x12345677 }, member{"a.pgm", pgm(16)}
	return append(files, jpegDICOM().file(), paletteDICOM(0x00281221, 16, 0, 1, 1, 1, 3, 4).file(),
		hdu("SIMPLE=T BITPIX=-32"+cube, noise(280))[:3200], fitsWithExtensions(ramp(70, 0, 99)),
		niftiFile(1, little, 4, noise(140)), niftiFile(2, big, 128, noise(210)), npyFile("'<i8'", "True", "3, 4", noise(96)),
		dpxFile(big, 50, 10, 1, ramp(105, 0, 999), junk), dpxFile(little, 6, 12, 0, ramp(35, 0, 999), junk),
		tarFile(tar.FormatPAX, member{"é", pgm(16)}, member{"b.zip", zipFile(small)}), zipFile(small, member{"z", nil}), pdfFile(jpegFile(64)))
}

// FuzzSplit covers every finder.
func FuzzSplit(f *testing.F) {
	for _, seed := range seeds() {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		if _, err := offer(t, file, source.Options{MaxPages: 50, MaxSamples: 1 << 18}); err != nil {
			if _, bad := fault.KindOf(err); !bad {
				t.Fatal(err)
			}
		}
	})
}

// anyFinder splits with whichever finder takes the file.
type anyFinder struct {
	source.Format
	t testing.TB
}

func (anyFinder) Sniff([]byte) bool { return true }

func (a anyFinder) Split(file *io.SectionReader, sink source.Sink, _ source.Options) error {
	whole, _ := io.ReadAll(file)
	r := take(a.t, whole)
	_, _ = sink.Recipe().Write(r.RecipeBytes.Bytes())
	return source.Copy(sink, &r.Memory)
}

func FuzzJoin(f *testing.F) { sourcetest.FuzzJoin(f, anyFinder{formatNamed("tar"), f}, seeds()) }
