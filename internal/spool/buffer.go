// Package spool gives streams random access, in memory while they are small
// and in a temporary file after that.
package spool

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
)

// memoryLimit is how much a Buffer holds before it moves to a file.
const memoryLimit = 16 << 20

// A Buffer holds bytes that are appended and read back. The zero value is
// empty and ready. Reads may run at the same time as each other.
type Buffer struct {
	memory  []byte
	file    file
	size    int64
	release func() error
}

type file interface {
	io.WriteSeeker
	io.ReaderAt
	Truncate(size int64) error
}

// Write appends p.
func (b *Buffer) Write(p []byte) (int, error) {
	// A browser has no temporary folder.
	if b.file == nil && len(b.memory)+len(p) > memoryLimit && runtime.GOOS != "js" {
		if err := b.moveToFile(); err != nil {
			return 0, fmt.Errorf("making a temporary file: %w", err)
		}
	}
	if b.file == nil {
		b.grow(len(p))
		b.memory = append(b.memory, p...)
		b.size += int64(len(p))
		return len(p), nil
	}
	n, err := b.file.Write(p)
	b.size += int64(n)
	return n, err
}

// grow doubles the memory, where append would copy it many times over.
func (b *Buffer) grow(n int) {
	if need := len(b.memory) + n; need > cap(b.memory) {
		b.memory = append(Large[byte](max(need, min(2*cap(b.memory), memoryLimit), need/4*5))[:0], b.memory...)
	}
}

func (b *Buffer) moveToFile() error {
	f, err := os.CreateTemp("", "mdlz-*")
	if err != nil {
		return err
	}
	// An unlinked file vanishes even if the process is killed. Windows removes
	// no file that is open.
	b.file, b.release = f, f.Close
	if os.Remove(f.Name()) != nil {
		b.release = func() error { return errors.Join(f.Close(), os.Remove(f.Name())) }
	}
	_, err = f.Write(b.memory)
	b.memory = nil
	return err
}

// Size returns the number of bytes held.
func (b *Buffer) Size() int64 { return b.size }

// Reader returns a view of the bytes held now.
func (b *Buffer) Reader() *io.SectionReader {
	if b.file != nil {
		return io.NewSectionReader(b.file, 0, b.size)
	}
	return io.NewSectionReader(bytes.NewReader(b.memory), 0, b.size)
}

// Reset empties the buffer.
func (b *Buffer) Reset() error {
	b.memory, b.size = b.memory[:0], 0
	if b.file == nil {
		return nil
	}
	if _, err := b.file.Seek(0, io.SeekStart); err != nil {
		return err
	}
	return b.file.Truncate(0)
}

// Close releases the temporary file, if there is one. Nothing in it is wanted
// any more, so a failure is of no interest.
func (b *Buffer) Close() {
	if b.release != nil {
		_ = b.release()
	}
	*b = Buffer{}
}
