package tiff

import "github.com/mdlz/mdlz/internal/source"

// ID is the number of the recipe's second edition.
const ID source.ID = 6

// Descriptor describes the edition that is written.
var Descriptor = source.Descriptor{
	ID: ID, Name: "tiff", Title: "TIFF", Extensions: []string{"tif", "tiff", "dng", "cr2", "nef", "arw", "pef"},
	Format: Format{}, Rereads: true, Targets: Targets,
}

// FirstDescriptor describes the first edition, which is only read.
var FirstDescriptor = source.Descriptor{
	ID: source.TIFF, Name: "tiff", Title: "TIFF", Extensions: []string{"tif", "tiff"},
	Format: Format{firstEdition: true}, Rereads: true, Retired: true,
}

// Format is the source.Format of TIFF and BigTIFF. The zero value is the second edition.
type Format struct{ firstEdition bool }

// Sniff implements source.Format.
func (Format) Sniff(head []byte) bool {
	_, ok := dialectOf(head)
	return ok
}
