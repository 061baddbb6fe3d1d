// Package source is the contract between the container and the file formats
// that images arrive in. A format splits a file into pages of samples and a
// recipe, the bytes that rebuild the file from those samples.
package source

import (
	"io"

	"github.com/mdlz/mdlz/internal/raster"
)

// ID names a source format in a file.
type ID uint8

// The source formats of format 1.
const (
	None   ID = iota // samples that came from no file
	Stored           // a file kept whole
	PNG
	TIFF
	PNM
	BMP
)

// SniffSize is how much of a file's start Format.Sniff is given.
const SniffSize = 32

// Options steer Split.
type Options struct {
	// Pixels keeps samples and metadata but not the file's own compression.
	// Join then writes an equivalent file instead of the same bytes.
	Pixels bool
	// MaxInflated bounds what may be decompressed beyond the samples of the
	// pages that the sink accepted.
	MaxInflated int64
}

// A Sink takes what Split finds. Its errors are returned by Split unchanged.
type Sink interface {
	// BeginPage starts the next page. It applies the size limits, so call it
	// before allocating anything that depends on the page's size, and after
	// checking that the file is long enough to hold such a page.
	BeginPage(info raster.Info) error
	// NextRow returns the page's next row, top to bottom, one slice a channel,
	// to be filled before the next call. It is called Height times a page.
	NextRow() ([][]uint16, error)
	// Recipe takes the recipe, at any time. The container compresses it.
	Recipe() io.Writer
}

// Pages gives Join the samples back.
type Pages interface {
	Count() int
	Info(page int) raster.Info
	// Row returns a row, one slice a channel, read-only and valid until the
	// next call. Any order works; running down or up a page is the fast one.
	Row(page, y int) ([][]uint16, error)
}

// A Format is a file format that images arrive in. Its memory use does not grow
// with the height of a page, and it reports bad input with package fault.
type Format interface {
	// Sniff reports whether a file that starts with head claims this format.
	Sniff(head []byte) bool
	// Split reads a whole file. If it fails, the sink's contents are discarded.
	Split(file *io.SectionReader, sink Sink, o Options) error
	// Join writes the file, front to back, from an untrusted recipe and pages.
	Join(w io.Writer, recipe io.Reader, pages Pages) error
	// Metadata reads a page's metadata from an untrusted recipe. It uses the
	// pages' Count and Info, and none of their rows.
	Metadata(recipe io.Reader, pages Pages, page int) (raster.Metadata, error)
}

// An Exporter writes pages as a new file of one format, front to back, with
// one Metadata for each page. It returns a short phrase for each thing that the
// format could not hold.
type Exporter func(w io.Writer, pages Pages, meta []raster.Metadata) (lost []string, err error)
