// Package outfile writes files that appear whole or not at all.
package outfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"
)

// Stdout is the name that stands for standard output.
const Stdout = "-"

// Options say how an output is made.
type Options struct {
	// Force replaces an existing file, and allows binary data on a terminal.
	Force bool
	// Named marks a path that the user typed, which may be a device or a pipe.
	Named bool
	// Durable waits for the data to reach the disk before the file appears. Its
	// name is safe only once the caller has called SyncFolder, which many files can share.
	Durable bool
	// Like gives the modification time, permissions and owner, if it is a regular file.
	Like fs.FileInfo
	// Inputs are never replaced, even with Force.
	Inputs []fs.FileInfo
}

// The reasons for refusing an output.
var (
	ErrExists   = errors.New("already exists; use -f to replace it")
	errIsInput  = errors.New("is also the input")
	errIsFolder = errors.New("is a folder")
	errTerminal = errors.New("is a terminal; redirect it, or use -f to write binary data there")
)

// Write makes the file at path from what fill writes, and returns its size.
// Unless path is a stream, fill gets an empty *os.File that it may also read,
// and path stays as it was if fill or the disk fails.
func Write(path string, o Options, fill func(io.Writer) error) (int64, error) {
	stream, err := openStream(path, o)
	if err != nil {
		return 0, failure(path, err)
	}
	if stream != nil {
		return writeStream(stream, path, o, fill)
	}
	perm := fs.FileMode(0o666)
	if isRegular(o.Like) {
		perm = 0o600
	}
	d, err := newDraft(path, perm)
	if err != nil {
		return 0, failure(path, err)
	}
	defer d.discard()
	if err := fill(d.file); err != nil {
		if e, ok := errors.AsType[*fs.PathError](err); ok && e.Path == d.file.Name() {
			return 0, failure(path, e)
		}
		return 0, err
	}
	size, err := d.file.Seek(0, io.SeekEnd)
	if err == nil {
		err = finish(d, o)
	}
	return size, failure(path, err)
}

// Check reports early the refusal that Write would make, to spare long work.
func Check(path string, o Options) error {
	_, err := inspect(path, o)
	return failure(path, err)
}

// inspect reports whether path is to be written in place, or why not at all.
func inspect(path string, o Options) (inPlace bool, err error) {
	if stream := standardStream(path, o); stream != nil {
		if info, err := stream.Stat(); err == nil && isInput(info, o) {
			return false, errIsInput
		}
		return true, nil
	}
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	info, err := os.Stat(path)
	switch {
	case err != nil: // a dangling link is a name like any other
	case info.IsDir():
		return false, errIsFolder
	case isInput(info, o):
		return false, errIsInput
	case o.Named && info.Mode()&(fs.ModeCharDevice|fs.ModeNamedPipe) != 0:
		return true, nil
	case o.Named && o.Force && !info.Mode().IsRegular():
		return true, nil
	}
	if !o.Force {
		return false, ErrExists
	}
	return false, nil
}

func isInput(info fs.FileInfo, o Options) bool {
	for _, input := range o.Inputs {
		if isRegular(input) && os.SameFile(info, input) {
			return true
		}
	}
	return false
}

// IsFile reports whether an output went to a file, as against a stream.
func IsFile(path string) bool {
	info, err := os.Lstat(path)
	return path != Stdout && err == nil && isRegular(info)
}

func isRegular(info fs.FileInfo) bool { return info != nil && info.Mode().IsRegular() }

func finish(d *draft, o Options) error {
	if isRegular(o.Like) {
		// FAT and some network disks refuse these; the data matters more.
		KeepOwner(d.file.Chown, o.Like)
		_ = d.file.Chmod(o.Like.Mode().Perm())
		_ = os.Chtimes(d.name, time.Time{}, o.Like.ModTime())
	}
	if o.Durable {
		if err := d.file.Sync(); err != nil && !errors.Is(err, errors.ErrUnsupported) {
			return err
		}
	}
	err := d.publish(o.Force)
	if errors.Is(err, fs.ErrExist) {
		return ErrExists
	}
	return err
}

// failure names the output in err, in place of any temporary name.
func failure(path string, err error) error {
	if err == nil {
		return nil
	}
	if path == Stdout {
		return fmt.Errorf("standard output: %w", cause(err))
	}
	return fmt.Errorf("output %s: %w", path, cause(err))
}

func cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return e.Err
	}
	return err
}
