package codec_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"image"
	"image/png"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/dev/corpus"
)

func TestEveryCorpusFileComesBack(t *testing.T) {
	corpus.Slow(t)
	root := corpus.Path(t, ".")
	for _, path := range corpus.Files(t, ".") {
		name := filepath.ToSlash(sure(filepath.Rel(root, path)))
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			original := sure(os.ReadFile(path))
			file, result := roundTrip(t, original, &codec.Options{Effort: codec.Fast, NoVerify: true})
			withinBound(t, file, original)
			if strings.HasSuffix(name, ".png") && !strings.HasPrefix(name, "files/") && !strings.HasPrefix(name, "faults/") && result.Source != codec.PNG {
				t.Errorf("not read as an image: %s", result.Stored)
			}
		})
	}
}

// With a chosen model nothing is stored for its size, so this also covers the
// smallest images.
func TestOddFilesAreModelledAndDecodeAsImagePNGDoes(t *testing.T) {
	for _, path := range corpus.Files(t, "files") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			original := sure(os.ReadFile(path))
			file, result := roundTrip(t, original, &codec.Options{Model: codec.Raw, NoVerify: true})
			if result.Source == "" {
				return
			}
			got, err := codec.Decode(pipe(file))
			if err != nil && (result.Source != "embedded" || !errors.Is(err, codec.ErrNoPixels)) {
				t.Fatal(err)
			}
			if want, err := png.Decode(pipe(original)); err == nil {
				sameColors(t, got, want, image.Point{})
			}
		})
	}
}

func TestEveryTestImageComesBack(t *testing.T) {
	err := filepath.WalkDir(corpus.TestImage(t, "."), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			t.Run(entry.Name(), func(t *testing.T) {
				t.Parallel()
				original := sure(os.ReadFile(path))
				file, _ := roundTrip(t, original, &codec.Options{Effort: codec.Fast, NoVerify: true})
				withinBound(t, file, original)
			})
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestSpecificationShowsARealFile(t *testing.T) {
	text := string(sure(os.ReadFile(filepath.Join(corpus.Root(t), "spec", "container.md"))))
	var shown []byte
	for line := range strings.Lines(strings.Split(text, "```")[1]) {
		digits, _, _ := strings.Cut(line, "  ")
		shown = append(shown, sure(hex.DecodeString(strings.Join(strings.Fields(digits), "")))...)
	}
	m := image.NewGray(image.Rect(0, 0, 3, 2))
	copy(m.Pix, "\x10\x20\x30\x40\x50\x60")
	if file := encode(m, &codec.Options{Model: codec.Raw}); !bytes.Equal(file, shown) {
		t.Errorf("the file is\n% x\nand the specification shows\n% x", file, shown)
	}
}
