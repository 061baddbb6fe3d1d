package spool

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestLargeStreamGoesToAFileThatVanishes(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	want := sha256.New()
	in, err := Read(t.Context(), io.TeeReader(io.LimitReader(rand.NewChaCha8([32]byte{}), memoryLimit+5), want), 1<<30)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := Hash(t.Context(), in.SectionReader); err != nil || !bytes.Equal(got[:], want.Sum(nil)) || in.buffer.file == nil {
		t.Errorf("wrong bytes, or all in memory: %v", err)
	}
	in.Close()
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestReadStartsAtThePresentPosition(t *testing.T) {
	r := strings.NewReader("skip rest")
	_, _ = r.Seek(5, io.SeekStart)
	in, err := Read(t.Context(), r, 4)
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := io.ReadAll(in); string(got) != "rest" {
		t.Errorf("got %q", got)
	}
}

func TestWriteKeepsWhatTheFileHeld(t *testing.T) {
	for _, c := range []struct {
		before string
		flag   int
	}{{"", os.O_RDWR}, {"", os.O_WRONLY}, {"", os.O_RDWR | os.O_APPEND}, {"old", os.O_RDWR | os.O_APPEND}} {
		for after, failure := range map[string]error{c.before + "new": nil, c.before: errors.New("failed")} {
			path := filepath.Join(t.TempDir(), "out")
			if err := os.WriteFile(path, []byte(c.before), 0o600); err != nil {
				t.Fatal(err)
			}
			f, err := os.OpenFile(path, c.flag, 0)
			if err != nil {
				t.Fatal(err)
			}
			err = Write(t.Context(), f, func(b *Buffer) error {
				_, _ = io.WriteString(b, "first try")
				_ = b.Reset()
				_, _ = io.WriteString(b, "new")
				if got, err := io.ReadAll(b.Reader()); string(got) != "new" {
					t.Errorf("%+v: read back %q, %v", c, got, err)
				}
				return failure
			})
			_ = f.Close()
			if got, _ := os.ReadFile(path); string(got) != after || !errors.Is(err, failure) {
				t.Errorf("%+v: got %q, %v, want %q", c, got, err, after)
			}
		}
	}
}
