// Package sourcetest holds the checks that every source format must pass.
package sourcetest

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
	"github.com/mdlz/mdlz/internal/source"
)

const (
	maxSamples     = 1 << 26
	maxFuzzSamples = 1 << 18
)

func split(f source.Format, file []byte, pixels bool, limit int64) (*source.Memory, error) {
	m := &source.Memory{MaxSamples: limit}
	o := source.Options{Pixels: pixels, MaxInflated: limit}
	return m, f.Split(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))), m, o)
}

// Split splits a file that must be readable.
func Split(t testing.TB, f source.Format, file []byte, pixels bool) *source.Memory {
	t.Helper()
	if !f.Sniff(file[:min(len(file), source.SniffSize)]) {
		t.Fatal("the format is not recognised")
	}
	m, err := split(f, file, pixels, maxSamples)
	if err != nil {
		t.Fatalf("Split: %v", err)
	}
	return m
}

// Join rebuilds a file.
func Join(t testing.TB, f source.Format, m *source.Memory) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := f.Join(&out, bytes.NewReader(m.RecipeBytes.Bytes()), m); err != nil {
		t.Fatalf("Join: %v", err)
	}
	return out.Bytes()
}

// Describe reads what the recipe says, and checks that it fits the pages.
func Describe(t testing.TB, f source.Format, m *source.Memory) source.Contents {
	t.Helper()
	contents, err := f.Describe(bytes.NewReader(m.RecipeBytes.Bytes()), m)
	if err == nil {
		err = contents.Check(m.Count())
	}
	if err != nil {
		t.Fatalf("Describe: %v", err)
	}
	return contents
}

// Metadata reads the metadata of every image.
func Metadata(t testing.TB, f source.Format, m *source.Memory) (meta []raster.Metadata) {
	t.Helper()
	for _, image := range Describe(t, f, m).Images {
		meta = append(meta, image.Metadata)
	}
	return meta
}

// RoundTrip splits a file and checks that it comes back byte for byte.
func RoundTrip(t testing.TB, f source.Format, file []byte) *source.Memory {
	t.Helper()
	m := Split(t, f, file, false)
	checkExact(t, f, m, file)
	return m
}

func checkExact(t testing.TB, f source.Format, m *source.Memory, file []byte) {
	t.Helper()
	if got := Join(t, f, m); !bytes.Equal(got, file) {
		t.Fatalf("the rebuilt file differs: %d bytes for %d", len(got), len(file))
	}
	Metadata(t, f, m)
}

// Refusal returns why a file is not read, and fails unless that is a fault.
func Refusal(t testing.TB, f source.Format, file []byte) *fault.Error {
	t.Helper()
	_, err := split(f, file, false, maxSamples)
	return asFault(t, err)
}

func asFault(t testing.TB, err error) *fault.Error {
	t.Helper()
	var reason *fault.Error
	if !errors.As(err, &reason) {
		t.Fatalf("got %v, want a fault", err)
	}
	return reason
}

// SameSamples checks that two sets of pages have equal samples.
func SameSamples(t testing.TB, got, want *source.Memory) {
	t.Helper()
	if got.Count() != want.Count() {
		t.Fatalf("got %d pages, want %d", got.Count(), want.Count())
	}
	for i, page := range got.Pages {
		if !page.Samples.Equal(want.Pages[i].Samples) {
			t.Fatalf("page %d differs: got %v, want %v", i, outline(page.Info), outline(want.Info(i)))
		}
	}
}

// SameColors checks that two pages show the same colours at 8 bits, give or take
// some levels, whatever their depths and palettes.
func SameColors(t testing.TB, got, want source.Page, tolerance int) {
	t.Helper()
	if got.Info.Width != want.Info.Width || got.Info.Height != want.Info.Height {
		t.Fatalf("got %v, want %v", outline(got.Info), outline(want.Info))
	}
	target := convert.Target{Depth: func(raster.Info) int { return 8 }}
	ours, theirs := convert.New(got.Info, target), convert.New(want.Info, target)
	for y := range got.Info.Height {
		a, b := ours.Row(got.Samples.Rows(nil, y)), theirs.Row(want.Samples.Rows(nil, y))
		for c := range 3 {
			other := b[c%theirs.Info.Color.Channels()]
			for x, v := range a[c%ours.Info.Color.Channels()] {
				if int(max(v, other[x])-min(v, other[x])) > tolerance {
					t.Fatalf("channel %d at %d,%d: got %d, want %d", c, x, y, v, other[x])
				}
			}
		}
	}
}

