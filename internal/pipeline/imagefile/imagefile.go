// Package imagefile reads the pictures of any file that mdlz knows, its own included.
package imagefile

import (
	"context"
	"io"
	"os"

	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/pipeline/encode"
	"github.com/mdlz/mdlz/internal/pipeline/view"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/spool"
	"github.com/mdlz/mdlz/internal/tile"
)

// WithOriginal lets use read an image file that is no mdlz file. It packs the
// file raw, so that all that reads an archive works on it too.
func WithOriginal(ctx context.Context, original *io.SectionReader, resources pipeline.Resources, use func(*view.Document) error) error {
	var packed spool.Buffer
	defer packed.Close()
	resources.Dictionary = nil
	s := encode.Settings{Resources: resources, Model: tile.Raw, Effort: tile.Fast, Pixels: true, NoVerify: true}
	s.Progress = nil
	if err := encode.Modelled(ctx, &packed, original, s); err != nil {
		return err
	}
	archive, err := decode.Open(ctx, packed.Reader(), container.Skim, resources)
	if err != nil {
		return err
	}
	return WithArchive(ctx, archive, use)
}

// WithArchive lets use read an archive's pictures, or those of the file that it stores.
func WithArchive(ctx context.Context, a *decode.Archive, use func(*view.Document) error) error {
	if !a.Stored() {
		d, err := view.Open(a)
		if err != nil {
			return err
		}
		return use(d)
	}
	var useErr error
	err := a.WithStored(ctx, func(original *io.SectionReader) error {
		return WithOriginal(ctx, original, a.Resources, func(d *view.Document) error {
			d.Archive.Problems = a.Problems
			useErr = use(d)
			return nil
		})
	})
	if err != nil {
		return err
	}
	return useErr
}

// Split hands the pictures of a file to a sink, the main one first.
func Split(ctx context.Context, r io.Reader, sink source.Sink, resources pipeline.Resources) error {
	file, err := spool.Read(ctx, r, resources.Limits.FileSize)
	if err != nil {
		return err
	}
	defer file.Close()
	head, err := spool.Head(file.SectionReader, len(format.Signature))
	if err != nil {
		return err
	}
	copyAll := func(d *view.Document) error {
		all, _, err := d.SelectAll()
		if err == nil {
			_, err = d.Show(ctx, all, nil, func(pages source.Pages, _ []raster.Metadata) error { return source.Copy(sink, pages) })
		}
		return err
	}
	if string(head) != format.Signature {
		return WithOriginal(ctx, file.SectionReader, resources, copyAll)
	}
	archive, err := decode.Open(ctx, file.SectionReader, container.Check, resources)
	if err != nil {
		return err
	}
	return WithArchive(ctx, archive, copyAll)
}

// Read returns all pictures of a file, within the default limits.
func Read(ctx context.Context, r io.Reader) (*source.Memory, error) {
	limits := container.DefaultLimits()
	sink := &source.Memory{MaxSamples: 4 * limits.Pixels}
	if err := Split(ctx, r, sink, pipeline.Resources{Limits: limits}); err != nil {
		return nil, err
	}
	return sink, nil
}

// ReadFile is Read for a named file.
func ReadFile(ctx context.Context, path string) (*source.Memory, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	return Read(ctx, f)
}
