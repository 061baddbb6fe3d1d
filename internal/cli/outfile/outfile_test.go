package outfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

// wantOnly checks that path holds content and has nothing beside it.
func wantOnly(t *testing.T, path, content string) {
	t.Helper()
	got, err := os.ReadFile(path)
	must(t, err)
	entries, err := os.ReadDir(filepath.Dir(path))
	must(t, err)
	if string(got) != content || len(entries) != 1 {
		t.Errorf("got %q among %v, want %q alone", got, entries, content)
	}
}

func TestFailureKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	must(t, os.WriteFile(path, []byte("old"), 0o644))
	_, err := Write(path, Options{Force: true}, func(w io.Writer) error {
		must(t, text("half")(w))
		return io.ErrUnexpectedEOF
	})
	if !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %v", err)
	}
	wantOnly(t, path, "old")

	size, err := Write(path, Options{Force: true}, text("newer"))
	if size != 5 || err != nil {
		t.Errorf("got %d, %v", size, err)
	}
	wantOnly(t, path, "newer")
}

func TestFileThatAppearsMeanwhileIsKept(t *testing.T) {
	for _, create := range []func(string, fs.FileMode) (*draft, error){newDraft, newNamedDraft} {
		path := filepath.Join(t.TempDir(), "out")
		d, err := create(path, 0o666)
		must(t, err)
		must(t, os.WriteFile(path, []byte("theirs"), 0o644))
		if err := finish(d, Options{}); !errors.Is(err, ErrExists) {
			t.Errorf("got %v", err)
		}
		if err := renameWithoutLinks(d.name, path); err == nil {
			t.Error("renamed over an existing file")
		}
		d.discard()
		wantOnly(t, path, "theirs")
	}
}

func TestNamedDraftLeavesNoTemporary(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	d, err := newNamedDraft(path, 0o666)
	must(t, err)
	must(t, text("whole")(d.file))
	must(t, finish(d, Options{Durable: true}))
	d.discard()
	wantOnly(t, path, "whole")
}

func TestAbandonRemovesNamedDrafts(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	must(t, os.WriteFile(path, []byte("old"), 0o644))
	d, err := newNamedDraft(path, 0o666)
	must(t, err)
	must(t, d.file.Close())
	Abandon()
	temporaries.Unlock()
	wantOnly(t, path, "old")
}

func TestForceReplacesALinkAndNotItsTarget(t *testing.T) {
	target, link := filepath.Join(t.TempDir(), "target"), filepath.Join(t.TempDir(), "link")
	must(t, os.WriteFile(target, []byte("kept"), 0o644))
	if err := os.Symlink(target, link); err != nil {
		t.Skip(err)
	}
	info, err := os.Stat(target)
	must(t, err)
	if _, err := Write(link, Options{Force: true, Inputs: []fs.FileInfo{info}}, text("new")); !errors.Is(err, errIsInput) {
		t.Errorf("writing to a link to the input: %v", err)
	}
	_, err = Write(link, Options{Force: true}, text("new"))
	must(t, err)
	wantOnly(t, target, "kept")
	wantOnly(t, link, "new")
}
