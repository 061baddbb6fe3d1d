package codec

import (
	"context"
	"io"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/pipeline/imagefile"
	"github.com/mdlz/mdlz/internal/pipeline/view"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/spool"
)

// A File is an mdlz file open for reading. Its methods must not be called
// concurrently.
type File struct {
	input   *spool.Input
	options Options
	// checked is the file's structure, once all its checksums have passed.
	checked *container.Index
	coders  decode.Coders // of checked
}

// Open prepares to read r from its present position to its end. It does not
// look at the contents, so a damaged file opens. A reader that can seek is used
// in place, and must stay open until Close.
func Open(ctx context.Context, r io.Reader, o *Options) (*File, error) {
	input, err := spool.Read(ctx, r, orZero(o).Limits.filled().FileSize)
	if err != nil {
		return nil, public(err)
	}
	return &File{input: input, options: orZero(o)}, nil
}

// Close releases temporary storage. It does not close the reader.
func (f *File) Close() error {
	f.close()
	return nil
}

func (f *File) close() { f.input.Close() }

// with lets use read the file, and makes any error public.
func (f *File) with(ctx context.Context, mode container.Mode, use func(*decode.Archive) error) error {
	return guarded(func() error { return f.scan(ctx, mode, use) })
}

func (f *File) scan(ctx context.Context, mode container.Mode, use func(*decode.Archive) error) error {
	resources := f.options.resources(ctx)
	index := f.checked
	if index == nil {
		var err error
		if index, err = container.Scan(ctx, f.input.SectionReader, mode, resources.Limits); err != nil {
			return err
		}
		if mode == container.Check {
			f.checked = index
		}
	}
	a := decode.New(f.input.SectionReader, index, mode, resources)
	if index == f.checked {
		a.Coders = &f.coders
	}
	return use(a)
}

// withPixels is like with, but sees through a stored image.
func (f *File) withPixels(ctx context.Context, mode container.Mode, use func(*view.Document) error) error {
	return f.with(ctx, mode, func(a *decode.Archive) error { return imagefile.WithArchive(ctx, a, use) })
}

// Decompress writes the original file. It checks every checksum before it
// writes, and the hash before it writes the last bytes. A file from Encode
// comes out as PNG, or as TIFF if it is CMYK.
func (f *File) Decompress(ctx context.Context, w io.Writer) error {
	return f.with(ctx, container.Check, func(a *decode.Archive) error {
		if a.Header.Source != source.None {
			return a.Restore(ctx, w)
		}
		to := PNG
		if first := a.Pages[0]; first.Color == raster.CMYK || first.KindID() == raster.Wide {
			to = TIFF
		}
		return imagefile.WithArchive(ctx, a, func(d *view.Document) error {
			_, err := export(ctx, w, d, to, Part{})
			return err
		})
	})
}
