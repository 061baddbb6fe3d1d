// Package registry lists the tile models and source formats.
package registry

import (
	"io"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/bmp"
	"github.com/mdlz/mdlz/internal/source/png"
	"github.com/mdlz/mdlz/internal/source/pnm"
	"github.com/mdlz/mdlz/internal/source/tiff"
	"github.com/mdlz/mdlz/internal/spool"
)

var formats = [...]source.Format{
	source.PNG:  png.Format{},
	source.PNM:  pnm.Format{},
	source.TIFF: tiff.Format{},
	source.BMP:  bmp.Format{},
}

// Format returns the source format that an ID names.
func Format(id source.ID) (source.Format, error) {
	if int(id) >= len(formats) || formats[id] == nil {
		return nil, fault.Unsupported("unknown source format %d", id)
	}
	return formats[id], nil
}

// Exporter returns the writer of new files of a format, or nil if it has none.
func Exporter(id source.ID) source.Exporter {
	switch id {
	case source.PNG:
		return png.Export
	case source.PNM:
		return pnm.Export
	case source.TIFF:
		return tiff.Export
	}
	return nil
}

// Sniff returns the format that a file starting with head claims to be.
func Sniff(head []byte) (source.ID, error) {
	if len(head) == 0 {
		return 0, fault.Invalid("the file is empty")
	}
	for id, format := range formats {
		if format != nil && format.Sniff(head[:min(len(head), source.SniffSize)]) {
			return source.ID(id), nil
		}
	}
	return 0, fault.Unsupported("not a PNG, TIFF, PNM or BMP file")
}

// Identify returns the format that a file claims to be.
func Identify(file *io.SectionReader) (source.ID, error) {
	head, err := spool.Head(file, source.SniffSize)
	if err != nil {
		return 0, err
	}
	return Sniff(head)
}

// Split reads the samples of a file of any source format. The sink applies the
// limits on pages.
func Split(file *io.SectionReader, sink source.Sink, limits container.Limits) error {
	id, err := Identify(file)
	if err != nil {
		return err
	}
	return formats[id].Split(spool.Rewind(file), sink, source.Options{Pixels: true, MaxInflated: limits.Inflated})
}
