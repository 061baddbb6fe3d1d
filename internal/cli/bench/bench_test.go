package bench

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

func TestTotalsCompareOnlyFilesThatBothToolsCoded(t *testing.T) {
	file := func(path string, ours, theirs int64) []Row {
		rows := []Row{
			{Path: path, Program: "mdlz", Sums: Sums{Files: 1, Pixels: 1e6, Size: ours, EncodeSeconds: 1, DecodeSeconds: 0.25}},
			{Path: path, Program: "cjxl", Sums: Sums{Files: 1, Pixels: 1e6, Size: theirs, EncodeSeconds: 4, DecodeSeconds: 0.5}},
		}
		if theirs == 0 {
			rows[1].Sums, rows[1].Error = Sums{}, "failed"
		}
		return rows
	}
	totals := Totals([][]Row{file("a/1", 125e3, 250e3), file("b/1", 1, 1), file("a/2", 375e3, 0)})
	want := Row{
		Kind: "folder", Path: "a", Program: "mdlz", Sums: Sums{Files: 2, Pixels: 2e6, Size: 500e3, EncodeSeconds: 2, DecodeSeconds: 0.5},
		BPP: 2, EncodeSpeed: 1, DecodeSpeed: 4, SizeRatio: 0.5, EncodeRatio: 0.25, DecodeRatio: 0.5,
	}
	if len(totals) != 2 || totals[0][0] != want {
		t.Errorf("got %+v, want %+v first", totals, want)
	}
}

func TestCheckSamples(t *testing.T) {
	write := func(content string) string {
		path := filepath.Join(t.TempDir(), "image")
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	original, err := readSamples(t.Context(), write("P2 2 1 15 3 15\n"))
	if err != nil {
		t.Fatal(err)
	}
	for decoded, want := range map[string]error{
		"P2 2 1 255 51 255\n":        nil,
		"P3 2 1 15 3 3 3 15 15 15\n": nil,
		"P3 2 1 15 3 3 3 15 15 14\n": errChanged,
		"P2 1 2 15 3 15\n":           errChanged,
		"P2 2 1 3 1 3\n":             errChanged,
	} {
		if got := checkSamples(t.Context(), write(decoded), original); !errors.Is(got, want) {
			t.Errorf("%q: got %v, want %v", decoded, got, want)
		}
	}
}

func TestPlotSumsTheFilesThatEveryToolCoded(t *testing.T) {
	row := func(program, effort string, size int64) Row {
		r := Row{Input: Samples, Name: program, Program: program, Effort: effort, Error: "failed"}
		if program == "mdlz" {
			r.Model = "auto"
		}
		if size > 0 {
			r.Sums, r.Error = Sums{Files: 1, Pixels: 1e6, Size: size, DecodeSeconds: 1, DecodeCPUSeconds: 0.25}, ""
		}
		return r
	}
	file := func(fast, best, cjxl int64) []Row {
		return []Row{row("mdlz", "fast", fast), row("mdlz", "best", best), row("cjxl", "7", cjxl), row("cwebp", "6", 0)}
	}
	files := [][]Row{file(250e3, 125e3, 500e3), file(1, 1, 0), {{Input: JPEG}}}
	c, err := Plot(files, 1)
	if err != nil {
		t.Fatal(err)
	}
	var got string
	for _, s := range c.Series {
		got += fmt.Sprint(s.Labels, s.Points)
	}
	if want := "[cjxl] [{250 4}][mdlz fast mdlz best] [{250 2} {250 1}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if totals := Totals(files); len(totals) != 2 || totals[1][0].Input != JPEG {
		t.Errorf("JPEG files are not summed apart: %v", totals)
	}
}
