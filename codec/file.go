package codec

import (
	"context"
	"io"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/pipeline/encode"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/spool"
	"github.com/mdlz/mdlz/internal/tile"
)

// A File is an mdlz file open for reading. Its methods must not be called
// concurrently.
type File struct {
	input   *spool.Input
	options Options
	// checked is the file's structure, once all its checksums have passed.
	checked *container.Index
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
	resources := f.options.resources(ctx)
	index := f.checked
	if index == nil {
		var err error
		if index, err = container.Scan(ctx, f.input.SectionReader, mode, resources.Limits); err != nil {
			return public(err)
		}
		if mode == container.Check {
			f.checked = index
		}
	}
	return public(use(decode.New(f.input.SectionReader, index, mode, resources)))
}

// withPixels is like with, but sees through a stored image: it packs that raw,
// so that everything that reads pages works on it too.
func (f *File) withPixels(ctx context.Context, mode container.Mode, use func(*decode.Archive) error) error {
	return f.with(ctx, mode, func(a *decode.Archive) error {
		if !a.Stored() {
			return use(a)
		}
		var repacked spool.Buffer
		defer repacked.Close()
		err := a.WithStored(ctx, func(original *io.SectionReader) error {
			s := encode.Settings{Resources: a.Resources, Model: tile.Raw, Pixels: true, Strict: true, NoVerify: true}
			s.Dictionary = nil
			_, err := encode.File(ctx, &repacked, original, s)
			return err
		})
		if err != nil {
			return err
		}
		inner, err := decode.Open(ctx, repacked.Reader(), container.Skim, a.Resources)
		if err != nil {
			return err
		}
		inner.Problems = a.Problems
		return use(inner)
	})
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
		if a.Pages[0].Color == raster.CMYK {
			to = TIFF
		}
		_, err := export(ctx, w, a, to, Part{})
		return err
	})
}
