package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	// A change to these must void the test's cached result.
	_ "github.com/mdlz/mdlz/arith"
	_ "github.com/mdlz/mdlz/codec"
	_ "github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/dev/corpus"
	_ "github.com/mdlz/mdlz/model"
)

func broken(promised, now []string) []string {
	return slices.DeleteFunc(slices.Clone(promised), func(fact string) bool { return slices.Contains(now, fact) })
}

func TestReleasedDeclarationsStand(t *testing.T) {
	corpus.Tool(t, "go")
	now, err := list(corpus.Root(t))
	if err != nil {
		t.Fatal(err)
	}
	releases, _ := filepath.Glob("testdata/*.txt")
	if len(releases) == 0 {
		t.Fatal("no list of a release")
	}
	for _, release := range releases {
		text, err := os.ReadFile(release)
		if err != nil {
			t.Fatal(err)
		}
		for _, fact := range broken(strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' }), now) {
			t.Errorf("%s: gone or changed: %s", release, fact)
		}
	}
}

func TestOnlyBreakingChangesLoseALine(t *testing.T) {
	facts := func(source string) []string {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, "", "package p;"+source, 0)
		if err != nil {
			t.Fatal(err)
		}
		pkg, err := new(types.Config).Check("p", files, []*ast.File{file}, nil)
		if err != nil {
			t.Fatal(err)
		}
		return describe(pkg)
	}
	for _, c := range []struct {
		before, after string
		breaks        bool
	}{
		{"const A = 1", "const A = 2", true},
		{"const A = 1", "const A int = 1", true},
		{"var A int", "var a int", true},
		{"func F(a int) {}", "func F(b int) {}; func G() {}", false},
		{"func F(...int) {}", "func F([]int) {}", true},
		{"type T struct{ A int }", "type T struct{ A, B, c int }", false},
		{"type T struct{ A int }", "type T struct{ A int; b []int }", true},
		{"type T struct{ A int }", "type T struct{ A uint }", true},
		{"type T interface{ A() }", "type T interface{ A(); B() }", true},
		{"type T int; func (T) M() {}", "type T int; func (*T) M() {}", true},
		{"type T int; func (*T) M() {}", "type T int; func (T) M() {}", false},
	} {
		if lost := broken(facts(c.before), facts(c.after)); (len(lost) > 0) != c.breaks {
			t.Errorf("from %q to %q loses %q", c.before, c.after, lost)
		}
	}
}
