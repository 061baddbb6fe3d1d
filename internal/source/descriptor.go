package source

import (
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
)

// A Descriptor is all that the rest of the program knows of a source format.
// Several may share a number, if they differ only in how they read a file: their
// Join and Describe must then be the same.
type Descriptor struct {
	ID ID
	// Name is in lower case, for flags and JSON, and Title is for prose.
	Name, Title string
	// Extensions are in lower case without the dot, the usual one first.
	Extensions []string
	Format     Format
	// Targets write new files of the format. There may be none.
	Targets []Target

	// ShowsFirstPage, if not nil, reports whether a file that starts with this
	// page is sure to show it as its main image, whatever the recipe says.
	ShowsFirstPage func(first raster.Info) bool

	// Rereads says that Join may go over rows more than once, so that decoded
	// bands are worth keeping.
	Rereads bool
	// AlwaysExact says that Options.Pixels would gain nothing, or break the file.
	AlwaysExact bool
	// Fallback says that the format searches any file, and is offered it last.
	Fallback bool
	// Retired says that files of this number are read, and no longer written.
	Retired bool
}

// CheckKinds reports pages of cells under one of the first sources, which know
// only pixels. Later ones check their own pages.
func (d Descriptor) CheckKinds(pages Shapes) error {
	for page := 0; d.ID <= BMP && page < pages.Count(); page++ {
		if pages.Info(page).Kind != nil {
			return fault.Invalid("a %s recipe has a page of cells", d.Title)
		}
	}
	return nil
}

// A Target is a format that pages convert to.
type Target struct {
	Name   string
	Export Exporter
	// Holds, if not nil, reports whether the format takes a page as it is: with
	// its kind, colour space and orientation. Other pages arrive as they look.
	Holds func(page raster.Info, meta raster.Metadata) Holding
}

// A Holding lists the steps towards plain pixels that a target does without.
type Holding struct {
	Kind, Space, Orientation bool
}

// A Catalog finds formats, for a source that holds files inside a file.
type Catalog interface {
	// Source returns the format that a number names.
	Source(id ID) (Descriptor, error)
	// Claiming returns the formats to offer a file to, in order, given its start.
	Claiming(head []byte) []Descriptor
}

// Always is the ShowsFirstPage of a format whose recipe never changes what shows.
func Always(raster.Info) bool { return true }