func outline(info raster.Info) raster.Info {
	info.Palette = nil
	return info
}

// FuzzSplit checks that any file is refused with a fault or comes back exactly,
// and that its samples survive Options.Pixels.
func FuzzSplit(f *testing.F, format source.Format, seeds [][]byte) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		m, err := split(format, file, false, maxFuzzSamples)
		if err != nil {
			_ = asFault(t, err)
			return
		}
		checkExact(t, format, m, file)
		loose, err := split(format, file, true, maxFuzzSamples)
		if err != nil {
			t.Fatalf("with Pixels: %v", err)
		}
		SameSamples(t, loose, m)
		again, err := split(format, Join(t, format, loose), false, maxSamples)
		if err != nil {
			t.Fatalf("the file written for Pixels: %v", err)
		}
		SameSamples(t, again, m)
	})
}

// FuzzJoin checks that any recipe for the pages of a seed works or is a fault.
func FuzzJoin(f *testing.F, format source.Format, seeds [][]byte) {
	var pages []*source.Memory
	for i, seed := range seeds {
		pages = append(pages, Split(f, format, seed, false))
		f.Add(uint(i), pages[i].RecipeBytes.Bytes())
	}
	f.Fuzz(func(t *testing.T, seed uint, recipe []byte) {
		m := pages[seed%uint(len(pages))]
		if err := format.Join(&smallDisk{}, bytes.NewReader(recipe), m); err != nil {
			_ = asFault(t, err)
		}
		if _, err := format.Describe(bytes.NewReader(recipe), m); err != nil {
			_ = asFault(t, err)
		}
	})
}

// A smallDisk stands for the container, which knows how long the file must be.
type smallDisk struct{ used int }

func (d *smallDisk) Write(b []byte) (int, error) {
	if d.used += len(b); d.used > 1<<20 {
		return 0, fault.Limit("file is too long")
	}
	return len(b), nil
}

// Benchmark times Split and Join on a file of one page, counting samples as bytes.
func Benchmark(b *testing.B, f source.Format, file []byte) {
	m := Split(b, f, file, false)
	info := m.Info(0)
	samples := int64(info.Width * info.Height * info.Channels)
	b.Run("Split", func(b *testing.B) {
		b.SetBytes(samples)
		for b.Loop() {
			Split(b, f, file, false)
		}
	})
	b.Run("Join", func(b *testing.B) {
		b.SetBytes(samples)
		for b.Loop() {
			if err := f.Join(io.Discard, bytes.NewReader(m.RecipeBytes.Bytes()), m); err != nil {
				b.Fatal(err)
			}
		}
	})
}

// Page returns a page of seeded samples: slopes, noise and flat runs.
func Page(info raster.Info) source.Page {
	random := rand.New(rand.NewPCG(uint64(info.Width), uint64(info.Height)))
	b := raster.NewBlock(info.Width, info.Height, info.Channels, info.Depth)
	for c, plane := range b.Planes {
		for i := range plane {
			x, y := i%info.Width, i/info.Width
			if (x/7+y/3)%3 != 0 {
				plane[i] = uint16((x*(c+1) + 3*y + random.IntN(2+info.FullScale()/8)) % (info.FullScale() + 1))
			}
		}
	}
	return source.Page{Info: info, Samples: b}
}

// Export writes pages that have no metadata.
func Export(t testing.TB, export source.Exporter, pages ...source.Page) (file []byte, lost []string) {
	t.Helper()
	var out bytes.Buffer
	lost, err := export(&out, &source.Memory{Pages: pages}, make([]raster.Metadata, len(pages)))
	if err != nil {
		t.Fatalf("Export: %v", err)
	}
	return out.Bytes(), lost
}

// ReadFile returns the contents of a file.
func ReadFile(t testing.TB, path string) []byte {
	t.Helper()
	file, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// Run returns the output of a peer program, or skips the test if it is absent.
func Run(t testing.TB, input []byte, tool string, args ...string) []byte {
	t.Helper()
	var messages bytes.Buffer
	cmd := exec.Command(corpus.Tool(t, tool), args...)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), &messages
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %v: %v: %s", tool, args, err, &messages)
	}
	return out
}
