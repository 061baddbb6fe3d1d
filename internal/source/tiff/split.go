// Package tiff splits and rebuilds TIFF and BigTIFF files, as
// spec/source-tiff.md defines, and exports pages as new ones.
//
// Split reads a file twice: page by page for the samples, then front to back
// for the recipe, which lists the pieces that the file is made of.
package tiff

import (
	"bufio"
	"errors"
	"io"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
	"github.com/mdlz/mdlz/internal/source/recode/deflate"
	"github.com/mdlz/mdlz/internal/source/recode/lzw"
	"github.com/mdlz/mdlz/internal/source/recode/packbits"
)

// Descriptor describes the format.
var Descriptor = source.Descriptor{
	ID: source.TIFF, Name: "tiff", Title: "TIFF", Extensions: []string{"tif", "tiff"},
	Format: Format{}, Rereads: true, Targets: Targets,
}

// Format is the source.Format of TIFF and BigTIFF.
type Format struct{}

// Sniff implements source.Format.
func (Format) Sniff(head []byte) bool {
	_, ok := dialectOf(head)
	return ok
}

// Pages may share their fields, and blank tiles their bytes. These bound how many
// times over a file may be read for each.
const (
	maxFieldReuse   = 8
	maxSegmentReuse = 64
	// fieldAllowance is what any file may read besides.
	fieldAllowance = 1 << 22
)

type segmentID struct {
	page  *page
	index int
}

type splitter struct {
	parser
	sink       source.Sink
	dirs       []*directory
	pages      []*page
	profiles   profileSet
	inflatable int64 // bytes that may yet be inflated beyond the samples
	hasSurplus map[segmentID]bool

	recipe   recipe.Writer
	ledgers  []ledger
	last     piece // the latest segment in the recipe
	decoder  decoder
	stored   stream
	plain    *bufio.Reader
	lzw      *lzw.Model
	packBits packbits.Model
	deflate  deflate.Analyzer
}

// Split implements source.Format. The pages are the images that it can read:
// the main chain first, then sub-IFDs. Other images stay in the recipe.
func (Format) Split(file *io.SectionReader, sink source.Sink, o source.Options) error {
	s := &splitter{
		parser:     parser{file: file, budget: maxFieldReuse*file.Size() + fieldAllowance},
		sink:       sink,
		profiles:   profileSet{bySpan: map[span]int{}, byContent: map[string]int{}},
		inflatable: o.MaxInflated,
		hasSurplus: map[segmentID]bool{},
		recipe:     recipe.NewWriter(sink.Recipe()),
		plain:      bufio.NewReaderSize(nil, bufferSize),
		lzw:        lzw.NewModel(),
	}
	if err := s.findPages(); err != nil {
		return err
	}
	for _, pg := range s.pages {
		if err := s.sendSamples(pg); err != nil {
			return err
		}
	}
	var pieces []piece
	if o.Pixels {
		pieces = s.uncompressedPieces()
	}
	if pieces == nil {
		pieces = s.exactPieces(func(*page) bool { return true })
	}
	return s.writeRecipe(pieces)
}

func (s *splitter) findPages() error {
	var known bool
	if s.dialect, known = dialectOf(s.read(span{0, 4})); !known && s.err == nil {
		return fault.Invalid("TIFF has no magic number")
	}
	s.dirs = s.directories()
	var refusal error
	segments, fullSize := 0, false
	for _, d := range s.dirs {
		if !d.isImage {
			continue
		}
		pg, err := s.page(d)
		if err != nil {
			refusal = s.skip(refusal, err)
			continue
		}
		if segments += len(pg.segments); segments > maxSegments {
			return fault.Limit("TIFF has more than %d strips or tiles", maxSegments)
		}
		s.readNotes(pg, &s.profiles)
		s.pages = append(s.pages, pg)
		fullSize = fullSize || s.integer(d.field(tagNewSubfileType), 0)&reducedResolution == 0
	}
	switch {
	case s.err != nil:
		return s.err
	case refusal != nil && !fullSize:
		return refusal // a thumbnail must not pass for the image
	case len(s.pages) == 0:
		return fault.Invalid("TIFF has no readable directory: it may be cut short")
	case refusal != nil:
		s.pages[0].others |= otherImages
	}
	return s.checkSharing()
}

// skip notes an image that cannot be read, and returns the first such reason.
func (s *splitter) skip(first, err error) error {
	var reason *fault.Error
	s.damaged = s.damaged || !errors.As(err, &reason) || reason.Kind != fault.KindUnsupported
	if first != nil {
		return first
	}
	return err
}

// checkSharing keeps the work in proportion to the file's size.
func (s *splitter) checkSharing() error {
	stored, plain := maxSegmentReuse*s.file.Size(), maxExpansion*s.file.Size()
	for _, pg := range s.pages {
		for i, at := range pg.segments {
			if stored, plain = stored-at.size, plain-pg.plainSize(i); stored < 0 || plain < 0 {
				return fault.Limit("TIFF strips or tiles overlap too much")
			}
		}
	}
	return nil
}
