package reference_test

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/dev/sourcetest"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
	"github.com/mdlz/mdlz/spec/internal/specimen"
	"github.com/mdlz/mdlz/spec/reference"
)

var (
	largest = flag.Int64("largest", 20_000, "the bytes in the largest corpus file to restore")
	changes = flag.Int("changes", 60, "how many changes to try on each recipe")
)

// checkRestores returns the number of the source that the encoder took.
func checkRestores(t *testing.T, original []byte) source.ID {
	t.Helper()
	var file bytes.Buffer
	if _, err := codec.Compress(t.Context(), &file, bytes.NewReader(original), &codec.Options{Model: codec.Raw, NoVerify: true, Threads: 1}); err != nil {
		t.Fatal(err)
	}
	if restored, err := reference.Restore(file.Bytes()); !bytes.Equal(restored, original) {
		t.Errorf("another file, with error %v", err)
	}
	return source.ID(file.Bytes()[13])
}

func TestRestoresTheCorpus(t *testing.T) {
	corpus.Slow(t)
	var bySource [9]int
	for _, set := range []string{"files", "faults", "screen", "jpeg", "jpeg-odd", "dicom", "fits", "volume", "float", "raw", "fax", "film"} {
		for _, path := range corpus.Files(t, set) {
			if info, err := os.Stat(path); err == nil && info.Size() > *largest {
				continue
			}
			t.Run(set+"/"+filepath.Base(path), func(t *testing.T) { bySource[checkRestores(t, sourcetest.ReadFile(t, path))]++ })
		}
	}
	t.Log("files by source:", bySource)
}

func TestRestoresFilesOfOtherPrograms(t *testing.T) {
	corpus.Slow(t)
	for i, f := range specimen.Files {
		t.Run(f.Name, func(t *testing.T) {
			for _, tool := range f.Tools() {
				corpus.Tool(t, tool)
			}
			p := newPainter(t, uint64(i))
			original, err := f.Make(p, 50+p.IntN(40), 40+p.IntN(30))
			if err != nil && strings.Contains(err.Error(), "ModuleNotFoundError") {
				t.Skip(err)
			}
			if err != nil {
				t.Fatal(err)
			}
			if got := checkRestores(t, original); got != f.Source {
				t.Errorf("read as source %d, want %d", got, f.Source)
			}
		})
	}
}

// bothRebuild gives a recipe to the two decoders, and returns the reference
// decoder's error. Where they disagree, it fails the test.
func bothRebuild(t *testing.T, id source.ID, recipe []byte, pages []source.Page) error {
	t.Helper()
	var f craft.File
	if err := f.AddPages(tile.Raw, tile.Fast, pages); err != nil {
		t.Fatal(err)
	}
	want, wantErr := craft.Rebuild(id, recipe, pages)
	if wantErr != nil && craft.Class(wantErr) == craft.Limit {
		return wantErr
	}
	got, err := reference.Restore(craft.Join(f.FinishInexact(id, recipe)...))
	if (err == nil) != (wantErr == nil) || err == nil && !bytes.Equal(got, want) {
		t.Errorf("the decoders disagree on source %d; reference error: %v; production error: %v", id, err, wantErr)
	}
	return err
}

func TestRebuildsFromRecipes(t *testing.T) {
	p := newPainter(t, 6)
	for _, r := range specimen.Recipes {
		t.Run(r.Name, func(t *testing.T) {
			for range 5 {
				recipe, pages := r.Build(p)
				if err := bothRebuild(t, r.Source, recipe, pages); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
	for _, r := range specimen.InvalidRecipes() {
		t.Run(r.Name, func(t *testing.T) {
			if recipe, pages := r.Build(p); bothRebuild(t, r.Source, recipe, pages) == nil {
				t.Error("taken as valid")
			}
		})
	}
}

type recipeSeed struct {
	id     source.ID
	recipe []byte
	pages  []source.Page
}

func recipeSeeds(t testing.TB) (seeds []recipeSeed) {
	p := newPainter(t, 7)
	for _, r := range slices.Concat(specimen.Recipes, specimen.InvalidRecipes()) {
		recipe, pages := r.Build(p)
		seeds = append(seeds, recipeSeed{r.Source, recipe, pages})
	}
	for _, name := range strings.Fields("grey-2.png palette.png rgba-16.png plain.pgm bilevel.pbm palette.bmp colour-top-down.bmp pages.tif deflate-tiles.tif lzw-tiles.tif") {
		m, id, err := craft.SplitExactly(sourcetest.ReadFile(t, corpus.TestImage(t, "edge-"+name)))
		if err != nil {
			t.Fatal(err)
		}
		seeds = append(seeds, recipeSeed{id, m.RecipeBytes.Bytes(), m.Pages})
	}
	return seeds
}

func (s recipeSeed) checkWith(t *testing.T, recipe []byte) {
	t.Helper()
	// In PNG's mode 2 each decoder compresses as it likes.
	if s.id != source.PNG || len(recipe) == 0 || recipe[0]&127 != 2 {
		_ = bothRebuild(t, s.id, recipe, s.pages)
	}
}

// A small change to one byte often leaves a recipe valid, or just out of range.
func TestAgreesOnChangedRecipes(t *testing.T) {
	corpus.Slow(t)
	p := newPainter(t, 10)
	for i, s := range recipeSeeds(t) {
		for range *changes {
			recipe, at := slices.Clone(s.recipe), p.IntN(len(s.recipe))
			recipe[at] = []byte{recipe[at] + 1, recipe[at] - 1, recipe[at] ^ 1<<p.IntN(8), byte(p.IntN(8))}[p.IntN(4)]
			t.Run(fmt.Sprint("seed ", i, " has ", recipe[at], " at ", at), func(t *testing.T) { s.checkWith(t, recipe) })
		}
	}
}

func FuzzRecipes(f *testing.F) {
	seeds := recipeSeeds(f)
	for i, s := range seeds {
		f.Add(uint8(i), s.recipe)
	}
	f.Fuzz(func(t *testing.T, i uint8, recipe []byte) { seeds[int(i)%len(seeds)].checkWith(t, recipe) })
}
