// Command generate adds the conformance vectors that the manifest lacks, and
// never changes one that it has. Run it from the top of the repository:
//
//	go run ./spec/vectors/generate
//
// Source files come from optipng, zopflipng, tiffcp and ImageMagick's convert.
package main

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash/crc64"
	"io/fs"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/spec/internal/craft"
	"github.com/mdlz/mdlz/spec/networks"
	"github.com/mdlz/mdlz/spec/reference"
)

const folder = "spec/vectors/files"

// A vector is a file and what is expected of it.
type vector struct {
	file []byte
	// original is nil unless the file is exact.
	original []byte
	// samplesError and originalError name errors. The first implies the second.
	samplesError, originalError string
	// dictionary and repaired name earlier vectors.
	dictionary, repaired string
}

// A catalogue is the manifest as it grows.
type catalogue struct {
	manifest []byte
	photo    raster.Block
}

func main() {
	log.SetFlags(0)
	check(os.MkdirAll(folder, 0o755))
	manifest, err := os.ReadFile(filepath.Join(folder, "manifest.txt"))
	if !errors.Is(err, fs.ErrNotExist) {
		check(err)
	}
	c := &catalogue{manifest: manifest, photo: testPicture("chelsea.png")}
	for _, addAll := range []func(*catalogue){
		addModels, addFilters, addSharedDictionaries, addContainers, addRecovery,
		addPNG, addZlibWriters, addCorrections, addTIFF, addTIFFRecipes, addOtherSources,
		addBadChunks, addBadFields, addBadLayers, addBadSources,
	} {
		addAll(c)
	}
	if len(c.manifest) > len(manifest) {
		appendTo("manifest.txt", c.manifest[len(manifest):])
		appendTo("seals.txt", fmt.Appendf(nil, "%d %x\n", len(c.manifest), sha256.Sum256(c.manifest)))
	}
}

// add builds a vector, unless the manifest has it. Its name seeds the painter.
func (c *catalogue) add(name string, build func(p craft.Painter) vector) {
	if filepath.Ext(name) == "" {
		name += ".mdlz"
	}
	if strings.Contains("\n"+string(c.manifest), "\n"+name+" ") {
		return
	}
	log.SetPrefix(name + ": ")
	seed := crc64.Checksum([]byte(name), crc64.MakeTable(crc64.ISO))
	v := build(craft.Painter{Rand: rand.New(rand.NewPCG(seed, 0)), Photo: c.photo})
	check(os.WriteFile(filepath.Join(folder, name), v.file, 0o644))
	c.manifest = fmt.Appendf(c.manifest, "%s %x %s\n", name, sha256.Sum256(v.file), v.expectations())
}

func (v vector) expectations() string {
	original := "-"
	if v.original != nil {
		original = fmt.Sprintf("%x", sha256.Sum256(v.original))
	}
	text := v.samples() + " " + cmp.Or(v.samplesError, v.originalError, original)
	if v.dictionary != "" {
		text += " dictionary=" + v.dictionary
	}
	if v.repaired != "" {
		text += " repaired=" + v.repaired
	}
	return text
}

// samples returns what the reference decoder makes of the file.
func (v vector) samples() string {
	if v.samplesError != "" {
		return v.samplesError
	}
	if bytes.HasPrefix(v.file, []byte("\x89MDLD")) {
		return "-"
	}
	var dictionaries [][]byte
	if v.dictionary != "" {
		dictionaries = append(dictionaries, earlier(v.dictionary))
	}
	return craft.HashPages(must(reference.Decode(v.file, networks.Text, dictionaries...)))
}

func appendTo(name string, text []byte) {
	f := must(os.OpenFile(filepath.Join(folder, name), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644))
	must(f.Write(text))
	check(f.Close())
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}

func earlier(name string) []byte { return must(os.ReadFile(filepath.Join(folder, name))) }

func testImage(name string) []byte { return must(os.ReadFile(filepath.Join("testimages", name))) }

func testPicture(name string) raster.Block {
	return must(craft.Split(testImage(name))).Pages[0].Samples
}

// compress returns what the encoder makes of a file.
func compress(original []byte, o codec.Options) vector {
	var file bytes.Buffer
	if result := must(codec.Compress(context.Background(), &file, bytes.NewReader(original), &o)); !result.Exact {
		return vector{file: file.Bytes()}
	}
	return vector{file: file.Bytes(), original: append([]byte{}, original...)}
}

// modelled is compress for a source file that must be read as an image.
func modelled(original []byte) vector {
	return compress(original, codec.Options{Model: codec.Graphic, Strict: true})
}

func joined(chunks ...[]craft.Chunk) vector {
	return vector{file: craft.Join(slices.Concat(chunks...)...)}
}

// tool runs a command in which IN and OUT stand for files of two extensions.
func tool(input []byte, from, to, command string) []byte {
	dir := must(os.MkdirTemp("", "vectors"))
	defer func() { check(os.RemoveAll(dir)) }()
	check(os.WriteFile(filepath.Join(dir, "in."+from), input, 0o644))
	words := strings.Fields(strings.NewReplacer("IN", "in."+from, "OUT", "out."+to).Replace(command))
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Dir = dir
	if output, err := cmd.CombinedOutput(); err != nil {
		log.Fatalf("%s: %v: %s", command, err, output)
	}
	return must(os.ReadFile(filepath.Join(dir, "out."+to)))
}

// pairs yields the two words of each "name: value" in a list.
func pairs(list ...string) func(func(name, value string) bool) {
	return func(yield func(string, string) bool) {
		for _, item := range list {
			if name, value, _ := strings.Cut(item, ": "); !yield(name, value) {
				return
			}
		}
	}
}
