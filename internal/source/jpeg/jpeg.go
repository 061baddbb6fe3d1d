// Package jpeg is the source format for JPEG files. The main image is the first
// page, and thumbnails, previews and gain maps inside the file are further ones.
// spec/source-jpeg.md defines the recipe.
package jpeg

import (
	"bytes"
	"io"

	"github.com/mdlz/mdlz/internal/source"
	codes "github.com/mdlz/mdlz/internal/source/recode/jpeg"
)

// ID is the format's number.
const ID source.ID = 7

// maxDepth is how deep inner files nest: a preview may have a thumbnail of its own.
const maxDepth = 2

// Descriptor describes the format.
var Descriptor = source.Descriptor{
	ID: ID, Name: "jpeg", Title: "JPEG", Extensions: []string{"jpg", "jpeg", "jpe", "jfif", "mpo"},
	Format: Format{}, AlwaysExact: true, ShowsFirstPage: source.Always,
}

// Format implements source.Format.
type Format struct{}

// Sniff implements source.Format.
func (Format) Sniff(head []byte) bool { return bytes.HasPrefix(head, []byte(codes.Signature)) }

// Length returns the length of the JPEG that starts at an offset, up to and
// including its end marker, or zero if none that Split takes starts there. It
// reads the file's markers and decodes nothing.
func Length(file *io.SectionReader, offset int64) int64 { return codes.Length(file, offset) }
