package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/internal/cli/console"
	"github.com/mdlz/mdlz/internal/dev/corpus"
)

func TestWrongUsageExitsTwoAndWritesNothing(t *testing.T) {
	d := newDesk(t)
	d.putPhoto("a.png")
	for line, want := range map[string]string{
		"verfy a.png":                            `did you mean "verify"`,
		"ifno a.png":                             `did you mean "info"`,
		"extract a.png":                          `did you mean "decompress"`,
		"-9 compres a.png":                       `did you mean "compress"`,
		"compress a.png --recovry 5":             `did you mean "--recovery"`,
		"-0 a.png":                               "for --level",
		"-t --rm a.png":                          "unknown flag --rm",
		"-c a.png -o b":                          "one of -c and -o",
		"-c a.png b.png":                         "takes one input",
		"--rm --pixels a.png":                    "neither --pixels",
		"compress --rm --no-verify a.png":        "nor --no-verify",
		"-d --rm --to png a.mdlz":                "none of --to",
		"squash a.png":                           `unknown command "squash"`,
		"help squash":                            `unknown command "squash"`,
		"-f compress a.png":                      "must come before -f",
		"compress":                               "no input",
		"compress a.png --nope":                  "unknown flag --nope",
		"compress a.png -fx":                     "unknown flag -fx",
		"compress a.png -o":                      "--output needs a value",
		"compress a.png --model jpeg":            "for --model: choose from auto",
		"compress a.png --threads -1":            "for --threads",
		"compress a.png --recovery 101%":         "for --recovery",
		"compress a.png --max-pages 9999999999T": "for --max-pages",
		"compress a.png --fast --best":           "one of --fast, --best and --ultra",
		"compress a.png --external":              "needs --dict",
		"compress a.png b.png -o c.mdlz":         "must name a folder",
		"compress a.png b.png -o -":              "must name a folder",
		"compress - --files-from -":              "both the list and a file",
		"decompress a.mdlz --to gif":             "for --to",
		"decompress a.mdlz --page 0":             "for --page",
		"decompress a.mdlz --region 0,0,0,5":     "X,Y,W,H",
		"cost a.mdlz b.mdlz --html r.html":       "takes one input",
		"bench a.png --json --csv":               "one of --json and --csv",
		"learn a.png":                            "with -o",
		"denoise a.png":                          "with -o",
		"denoise a.png -o b.png --sigma NaN":     "for --sigma",
		"segment a.png -o b.png --class a.png":   "two or more",
	} {
		d.refuses(exitUsage, line, want, "--help")
	}
	if text, _ := d.command().CombinedOutput(); !strings.Contains(string(text), "no command") {
		t.Errorf("with no argument and no input: %s", text)
	}
	d.wantFiles(".", "a.png")
}

func TestFlagsGoAnywhereUntilTwoDashes(t *testing.T) {
	d := newDesk(t)
	for _, name := range []string{"-f", "help", "a.png"} {
		d.putPhoto(name)
	}
	d.mdlz(0, "compress help --threads=1 -q -- -f")
	d.mdlz(0, "compress -qfo -out a.png --force")
	d.wantFiles(".", "-f", "-f.mdlz", "-out", "a.png", "help", "help.mdlz")
}

func TestVersionAndHelp(t *testing.T) {
	d := newDesk(t)
	d.wantText(d.mdlz(0, "--version").stdout, "mdlz "+release()+" (format 1)\n")
	d.wantText(d.mdlz(0, "--help").stdout, "compress", "segment")
	for _, line := range []string{"help decompress", "decompress a.mdlz -h", "decompress --help"} {
		d.wantText(d.mdlz(0, line).stdout, "--salvage")
	}
}

func TestEveryFlagIsDocumented(t *testing.T) {
	d := newDesk(t)
	manual, err := os.ReadFile(filepath.Join(corpus.Root(t), "docs", "cli.md"))
	d.must(err)
	texts := []string{string(manual), strings.ReplaceAll(d.mdlz(0, "generate man").stdout, `\-`, "-")}
	for _, shell := range []string{"bash", "zsh", "fish"} {
		texts = append(texts, strings.ReplaceAll(d.mdlz(0, "generate "+shell).stdout, " -l ", " --"))
	}
	for _, command := range newApp(&session{}).VisibleCommands() {
		for _, flag := range command.Flags {
			for i, text := range texts {
				if !strings.Contains(text, "--"+flag.Names()[0]) {
					t.Errorf("text %d lacks %s --%s", i, command.Name, flag.Names()[0])
				}
			}
		}
	}
}

func TestThreadsReachTheOptionsUnderEitherName(t *testing.T) {
	for _, line := range []string{"decompress --threads 1001 a", "compress -T 1001 a", "-tT1001 a.mdlz"} {
		s := &session{out: console.New(io.Discard, io.Discard)}
		app := newApp(s)
		for _, command := range app.Commands {
			command.Action = func(*cli.Context) error { return nil }
		}
		args, err := s.flagsFirst(app, strings.Fields(line))
		if err == nil {
			err = app.Run(append([]string{app.Name}, args...))
		}
		if err != nil || s.options.Threads != 1001 {
			t.Errorf("%s: got %d threads, %v", line, s.options.Threads, err)
		}
	}
}
