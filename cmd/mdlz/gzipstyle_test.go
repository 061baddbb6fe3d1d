package main

import (
	"io"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/console"
)

func TestGzipStyleBecomesACommand(t *testing.T) {
	for line, want := range map[string]string{
		"a.png":                      "compress -- a.png",
		"-9kvT4 a.png":               "compress --level=9 --keep --threads=4 -- a.png",
		"-T 0 -19 -c":                "compress --threads=0 --level=19 --stdout -- -",
		"-dc a.mdlz b.mdlz":          "decompress --stdout -- a.mdlz b.mdlz",
		"--best --recovery 5% -d":    "decompress -- -",
		"-dtr archive":               "verify --recursive -- archive",
		"-lf a.mdlz":                 "info --force -- a.mdlz",
		"--files-from list":          "compress --files-from=list --",
		"-- verify":                  "compress -- verify",
		"-v":                         "--version",
		"-dV":                        "--version",
		"-d --help":                  "--help",
		"compress -1c a.png --level": "",
	} {
		s := &session{out: console.New(io.Discard, io.Discard)}
		if got, _ := s.flagsFirst(newApp(s), strings.Fields(line)); strings.Join(got, " ") != want {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}

func TestLevelsAreEfforts(t *testing.T) {
	for choice, want := range map[effortChoice]codec.Effort{
		{}: codec.DefaultEffort, {level: 1}: codec.Fast, {level: 3}: codec.Fast, {level: 4}: codec.DefaultEffort, {level: 6}: codec.DefaultEffort,
		{level: 7}: codec.Best, {level: 19}: codec.Best, {level: 22, ultra: true}: codec.Ultra, {level: 9, fast: true}: codec.Fast,
	} {
		if got, err := choice.effort(); got != want || err != nil {
			t.Errorf("%+v: got %v, %v, want %v", choice, got, err, want)
		}
	}
}

func TestGzipStyleFilesAndFilters(t *testing.T) {
	d := newDesk(t)
	photo, other := d.putPhoto("a.png"), d.put("b", []byte("words"))
	d.mdlz(0, "a.png b")
	d.wantText(d.mdlz(0, "a.png.mdlz").stderr, "skipped")
	d.wantFiles(".", "a.png", "a.png.mdlz", "b", "b.mdlz")
	d.wantText(d.mdlz(0, "-l a.png.mdlz").stdout, "96x64")
	d.wantText(d.mdlz(0, "-t a.png.mdlz b.mdlz").stdout, "2 ok")
	if got := d.mdlz(0, "-dcT4 a.png.mdlz b.mdlz").stdout; got != string(photo)+string(other) {
		t.Errorf("-dc gave %d bytes that are not the two files", len(got))
	}

	d.stdin = photo
	p := d.mdlz(0, "")
	d.wantFile("a.png.mdlz", []byte(p.stdout))
	if p.stderr != "" {
		t.Errorf("a filter said %q", p.stderr)
	}
	d.stdin = []byte(p.stdout)
	d.wantFile("a.png", []byte(d.mdlz(0, "-d").stdout))
	d.stdin = photo
	d.refuses(1, "-t", "standard input")
	d.refuses(1, "missing.png", "missing.png")
}

func FuzzCommandLine(f *testing.F) {
	for _, line := range []string{"compress -qfo out a.png --threads=1 -- -f", "-9dcT4 a.mdlz", "help verify", "verfy --recovry 5 -"} {
		f.Add(line)
	}
	s := &session{out: console.New(io.Discard, io.Discard)}
	app := newApp(s)
	f.Fuzz(func(t *testing.T, line string) {
		if args, err := s.flagsFirst(app, strings.Split(line, " ")); err == nil && app.Command(args[0]) == nil && args[0] != "--help" && args[0] != "--version" {
			t.Errorf("got %q", args)
		}
	})
}
