// Package existing tells whether an output that is already there is the one that
// a command would write, so that a batch can be resumed.
package existing

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"io"
	"strings"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/format"
)

// A State is what an output turns out to be, as words to follow its name.
type State string

// The states.
const (
	Current    State = "is up to date"
	Broken     State = "is empty, cut off or damaged"
	Different  State = "does not match this input"
	PixelsOnly State = "holds only pixels and metadata"
)

// An Output is a file that exists.
type Output struct {
	Data *io.SectionReader
	// SameTime says that it has its input's modification time, as it did when written.
	SameTime bool
}

// An Original is a file to be compressed.
type Original struct {
	Data io.Reader
	Size int64 // negative if unknown
	// Pixels says that its bytes need not come back.
	Pixels bool
}

// Archives checks that the output is an mdlz file with sound checksums and the
// original's hash. It decodes the file only on request, or if it has no such
// hash and the times differ.
func (o Output) Archives(ctx context.Context, original Original, decode bool, options *codec.Options) (State, error) {
	file, err := codec.Open(ctx, o.Data, options)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Info(ctx)
	switch {
	case err != nil:
	case !info.Exact && !original.Pixels:
		return PixelsOnly, nil
	case info.Exact && original.Size >= 0 && original.Size != info.OriginalSize:
		return Different, nil
	case decode || !info.Exact && !o.SameTime:
		err = file.Verify(ctx, original.Data)
	case info.Exact:
		err = checkHash(original.Data, info.Hash)
	}
	_, damaged := errors.AsType[codec.FormatError](err)
	switch {
	case damaged && o.beganAsArchive():
		return Broken, nil
	case damaged, errors.Is(err, codec.ErrMismatch):
		return Different, nil
	}
	return Current, err
}

// beganAsArchive also allows for the zeros that a crash can leave in place of data.
func (o Output) beganAsArchive() bool {
	head, _ := io.ReadAll(io.NewSectionReader(o.Data, 0, int64(len(format.Signature))))
	if strings.HasPrefix(format.Signature, string(head)) {
		return true
	}
	_, err := io.Copy(&comparer{want: zeros{}}, io.NewSectionReader(o.Data, 0, o.Data.Size()))
	return err == nil
}

type zeros struct{}

func (zeros) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

func checkHash(r io.Reader, want codec.Hash) error {
	hash := sha256.New()
	if _, err := io.Copy(hash, r); err != nil {
		return err
	}
	if codec.Hash(hash.Sum(nil)) != want {
		return codec.ErrMismatch
	}
	return nil
}

// IsOriginal reports whether the output is what an exact mdlz file was made from.
func (o Output) IsOriginal(info *codec.Info) bool {
	return info.OriginalSize == o.Data.Size() && checkHash(io.NewSectionReader(o.Data, 0, o.Data.Size()), info.Hash) == nil
}

// Equals compares the output with what fill writes. It is Broken if it is the
// start of that.
func (o Output) Equals(fill func(io.Writer) error) (State, error) {
	c := &comparer{want: io.NewSectionReader(o.Data, 0, o.Data.Size())}
	err := fill(c)
	switch {
	case c.state != "":
		return c.state, nil
	case c.compared < o.Data.Size():
		return Different, err
	}
	return Current, err
}

// A comparer fails at the first write that differs from what it reads.
type comparer struct {
	want     io.Reader
	buffer   []byte
	compared int64
	state    State
}

func (c *comparer) Write(p []byte) (int, error) {
	c.buffer = append(c.buffer[:0], p...)
	n, err := io.ReadFull(c.want, c.buffer)
	c.compared += int64(n)
	switch {
	case c.state != "":
	case !bytes.Equal(c.buffer[:n], p[:n]):
		c.state = Different
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		c.state = Broken
	default:
		return n, err
	}
	return 0, codec.ErrMismatch
}
