package codec

import (
	"context"
	"io"
	"strings"

	"github.com/mdlz/mdlz/internal/pipeline/encode"
	"github.com/mdlz/mdlz/internal/spool"
)

// Compress reads any file from src and writes it to dst in mdlz format. If dst
// is an empty file open for reading and writing, it is written in place;
// anything else gets no byte until the output is complete and verified.
func Compress(ctx context.Context, dst io.Writer, src io.Reader, o *Options) (*Result, error) {
	s, err := orZero(o).settings(ctx)
	if err != nil {
		return nil, err
	}
	in, err := spool.Read(ctx, src, s.Limits.FileSize)
	if err != nil {
		return nil, public(err)
	}
	defer in.Close()
	var result *Result
	err = writeGuarded(ctx, dst, func(out *spool.Buffer) error {
		r, err := encode.File(ctx, out, in.SectionReader, s)
		result = &Result{
			OriginalSize: in.Size(), Size: out.Size(),
			Source: Format(r.Source), Pixels: r.Pixels, Stored: r.Stored, Exact: r.Exact, Hash: r.Hash,
			notices: strings.Join(r.Notices, "\x00"),
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	s.Progress.Report(1, 1)
	return result, nil
}

// Decompress is short for Open, [File.Decompress] and Close.
func Decompress(ctx context.Context, dst io.Writer, src io.Reader, o *Options) error {
	f, err := Open(ctx, src, o)
	if err != nil {
		return err
	}
	defer f.close()
	return f.Decompress(ctx, dst)
}
