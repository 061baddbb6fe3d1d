package parts

import (
	"cmp"
	"errors"
	"io"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// ID is the format's number.
const ID source.ID = 8

// The records of a recipe.
const (
	bytesRecord = iota
	samplesRecord
	packBitsRecord
	nestedRecord
	noteRecord
	cardsRecord
)

// A Finder knows where one kind of file keeps its images.
type Finder struct {
	// Name, Title, Extensions and Fallback are those of a source.Descriptor.
	Name, Title string
	Extensions  []string
	Fallback    bool
	// Bundle says that the file has no image of its own.
	Bundle bool
	Sniff  func(head []byte) bool
	// Find points out the images, front to back. If it fails with a fault after
	// some were taken, the rest of the file stays bytes, with a notice.
	Find func(s *Splitter) error
}

// Descriptor returns the finder as a source format, whose nested files are read
// by the formats of a catalogue.
func (f Finder) Descriptor(catalog source.Catalog) source.Descriptor {
	return source.Descriptor{
		ID: ID, Name: f.Name, Title: f.Title, Extensions: f.Extensions, Fallback: f.Fallback,
		Format: &format{f, catalog}, AlwaysExact: true, Rereads: true,
	}
}

type format struct {
	finder  Finder
	catalog source.Catalog
}

// Sniff implements source.Format.
func (f *format) Sniff(head []byte) bool { return f.finder.Sniff(head) }

// Split implements source.Format.
func (f *format) Split(file *io.SectionReader, sink source.Sink, o source.Options) error {
	o.Pixels = false
	w := &writer{file: file, sink: sink, options: o, listener: o.Listen(), catalog: f.catalog, recipe: recipe.NewWriter(sink.Recipe())}
	defer w.held.close()
	w.note(formatNote, f.finder.Name)
	if err := (&Splitter{File: file, writer: w}).run(f.finder); err != nil {
		if errors.Is(err, source.ErrDeclined) && f.finder.Bundle && !f.finder.Fallback {
			err = fault.Unsupported("the %s file holds no image that mdlz models", f.finder.Title)
		}
		return cmp.Or(w.err, err)
	}
	w.keepBytes(file.Size())
	return cmp.Or(w.err, w.recipe.Flush())
}
