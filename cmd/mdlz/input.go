package main

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/term"

	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/cli/batch"
	"github.com/mdlz/mdlz/internal/cli/target"
)

func openInput(path string) (*os.File, fs.FileInfo, error) {
	f := os.Stdin
	if path != batch.Stdin {
		var err error
		if f, err = os.Open(path); err != nil {
			return nil, nil, err
		}
	}
	info, err := f.Stat()
	switch {
	case err != nil:
	case info.IsDir():
		err = errors.New("is a folder")
	case term.IsTerminal(int(f.Fd())):
		err = errors.New("is a terminal")
	default:
		return f, info, nil
	}
	_ = f.Close()
	return nil, nil, err
}

// peek returns the input's first n bytes, and leaves them to be read.
func (t *task) peek(n int) string {
	if t.info.Mode().IsRegular() {
		return headOf(t.file, n)
	}
	buffered := bufio.NewReader(t.input)
	t.input = buffered
	head, _ := buffered.Peek(n)
	return string(head)
}

// isArchive chooses the files that a command for mdlz files takes from a folder.
func isArchive(path string) bool { return target.IsPacked(path) && !isSidecar(path) }

// isSidecar reports whether path is where macOS keeps the attributes of an mdlz
// file on a foreign disk. The name cannot tell, since ._a.png is archived as ._a.png.mdlz.
func isSidecar(path string) bool {
	if !strings.HasPrefix(filepath.Base(path), "._") || !target.IsPacked(path) {
		return false
	}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	return headOf(f, len(format.Signature)) != format.Signature
}

func headOf(f io.ReaderAt, n int) string {
	head, _ := io.ReadAll(io.NewSectionReader(f, 0, int64(n)))
	return string(head)
}
