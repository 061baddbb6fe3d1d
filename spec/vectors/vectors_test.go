package vectors

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/spec/internal/craft"
	"github.com/mdlz/mdlz/spec/networks"
	"github.com/mdlz/mdlz/spec/reference"
)

// A vector is a line of the manifest.
type vector struct {
	name, hash, samples, original      string
	dictionary, repaired, repairedHash string
}

// read returns a file of the vectors' folder, or nil if it is given no name.
func read(t *testing.T, name string) []byte {
	t.Helper()
	if name == "" {
		return nil
	}
	data, err := os.ReadFile(filepath.Join("files", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func hash(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

func manifest(t *testing.T) (vectors []vector) {
	for line := range strings.Lines(string(read(t, "manifest.txt"))) {
		words := strings.Fields(line)
		notes := map[string]string{}
		for _, note := range words[4:] {
			key, value, _ := strings.Cut(note, "=")
			notes[key] = value
		}
		vectors = append(vectors, vector{words[0], words[1], words[2], words[3], notes["dictionary"], notes["repaired"], notes["repaired-hash"]})
	}
	return vectors
}

func eachImageFile(t *testing.T, check func(t *testing.T, v vector, file, dictionary []byte)) {
	for _, v := range manifest(t) {
		if filepath.Ext(v.name) == ".mdlz" {
			t.Run(v.name, func(t *testing.T) { check(t, v, read(t, v.name), read(t, v.dictionary)) })
		}
	}
}

func expect(t *testing.T, want, got string, err error) {
	t.Helper()
	if err != nil {
		got = craft.Class(err)
	}
	if got != want {
		t.Errorf("got %s, want %s; error: %v", got, want, err)
	}
}

func TestVectorsAreOnlyEverAdded(t *testing.T) {
	text, sealed := read(t, "manifest.txt"), 0
	for seal := range strings.Lines(string(read(t, "seals.txt"))) {
		length, want, _ := strings.Cut(strings.TrimSpace(seal), " ")
		if sealed, _ = strconv.Atoi(length); hash(text[:min(sealed, len(text))]) != want {
			t.Errorf("the first %d bytes of the manifest have changed", sealed)
		}
	}
	t.Run("all are sealed", func(t *testing.T) {
		corpus.Slow(t) // so that a new vector can be tried before it is sealed
		if sealed != len(text) {
			t.Errorf("%d of the manifest's %d bytes are sealed", sealed, len(text))
		}
	})
	vectors := manifest(t)
	for _, v := range vectors {
		if hash(read(t, v.name)) != v.hash {
			t.Errorf("%s has changed", v.name)
		}
	}
	if files, err := os.ReadDir("files"); err != nil || len(files) != len(vectors)+2 {
		t.Errorf("%d files for %d vectors, a manifest and its seals; error: %v", len(files), len(vectors), err)
	}
}

func TestReferenceSamples(t *testing.T) {
	eachImageFile(t, func(t *testing.T, v vector, file, dictionary []byte) {
		if len(v.original) == 2*sha256.Size {
			corpus.Slow(t) // the original's hash covers the samples
		}
		pages, err := reference.Decode(file, networks.Text, dictionary)
		expect(t, v.samples, craft.HashPages(pages), err)
	})
}

func TestReferenceOriginals(t *testing.T) {
	eachImageFile(t, func(t *testing.T, v vector, file, dictionary []byte) {
		checkOriginal(t, v, func() ([]byte, error) { return reference.Restore(file, dictionary) })
	})
}

func TestReferenceRepairs(t *testing.T) {
	checkRepairs(t, reference.Repair)
}

func checkOriginal(t *testing.T, v vector, restore func() ([]byte, error)) {
	switch {
	case v.original != "-":
		original, err := restore()
		expect(t, v.original, hash(original), err)
	case strings.HasPrefix(v.name, "pixels-"):
		equivalent, err := restore()
		if err != nil {
			t.Fatal(err)
		}
		images, err := craft.Split(equivalent)
		expect(t, v.samples, craft.HashPages(craft.Pages(images)), err)
	}
}

func checkRepairs(t *testing.T, repair func(file []byte) ([]byte, error)) {
	for _, v := range manifest(t) {
		if v.repaired != "" {
			v.repairedHash = hash(read(t, v.repaired))
		}
		if v.repairedHash != "" {
			repaired, err := repair(read(t, v.name))
			expect(t, v.repairedHash, hash(repaired), err)
		}
	}
}

func TestProductionSamples(t *testing.T) {
	eachImageFile(t, func(t *testing.T, v vector, file, dictionary []byte) {
		if testing.Short() && len(v.original) == 2*sha256.Size {
			t.Skip("the original's hash covers the samples")
		}
		pages, err := craft.Decode(file, dictionary, container.DefaultLimits())
		expect(t, v.samples, craft.HashPages(pages), err)
	})
}

func open(t *testing.T, file, dictionary []byte) *codec.File {
	var o codec.Options
	var err error
	if dictionary != nil {
		if o.Dictionary, err = codec.ReadDictionary(bytes.NewReader(dictionary)); err != nil {
			t.Fatal(err)
		}
	}
	f, err := codec.Open(t.Context(), bytes.NewReader(file), &o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Close() })
	return f
}

func TestProductionOriginals(t *testing.T) {
	eachImageFile(t, func(t *testing.T, v vector, file, dictionary []byte) {
		checkOriginal(t, v, func() ([]byte, error) {
			var out bytes.Buffer
			err := open(t, file, dictionary).Decompress(t.Context(), &out)
			return out.Bytes(), err
		})
	})
}

func TestProductionRepairs(t *testing.T) {
	checkRepairs(t, func(file []byte) ([]byte, error) {
		var out bytes.Buffer
		_, err := open(t, file, nil).Repair(t.Context(), &out)
		return out.Bytes(), err
	})
}
