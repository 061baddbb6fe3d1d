// Package imagefile reads the samples of any image file that mdlz knows: PNG,
// TIFF, PNM, BMP or mdlz itself.
package imagefile

import (
	"context"
	"io"
	"os"

	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/spool"
)

// Split hands the pages of a file to a sink, which applies the limits on pages.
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
	if string(head) != format.Signature {
		return registry.Split(file.SectionReader, sink, resources.Limits)
	}
	archive, err := decode.Open(ctx, file.SectionReader, container.Check, resources)
	if err != nil {
		return err
	}
	return archive.Replay(ctx, sink)
}

// Read returns all pages of a file, within the default limits.
func Read(ctx context.Context, r io.Reader) (*source.Memory, error) {
	limits := container.DefaultLimits()
	sink := &bounded{tally: container.Tally{Limits: limits}}
	sink.MaxSamples = 4 * limits.Pixels
	if err := Split(ctx, r, sink, pipeline.Resources{Limits: limits}); err != nil {
		return nil, err
	}
	return &sink.Memory, nil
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

type bounded struct {
	source.Memory
	tally container.Tally
}

func (b *bounded) BeginPage(info raster.Info) error {
	if err := b.tally.Add(info); err != nil {
		return err
	}
	return b.Memory.BeginPage(info)
}
