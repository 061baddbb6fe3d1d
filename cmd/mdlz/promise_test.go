package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"image"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/cli/bench"
)

var record = flag.String("record", "", "write testdata/VERSION.txt from the released `PROGRAM`")

// uses are run in order. Between them they bring out every field of JSON
// that needs no other program.
const uses = `--version
-v
-V
-version
-h
help
help compress
compress a.png --json --model paper --recovery 20%
compress a.png --json
compress a.png --json --skip-existing
compress notes.txt --json
compress notes.txt --strict -fo other.mdlz
compress missing.png --json
compress a.png -o small.mdlz --max-dimension 8
compress a.png -o pixels.mdlz --pixels --fast --no-verify -q --threads=1
compress a.png --nope
compress a.png --fast --best
compress
decompress a.png.mdlz --json -o b.png
decompress a.png.mdlz --json --to tif
decompress a.png.mdlz --to ppm -o b.pnm
decompress a.png.mdlz --page 1 --region 1,2,3,4 -o c.png
decompress a.png.mdlz --page 2 -o d.png
decompress a.png.mdlz --page 0
decompress damaged.mdlz -o d.png
decompress damaged.mdlz --json --salvage -o d.tif
info a.png.mdlz --json
info damaged.mdlz
cost a.png.mdlz --json --html report.html
verify a.png.mdlz --json --against a.png
verify a.png.mdlz --against notes.txt
verify damaged.mdlz --json
repair damaged.mdlz --json -o mended.mdlz
repair a.png.mdlz --in-place
learn a.png -o dict --json --model patch --max-atoms 8 --fast
info dict --json --atoms atoms.png
compress a.png --dict dict --external -o external.mdlz
info external.mdlz --json
verify external.mdlz
verify external.mdlz --dict dict
denoise tiny.png -o clean.png --json --sigma 9 --plain --reference other.png
segment tiny.png --class tiny.png --class other.png -o labels.png --json --plain --truth truth.png
bench a.png --json --effort fast --peers none
thumbnail -o thumbnail.png a.png.mdlz
generate man
squash`

// A survey collects what a script may rely on, by running the program from outside.
type survey struct {
	*desk
	facts map[string]bool
}

func (s *survey) notef(format string, args ...any) { s.facts[fmt.Sprintf(format, args...)] = true }

func (s *survey) run(line string) (stdout string, exit int) {
	cmd := s.command(strings.Fields(line)...)
	if *record != "" {
		cmd.Path = *record
	}
	output, _ := cmd.Output()
	return string(output), cmd.ProcessState.ExitCode()
}

func (s *survey) flags() {
	spelling := regexp.MustCompile(`(?m)^ +(--[\w-]+)( \S+?)?(?:, (-\w)(?: \S+)?)?  `)
	for command := range strings.FieldsSeq("compress decompress info verify repair cost bench learn denoise segment generate thumbnail") {
		help, exit := s.run(command + " --help")
		s.notef("%s --help exits %d", command, exit)
		for _, m := range spelling.FindAllStringSubmatch(help, -1) {
			s.notef("%s %s takes a value: %t", command, m[1], m[2] != "")
			if m[3] != "" {
				s.notef("%s %s is %s", command, m[3], m[1])
			}
		}
	}
	completions, _ := s.run("generate fish")
	for _, m := range regexp.MustCompile(`from (\w+)' -l (\S+) .*-x -a '(.*?)'`).FindAllStringSubmatch(completions, -1) {
		for choice := range strings.FieldsSeq(m[3]) {
			s.notef("%s --%s may be %s", m[1], m[2], choice)
		}
	}
}

func (s *survey) uses() {
	s.putPhoto("a.png")
	s.putPNG("tiny.png", s.crop("camera.png", 16, 16))
	s.putPNG("other.png", s.crop("brick.png", 16, 16))
	s.putPNG("truth.png", image.NewGray(image.Rect(0, 0, 16, 16)))
	s.put("two.pgm", fmt.Appendf(nil, "P5 64 64 255\n%[1]sP5 64 64 255\n%[1]s", s.crop("gravel.png", 64, 64).Pix))
	s.put("notes.txt", []byte("words"))
	s.run("compress two.pgm --fast --model filter --recovery 50% -o damaged.mdlz")
	s.flip("damaged.mdlz", 0.3)
	for line := range strings.SplitSeq(uses, "\n") {
		output, exit := s.run(line)
		s.notef("%s exits %d", line, exit)
		for text := range strings.Lines(output) {
			if strings.Contains(line, "--json") {
				var o object
				s.must(json.Unmarshal([]byte(text), &o))
				s.fields(strings.Fields(line)[0]+" JSON ", o)
			}
		}
	}
}

func (s *survey) fields(path string, value any) {
	switch value := value.(type) {
	case object:
		for key, member := range value {
			s.fields(path+"."+key, member)
		}
	case []any:
		for _, element := range value {
			s.fields(path+"[]", element)
		}
	default:
		s.notef("%s is a %T", path, value)
		if strings.HasSuffix(path, " .status") || strings.HasSuffix(path, " .kind") {
			s.notef("%s may be %v", path, value)
		}
	}
}

func TestReleasedCommandsStand(t *testing.T) {
	s := &survey{newDesk(t), map[string]bool{}}
	s.flags()
	s.uses()
	if *record != "" {
		version, _ := s.run("--version")
		list := strings.Join(slices.Sorted(maps.Keys(s.facts)), "\n") + "\n"
		s.must(os.WriteFile(filepath.Join("testdata", strings.Fields(version)[1]+".txt"), []byte(list), 0o644))
	}
	releases, _ := filepath.Glob("testdata/*.txt")
	if len(releases) == 0 {
		t.Fatal("no list of a release")
	}
	for _, release := range releases {
		list, err := os.ReadFile(release)
		s.must(err)
		for fact := range strings.Lines(string(list)) {
			if fact = strings.TrimSpace(fact); !s.facts[fact] {
				t.Errorf("%s: no longer true: %s", release, fact)
			}
		}
	}
}

func TestReleasedFieldsThatNeedAPeerStand(t *testing.T) {
	d := newDesk(t)
	text, err := json.Marshal(bench.Row{SizeRatio: 1, EncodeRatio: 2, DecodeRatio: 3, Error: "why"})
	d.must(err)
	d.wantText(string(text), `"size_ratio":1`, `"encode_ratio":2`, `"decode_ratio":3`, `"error":"why"`)
}
