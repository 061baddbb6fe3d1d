package main

import (
	"bytes"
	"encoding/json"
	"image"
	"image/draw"
	"image/jpeg"
	"image/png"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
)

// asProgram makes the test binary act as mdlz, so that tests run real processes.
const asProgram = "MDLZ_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

// A desk is an empty folder in which a test runs mdlz.
type desk struct {
	testing.TB
	folder string
	stdin  []byte
}

func newDesk(t *testing.T) *desk {
	t.Parallel()
	return &desk{TB: t, folder: t.TempDir()}
}

func (d *desk) must(err error) {
	d.Helper()
	if err != nil {
		d.Fatal(err)
	}
}

func (d *desk) path(name string) string { return filepath.Join(d.folder, name) }

func (d *desk) put(name string, data []byte) []byte {
	d.Helper()
	d.must(os.MkdirAll(filepath.Dir(d.path(name)), 0o777))
	d.must(os.WriteFile(d.path(name), data, 0o644))
	return data
}

func (d *desk) get(name string) []byte {
	d.Helper()
	data, err := os.ReadFile(d.path(name))
	d.must(err)
	return data
}

// flip inverts the byte that lies the given fraction of the way into a file.
func (d *desk) flip(name string, where float64) []byte {
	data := d.get(name)
	data[int(where*float64(len(data)))] ^= 0xff
	return d.put(name, data)
}

func (d *desk) wantFile(name string, want []byte) {
	d.Helper()
	if got := d.get(name); !bytes.Equal(got, want) {
		d.Errorf("%s has %d bytes that are not the %d expected", name, len(got), len(want))
	}
}

// wantFiles checks the names of all the files under a folder.
func (d *desk) wantFiles(folder string, want ...string) {
	d.Helper()
	var got []string
	d.must(fs.WalkDir(os.DirFS(d.path(folder)), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			got = append(got, path)
		}
		return err
	}))
	if !slices.Equal(got, want) {
		d.Errorf("%s holds %q, want %q", folder, got, want)
	}
}

func (d *desk) wantText(text string, parts ...string) {
	d.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			d.Errorf("no %q in:\n%s", part, text)
		}
	}
}

func (d *desk) command(args ...string) *exec.Cmd {
	self, err := os.Executable()
	d.must(err)
	cmd := exec.CommandContext(d.Context(), self, args...)
	cmd.Dir, cmd.Env = d.folder, append(os.Environ(), asProgram+"=1")
	return cmd
}

type printed struct{ stdout, stderr string }

// mdlz runs a command line, split at spaces and followed by any more arguments.
func (d *desk) mdlz(exit int, line string, more ...string) printed {
	d.Helper()
	return d.finish(exit, d.command(append(strings.Fields(line), more...)...))
}

func (d *desk) finish(exit int, cmd *exec.Cmd) printed {
	d.Helper()
	var stdout, stderr strings.Builder
	cmd.Stdin, cmd.Stdout, cmd.Stderr = bytes.NewReader(d.stdin), &stdout, &stderr
	err := cmd.Run()
	if cmd.ProcessState.ExitCode() != exit {
		d.Fatalf("%q: %v, want exit %d:\n%s", cmd.Args[1:], err, exit, stderr.String())
	}
	return printed{stdout.String(), stderr.String()}
}

// refuses checks that a command fails with one line, which holds the parts.
func (d *desk) refuses(exit int, line string, parts ...string) {
	d.Helper()
	p := d.mdlz(exit, line)
	if p.stdout != "" || strings.Count(p.stderr, "\n") != 1 || !strings.HasPrefix(p.stderr, "mdlz: ") {
		d.Errorf("%s: want one line of error, got %q", line, p)
	}
	d.wantText(p.stderr, parts...)
}

type object = map[string]any

func (d *desk) json(exit int, line string) []object {
	d.Helper()
	var objects []object
	for text := range strings.Lines(d.mdlz(exit, line, "--json").stdout) {
		var o object
		d.must(json.Unmarshal([]byte(text), &o))
		objects = append(objects, o)
	}
	return objects
}

func (d *desk) wantFields(got, want object) {
	d.Helper()
	for key, value := range want {
		if got[key] != value {
			d.Errorf("%s is %v, want %v, in %v", key, got[key], value, got)
		}
	}
}

// crop returns part of a test image, in grey.
func (d *desk) crop(name string, width, height int) *image.Gray {
	data, err := os.ReadFile(corpus.TestImage(d, name))
	d.must(err)
	m := image.NewGray(image.Rect(0, 0, width, height))
	draw.Draw(m, m.Rect, d.decodePNG(data), image.Pt(160, 100), draw.Src)
	return m
}

func (d *desk) putPNG(name string, m image.Image) []byte {
	var b bytes.Buffer
	d.must(png.Encode(&b, m))
	return d.put(name, b.Bytes())
}

func (d *desk) putJPEG(name string) []byte {
	var b bytes.Buffer
	m := image.NewRGBA(image.Rect(0, 0, 96, 64)) // cjxl refuses the grey files that Go writes
	draw.Draw(m, m.Rect, d.crop("camera.png", 96, 64), image.Point{}, draw.Src)
	d.must(jpeg.Encode(&b, m, nil))
	return d.put(name, b.Bytes())
}

func (d *desk) putPhoto(name string) []byte { return d.putPNG(name, d.crop("camera.png", 96, 64)) }

func (d *desk) decodePNG(data []byte) image.Image {
	d.Helper()
	m, err := png.Decode(bytes.NewReader(data))
	d.must(err)
	return m
}

func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return data
}
