// Command generate adds the conformance vectors that the manifest lacks, and
// never changes one that is sealed. Run it from the top of the repository:
//
//	go run ./spec/vectors/generate [-redo] [-only REGEXP] [-seal]
//
// Source files come from the programs that package specimen lists. The encoder
// no longer writes source 3, so the sealed tiff- vectors are the only copies.
package main

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"hash/crc64"
	"io/fs"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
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
	// repairedHash stands in for repaired, for a file that is not a vector.
	repairedHash string
}

// A catalogue is the manifest as it grows.
type catalogue struct {
	manifest []byte
	wanted   *regexp.Regexp
	photo    raster.Block
}

// families are the functions that add vectors, in order. A file may append its own in init.
var families = []func(*catalogue){
	addModels, addFilters, addSharedDictionaries, addContainers, addRecovery,
	addPNG, addZlibWriters, addCorrections, addTIFF, addTIFFRecipes, addOtherSources,
	addBadChunks, addBadFields, addBadLayers, addBadSources,
	addCellPages, addBadCellPages, addLaterSources, addBadRecipes, addStripes,
}

var (
	redo = flag.Bool("redo", false, "first drop the vectors that are not sealed")
	seal = flag.Bool("seal", false, "then seal all vectors, for good")
	only = flag.String("only", "", "add only vectors whose names match this regular expression")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	check(os.MkdirAll(folder, 0o755))
	c := &catalogue{manifest: readIfThere("manifest.txt"), wanted: must(regexp.Compile(*only)), photo: testPicture("chelsea.png")}
	seals, sealed := readIfThere("seals.txt"), 0
	for line := range strings.Lines(string(seals)) {
		sealed = must(strconv.Atoi(strings.Fields(line)[0]))
	}
	if *redo {
		c.dropFrom(sealed)
	}
	for _, addAll := range families {
		addAll(c)
	}
	if *seal && len(c.manifest) > sealed {
		write("seals.txt", fmt.Appendf(seals, "%d %x\n", len(c.manifest), sha256.Sum256(c.manifest)))
	}
}

// dropFrom removes the vectors that the manifest lists from an offset on.
func (c *catalogue) dropFrom(offset int) {
	for line := range strings.Lines(string(c.manifest[offset:])) {
		checkUnlessAbsent(os.Remove(filepath.Join(folder, strings.Fields(line)[0])))
	}
	c.manifest = c.manifest[:offset]
	write("manifest.txt", c.manifest)
}

// add builds a vector, unless the manifest has it. Its name seeds the painter.
func (c *catalogue) add(name string, build func(p craft.Painter) vector) {
	if filepath.Ext(name) == "" {
		name += ".mdlz"
	}
	if strings.Contains("\n"+string(c.manifest), "\n"+name+" ") || !c.wanted.MatchString(name) {
		return
	}
	log.SetPrefix(name + ": ")
	seed := crc64.Checksum([]byte(name), crc64.MakeTable(crc64.ISO))
	v := build(craft.Painter{Rand: rand.New(rand.NewPCG(seed, 0)), Photo: c.photo})
	c.manifest = fmt.Appendf(c.manifest, "%s %x %s\n", name, sha256.Sum256(v.file), v.expectations())
	write(name, v.file)
	write("manifest.txt", c.manifest)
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
	if v.repairedHash != "" {
		text += " repaired-hash=" + v.repairedHash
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

func write(name string, data []byte) { check(os.WriteFile(filepath.Join(folder, name), data, 0o644)) }

func readIfThere(name string) []byte {
	data, err := os.ReadFile(filepath.Join(folder, name))
	checkUnlessAbsent(err)
	return data
}

func checkUnlessAbsent(err error) {
	if !errors.Is(err, fs.ErrNotExist) {
		check(err)
	}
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
