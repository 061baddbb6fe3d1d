package codec

import (
	"context"
	"image"
	"slices"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline/view"
)

// Metadata is what the original says of a page besides its samples. A zero field
// is absent.
type Metadata struct {
	// ICCProfile describes the colours that [File.Image] returns.
	ICCProfile []byte
	// DPIX and DPIY are dots per inch.
	DPIX, DPIY float64
	// Exif is a TIFF structure, from its byte-order mark on.
	Exif []byte
	XMP  []byte
	// Text has values by keyword. The keywords are PNG's where it has one, such as
	// "Author" and "Description".
	Text map[string]string
}

// Metadata returns the metadata of a page, or for zero of the main one.
func (f *File) Metadata(ctx context.Context, page int) (meta Metadata, err error) {
	err = f.withPixels(ctx, container.Skim, func(d *view.Document) error {
		selection, err := d.Select(page, image.Rectangle{})
		if err != nil {
			return err
		}
		_, m := d.Describe(selection, view.Unturned)
		meta = Metadata{m.ICCProfile, m.DPIX, m.DPIY, m.Exif, m.XMP, map[string]string{}}
		for _, text := range slices.Backward(m.Text) {
			meta.Text[text.Keyword] = text.Value
		}
		return d.Unread
	})
	return meta, err
}
