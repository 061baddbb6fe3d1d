// Package source is the contract between the container and the file formats
// that images arrive in. A format splits a file into pages of samples and a
// recipe, the bytes that rebuild the file from those samples.
package source

import (
	"io"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
)

// ID names a source format in a file.
type ID uint8

// The numbers of the first sources. Each later one is named by its descriptor alone.
const (
	None   ID = iota // samples that came from no file
	Stored           // a file kept whole
	PNG
	TIFF
	PNM
	BMP
)

// SniffSize is how much of a file's start Format.Sniff is given.
const SniffSize = 1024

// Options steer Split.
type Options struct {
	// Pixels keeps samples and metadata but not the file's own compression.
	// Join then writes an equivalent file instead of the same bytes.
	Pixels bool
	// MaxInflated bounds what may be decompressed beyond the samples of the
	// pages that the sink accepted.
	MaxInflated int64
	// MaxPages and MaxSamples, unless zero, are the sink's limits over all pages,
	// for a source that holds several pages back before it hands them on.
	MaxPages, MaxSamples int64
	// Pool lends spare threads, and may be nil. Nothing written depends on it.
	Pool *parallel.Pool
	// Listener may be nil.
	Listener Listener
}

// A Listener hears of what Split finds besides pages. Its errors are returned by
// Split unchanged.
type Listener interface {
	// Notice passes the user one line on something that is kept but not
	// modelled, with the true cause.
	Notice(text string)
	// StoredImage reports an image that stays in the recipe. number is the one
	// that the source gives it, from 1, and data is its bytes, which may go unread.
	StoredImage(number int, reason string, data io.Reader) error
	// Boundary says that the next page is unrelated to those before, and is
	// better off with a dictionary of its own.
	Boundary() error
	// Admit applies the size limits to a page that is not yet handed to the sink.
	Admit(info raster.Info) error
}

// Listen returns the Listener, or one that ignores everything.
func (o Options) Listen() Listener {
	if o.Listener == nil {
		return Deaf{}
	}
	return o.Listener
}

// Deaf is the Listener that ignores everything.
type Deaf struct{}

// Notice implements Listener.
func (Deaf) Notice(string) {}

// StoredImage implements Listener.
func (Deaf) StoredImage(int, string, io.Reader) error { return nil }

// Boundary implements Listener.
func (Deaf) Boundary() error { return nil }

// Admit implements Listener.
func (Deaf) Admit(raster.Info) error { return nil }

// ErrDeclined is what Split returns for a file that turns out not to be of its
// format at all. Unlike other refusals, it is never given as the cause.
var ErrDeclined = fault.Unsupported("not a kind of file that mdlz models")

// A Sink takes what Split finds. Its errors are returned by Split unchanged.
type Sink interface {
	// BeginPage starts the next page. It applies the size limits, so call it
	// before allocating anything that depends on the page's size, and after
	// checking that the file is long enough to hold such a page.
	BeginPage(info raster.Info) error
	// NextRow returns the page's next row, top to bottom, one slice a channel,
	// to be filled before the next call.
	// On a page of cells a row is a row of cells. It is called Height times a page.
	NextRow() ([][]uint16, error)
	// Recipe takes the recipe, at any time. The container compresses it.
	Recipe() io.Writer
}

// Shapes describes the pages of a file.
type Shapes interface {
	Count() int
	Info(page int) raster.Info
}

// Pages gives Join the samples back.
type Pages interface {
	Shapes
	// Row returns a row, one slice a channel, read-only and valid until the
	// next call. Any order works; running down or up a page is the fast one.
	Row(page, y int) ([][]uint16, error)
}

// Threaded is a Pages that also lends Join spare threads.
type Threaded interface{ Pool() *parallel.Pool }

// A Format is a file format that images arrive in. Its memory use does not grow
// with the height of a page, and it reports bad input with package fault. Only a
// limit that users can raise is a fault.Limit, which refuses the file; a fixed
// bound is fault.Unsupported, which has it stored.
type Format interface {
	// Sniff reports whether a file that starts with head claims this format.
	Sniff(head []byte) bool
	// Split reads a whole file. If it fails, the sink's contents are discarded,
	// and the file goes on to the next format that claims it.
	Split(file *io.SectionReader, sink Sink, o Options) error
	// Join writes the file, front to back, from an untrusted recipe and pages.
	Join(w io.Writer, recipe io.Reader, pages Pages) error
	// Describe reads from an untrusted recipe what the file says of its images.
	Describe(recipe io.Reader, pages Shapes) (Contents, error)
}

// An Exporter writes pages as a new file of one format, front to back, with
// one Metadata for each page. It returns a short phrase for each thing that the
// format could not hold.
type Exporter func(w io.Writer, pages Pages, meta []raster.Metadata) (lost []string, err error)
