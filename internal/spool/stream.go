package spool

import (
	"context"
	"crypto/sha256"
	"errors"
	"io"
	"io/fs"

	"github.com/mdlz/mdlz/internal/fault"
)

// An Input is all that was left of a stream.
type Input struct {
	*io.SectionReader
	buffer Buffer
}

// Read returns the rest of r. If r cannot seek it makes a copy, of at most
// maxCopy bytes.
func Read(ctx context.Context, r io.Reader, maxCopy int64) (*Input, error) {
	in := &Input{SectionReader: inPlace(r)}
	if in.SectionReader != nil {
		return in, nil
	}
	err := Copy(ctx, &in.buffer, io.LimitReader(r, max(maxCopy, maxCopy+1)))
	if err == nil && in.buffer.Size() > maxCopy {
		err = fault.Limit("the stream exceeds the size limit of %d bytes", maxCopy)
	}
	if err != nil {
		in.Close()
		return nil, err
	}
	in.SectionReader = in.buffer.Reader()
	return in, nil
}

// Close releases the copy, if one was made.
func (in *Input) Close() { in.buffer.Close() }

func inPlace(r io.Reader) *io.SectionReader {
	seekable, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil
	}
	// Devices, and the files that a kernel makes up, seek without having a size.
	if f, ok := r.(fs.File); ok {
		if info, err := f.Stat(); err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
			return nil
		}
	}
	start, err := seekable.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil
	}
	end, err := seekable.Seek(0, io.SeekEnd)
	if err != nil {
		return nil
	}
	return io.NewSectionReader(seekable, start, max(end-start, 0))
}

// Write lets build write, read back and rewrite what is meant for w. If build
// fails, w is left as it was. An empty file that allows all that is used in
// place; any other writer gets a copy at the end.
func Write(ctx context.Context, w io.Writer, build func(*Buffer) error) error {
	if f, ok := w.(file); ok && emptyAndReadable(f) {
		b := &Buffer{file: f}
		err := build(b)
		if err != nil {
			_ = b.Reset() // the first error says more
		}
		return err
	}
	b := new(Buffer)
	defer b.Close()
	if err := build(b); err != nil {
		return err
	}
	return Copy(ctx, w, b.Reader())
}

func emptyAndReadable(f file) bool {
	if at, err := f.Seek(0, io.SeekCurrent); err != nil || at != 0 {
		return false
	}
	if regular, ok := f.(fs.File); ok {
		if info, err := regular.Stat(); err != nil || !info.Mode().IsRegular() {
			return false
		}
	}
	n, err := f.ReadAt(make([]byte, 1), 0)
	return n == 0 && errors.Is(err, io.EOF) && f.Truncate(0) == nil
}

// Copy is io.Copy that stops when ctx is cancelled.
func Copy(ctx context.Context, w io.Writer, r io.Reader) error {
	_, err := io.Copy(cancellable{ctx, w}, r)
	return err
}

type cancellable struct {
	ctx context.Context
	w   io.Writer
}

func (c cancellable) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}

// Rewind returns a new reader at the start of file.
func Rewind(file *io.SectionReader) *io.SectionReader {
	return io.NewSectionReader(file, 0, file.Size())
}

// Head returns the first n bytes of file, or all of a shorter one.
func Head(file *io.SectionReader, n int) ([]byte, error) {
	head := make([]byte, min(int64(n), file.Size()))
	_, err := io.ReadFull(Rewind(file), head)
	return head, err
}

// Hash returns the SHA-256 of file.
func Hash(ctx context.Context, file *io.SectionReader) ([sha256.Size]byte, error) {
	hash := sha256.New()
	err := Copy(ctx, hash, Rewind(file))
	return [sha256.Size]byte(hash.Sum(nil)), err
}
