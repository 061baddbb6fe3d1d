package tiff

import (
	"io"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
	"github.com/mdlz/mdlz/internal/spool"
)

// A segmentID is a page's number and a segment's index.
type segmentID struct{ page, index int }

type splitter struct {
	parser
	sink     source.Sink
	listener source.Listener
	dirs     []*directory
	found    []picture
	pages    []*page
	profiles profileSet

	// rest writes to saved, where savedAt finds what each segment's decoder left.
	rest    remainder
	saved   spool.Buffer
	savedAt map[segmentID]span

	recipe   recipe.Writer
	maps     []segmentMap
	last     piece // the latest segment in the recipe
	habits   habits
	decoders decoders
	scratch  []byte
}

func newSplitter(file *io.SectionReader, sink source.Sink, o source.Options) *splitter {
	s := &splitter{
		parser: newParser(file), sink: sink, listener: o.Listen(), recipe: recipe.NewWriter(sink.Recipe()),
		profiles: profileSet{bySpan: map[span]int{}, byContent: map[string]int{}}, savedAt: map[segmentID]span{},
	}
	s.rest = remainder{Writer: &s.saved, inflatable: o.MaxInflated}
	return s
}

// Split implements source.Format. The pages are the images that it can read:
// the main chain first, then sub-IFDs. Other images stay in the recipe.
func (f Format) Split(file *io.SectionReader, sink source.Sink, o source.Options) error {
	if f.firstEdition {
		return source.ErrDeclined
	}
	s := newSplitter(file, sink, o)
	defer s.saved.Close()
	if err := s.findPages(); err != nil {
		return err
	}
	if err := s.sendPictures(); err != nil {
		return err
	}
	var pieces []piece
	if o.Pixels {
		pieces = s.uncompressedPieces()
	}
	if pieces == nil {
		pieces = s.exactPieces(func(*page) bool { return true })
	}
	sortPieces(pieces)
	excerpts := s.chooseExcerpts(pieces)
	s.writeHead()
	s.writeExcerpts(excerpts, pieces)
	// An excerpt goes first, since it has any new entries of a directory within it.
	pieces = append(excerpts, pieces...)
	sortPieces(pieces)
	return s.writePieces(pieces)
}

func (s *splitter) findPages() error {
	var known bool
	if s.dialect, known = dialectOf(s.read(span{0, 4})); !known && s.err == nil {
		return fault.Invalid("TIFF has no magic number")
	}
	s.dirs = s.directories()
	var notices []string
	s.found, notices = s.pictures(s.dirs)
	if err := s.refuseCorrupt(); err != nil {
		return err
	}
	var cause *picture
	for i, m := range s.found {
		if m.refusal != nil && (cause == nil || cause.preview && !m.preview) {
			cause = &s.found[i]
		}
		for _, pg := range m.pages {
			pg.profile = s.profiles.add(&s.parser, m.dir.field(tagICCProfile).data)
		}
		s.pages = append(s.pages, m.pages...)
	}
	switch {
	case s.err != nil:
		return s.err
	case len(s.pages) == 0 && cause != nil:
		return cause.refusal
	case len(s.pages) == 0:
		return fault.Invalid("TIFF has no readable directory: it may be cut short")
	}
	for _, notice := range notices {
		s.listener.Notice(notice)
	}
	return nil
}

// sendPictures reports the images that are only stored, and then passes the others to the sink.
func (s *splitter) sendPictures() error {
	number := 1
	for _, m := range s.found {
		if m.refusal != nil {
			if err := s.listener.StoredImage(number, m.refusal.Error(), s.storedData(m.dir)); err != nil {
				return err
			}
		}
		number += max(len(m.pages), 1)
	}
	number, sent := 0, 0
	for _, m := range s.found {
		for i := range m.pages {
			if err := s.sendPage(sent+i, number+i+1); err != nil {
				return err
			}
		}
		number, sent = number+max(len(m.pages), 1), sent+len(m.pages)
	}
	return nil
}
