// Package corpus finds images and peer programs for tests, and skips the tests
// whose optional inputs are absent.
package corpus

import (
	"image"
	"image/color"
	"image/png"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/mdlz/mdlz/internal/raster"
)

// Root returns the top folder of the repository.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	for err == nil && dir != filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		dir = filepath.Dir(dir)
	}
	t.Fatal("no go.mod above the working directory")
	return ""
}

// Path returns the place of a file or folder of the measuring corpus, which is
// in $MDLZ_CORPUS or ../shared/corpus. It skips the test if that is absent, and
// under -short.
func Path(t testing.TB, name string) string {
	t.Helper()
	if testing.Short() {
		t.Skip("corpus tests do not run under -short")
	}
	dir := os.Getenv("MDLZ_CORPUS")
	if dir == "" {
		dir = filepath.Join(Root(t), "..", "shared", "corpus")
	}
	path := filepath.Join(dir, name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("the measuring corpus is absent: %v", err)
	}
	return path
}

// Files lists every file under a folder of the measuring corpus.
func Files(t testing.TB, set string) []string {
	t.Helper()
	var files []string
	err := filepath.WalkDir(Path(t, set), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files = append(files, path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// TestImage returns the place of a file in testimages/.
func TestImage(t testing.TB, name string) string {
	t.Helper()
	return filepath.Join(Root(t), "testimages", name)
}

// Tool returns the place of a peer program, or skips the test.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		t.Skipf("%s is not installed on this %s machine", name, runtime.GOOS)
	}
	return path
}

// ReadPNG returns the grey or RGB samples of a PNG file, at 8 or 16 bits and
// without alpha, by way of the standard library.
func ReadPNG(t testing.TB, path string) raster.Block {
	t.Helper()
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = f.Close() }()
	img, err := png.Decode(f)
	if err != nil {
		t.Fatal(err)
	}
	channels, depth := 3, 8
	switch img.(type) {
	case *image.Gray:
		channels = 1
	case *image.Gray16:
		channels, depth = 1, 16
	case *image.RGBA64, *image.NRGBA64:
		depth = 16
	}
	b := raster.NewBlock(img.Bounds().Dx(), img.Bounds().Dy(), channels, depth)
	for y := range b.Height {
		for x := range b.Width {
			pixel := img.At(x, y)
			if straight, ok := pixel.(color.NRGBA); ok {
				straight.A = 0xff
				pixel = straight
			}
			red, green, blue, _ := pixel.RGBA()
			rgb := [3]uint32{red, green, blue}
			for c := range b.Planes {
				b.Planes[c][y*b.Stride+x] = uint16(rgb[c] >> (16 - depth))
			}
		}
	}
	return b
}

// Slow skips a test that takes long, unless $MDLZ_SLOW is set, as it is in CI.
func Slow(t testing.TB) {
	t.Helper()
	if os.Getenv("MDLZ_SLOW") == "" {
		t.Skip("slow tests run only when MDLZ_SLOW is set")
	}
}
