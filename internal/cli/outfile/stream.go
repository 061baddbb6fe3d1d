package outfile

import (
	"io"
	"io/fs"
	"os"

	"golang.org/x/term"
)

// IsStdout reports whether path stands for standard output, as /dev/stdout does.
func IsStdout(path string) bool {
	return path == Stdout || isLinkTo(path, os.Stdout)
}

func isLinkTo(path string, f *os.File) bool {
	link, err := os.Lstat(path)
	if err != nil || link.Mode()&fs.ModeSymlink == 0 {
		return false
	}
	target, err := os.Stat(path)
	open, openErr := f.Stat()
	return err == nil && openErr == nil && os.SameFile(target, open)
}

// standardStream returns the stream that path stands for, or nil. Renaming over
// such a path would replace the system's own link.
func standardStream(path string, o Options) *os.File {
	switch {
	case path == Stdout, o.Named && isLinkTo(path, os.Stdout):
		return os.Stdout
	case o.Named && isLinkTo(path, os.Stderr):
		return os.Stderr
	}
	return nil
}

// openStream opens path if it is to be written in place, and else returns nil.
func openStream(path string, o Options) (*os.File, error) {
	if inPlace, err := inspect(path, o); !inPlace {
		return nil, err
	}
	if stream := standardStream(path, o); stream != nil {
		return stream, nil
	}
	return os.OpenFile(path, os.O_WRONLY, 0)
}

func writeStream(stream *os.File, path string, o Options, fill func(io.Writer) error) (size int64, err error) {
	if stream != os.Stdout && stream != os.Stderr {
		defer func() {
			if closeErr := stream.Close(); err == nil {
				err = failure(path, closeErr)
			}
		}()
	}
	if !o.Force && term.IsTerminal(int(stream.Fd())) {
		return 0, failure(path, errTerminal)
	}
	w := &counter{file: stream, path: path}
	err = fill(w)
	return w.size, err
}

// A counter counts bytes, and names the output in errors.
type counter struct {
	file *os.File
	path string
	size int64
}

func (c *counter) Write(p []byte) (int, error) {
	n, err := c.file.Write(p)
	c.size += int64(n)
	return n, failure(c.path, err)
}
