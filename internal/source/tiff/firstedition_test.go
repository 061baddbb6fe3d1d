package tiff

import (
	"bytes"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/sourcetest"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
)

var first = FirstDescriptor.Format

// splitFirstEdition writes the recipe that the first release did, which has the same
// pieces. Of the summary it has only the text bit, and the one for other images.
func splitFirstEdition(t testing.TB, file []byte) *source.Memory {
	t.Helper()
	m := &source.Memory{}
	s := newSplitter(section(file), m, source.Options{MaxInflated: 1 << 20})
	check := func(err error) {
		if t.Helper(); err != nil {
			t.Fatal(err)
		}
	}
	check(s.findPages())
	others := 1
	s.pages = nil
	for _, picture := range s.found {
		if _, err := s.firstEditionHeader(picture.dir); err != nil || slices.ContainsFunc(picture.pages[0].segments, span.absent) {
			others |= otherImages
		} else {
			s.pages = append(s.pages, picture.pages[0])
		}
	}
	s.recipe.Number(flags(s.order == raster.LittleEndian))
	s.recipe.Number(int64(len(s.profiles.list)))
	for _, profile := range s.profiles.list {
		s.recipe.Text(profile)
	}
	for n, pg := range s.pages {
		check(s.sendPage(n, 0))
		for _, v := range []int{0, int(pg.method), int(flags(pg.predictor.kind == byNumber, pg.reversed, pg.planar)), pg.tileWidth, pg.rows, others, pg.profile, perInch, 300, 1, 150, 1} {
			s.recipe.Number(int64(v))
		}
	}
	pieces := s.exactPieces(func(*page) bool { return true })
	sortPieces(pieces)
	check(s.writePieces(pieces))
	if !bytes.Equal(sourcetest.Join(t, first, m), file) {
		t.Fatal("the rebuilt file differs")
	}
	return m
}

func book() []byte {
	strip := zipped("abcdefgh")
	return build(strip, ifd{tagCompression: {8}}, ifd{tagCompression: {4}, tagBitsPerSample: {1}}, twoStrips(0, -dataAt), ifd{tagCompression: {8}})
}

func TestFirstEditionRecoversNumbering(t *testing.T) {
	const later = "it is a later frame of a stack" + modelledNow
	for want, file := range map[string][]byte{
		"0, TIFF uses CCITT Group 4 compression" + modelledNow + ", TIFF is sparse or damaged, 1": book(),
		"p0, 1":       build("abcdefgh", ifd{tagNewSubfileType: {1}}, ifd{}),
		"0, " + later: imageJ(2, "abcdefghABCDEFGH"),
	} {
		if contents := sourcetest.Describe(t, first, splitFirstEdition(t, file)); numbering(contents) != want || contents.Notices != nil {
			t.Errorf("got %q and %q, want %q", numbering(contents), contents.Notices, want)
		}
	}
}

func TestFirstEditionSaysWhatItCannotRecover(t *testing.T) {
	m := splitFirstEdition(t, book())
	// A directory that does not start with its width is not found.
	recipe := m.RecipeBytes.Bytes()
	recipe[bytes.Index(recipe, []byte("\x00\x01\x04\x00\x01"))+1] = 9
	contents := sourcetest.Describe(t, first, m)
	if len(contents.Notices) != 1 || !strings.Contains(contents.Notices[0], "left out") {
		t.Errorf("got %q and %q", numbering(contents), contents.Notices)
	}
}

func TestFirstEditionRecoversMetadata(t *testing.T) {
	checkFullMetadata(t, sourcetest.Metadata(t, first, splitFirstEdition(t, taggedFile(t)))[0])

	// libtiff puts each directory after its strips, and may put a short table within it.
	meta := raster.Metadata{PackedDepth: true, DPIX: 300, DPIY: 150, Orientation: 3, Text: []raster.Text{{Keyword: "Author", Value: "somebody"}}}
	info := raster.Info{Width: 60, Height: 40, Channels: 1, Depth: 2, Color: raster.Indexed, Palette: [][4]uint16{{1, 2, 300, 0xffff}}}
	file, _ := exported(t, sourcetest.Page(info), meta, meta, meta)
	for _, options := range []string{"-c none -r 20", "-c lzw -r 20", "-c zip -r 7 -B", "-c packbits -8 -r 20", "-c zip -t -w 16 -l 16", "-c lzw -r 40"} {
		if got := sourcetest.Metadata(t, first, splitFirstEdition(t, tiffcp(t, file, options))); !reflect.DeepEqual(got, []raster.Metadata{meta, meta, meta}) {
			t.Errorf("%s: got %+v", options, got)
		}
	}
}

func FuzzFirstEdition(f *testing.F) {
	var seeds []*source.Memory
	for i, file := range [][]byte{book(), taggedFile(f), build("abcefgxyzdbchhhhhh", tiled()), imageJ(2, "abcdefghABCDEFGH")} {
		seeds = append(seeds, splitFirstEdition(f, file))
		f.Add(uint(i), seeds[i].RecipeBytes.Bytes())
	}
	f.Fuzz(func(t *testing.T, seed uint, recipe []byte) {
		m := seeds[seed%uint(len(seeds))]
		contents, err := first.Describe(bytes.NewReader(recipe), m)
		if err == nil {
			if err := contents.Check(m.Count()); err != nil {
				t.Fatal(err)
			}
			err = first.Join(&fullDisk{room: 1 << 20}, bytes.NewReader(recipe), m)
		}
		if _, badInput := fault.KindOf(err); err != nil && !badInput {
			t.Fatal(err)
		}
	})
}

type fullDisk struct{ room int }

func (d *fullDisk) Write(p []byte) (int, error) {
	if d.room -= len(p); d.room < 0 {
		return 0, fault.Limit("the file is too long")
	}
	return len(p), nil
}
