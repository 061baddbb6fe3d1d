package jpeg

import (
	"bytes"
	"io"

	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// maxOutline bounds the bytes of a stream that are searched for metadata. An ICC
// profile fills at most 255 segments.
const maxOutline = 20 << 20

// Describe implements source.Format.
func (Format) Describe(r io.Reader, pages source.Shapes) (source.Contents, error) {
	d := describer{walk{recipe: recipe.NewReader(r), shapes: pages}, source.PlainContents(pages.Count())}
	if err := d.describe(0); err != nil {
		return source.Contents{}, err
	}
	return d.contents, d.finish()
}

type describer struct {
	walk
	contents source.Contents
}

// describe rebuilds a stream without its codes and with zeros for its inner files,
// which needs no rows, and reads the metadata from that.
func (d *describer) describe(depth int) error {
	var kept outline
	e, page, err := d.begin(&kept, depth, func(w io.Writer, length int64) error {
		// A longer file is in no segment, so its length does not matter.
		if _, err := w.Write(make([]byte, min(length, 1<<16))); err != nil {
			return err
		}
		return d.describe(depth + 1)
	})
	if err == nil {
		err = e.Finish()
	}
	if err != nil {
		return err
	}
	image := &d.contents.Images[page]
	image.Metadata = readMetadata(io.NewSectionReader(bytes.NewReader(kept), 0, int64(len(kept))))
	image.Preview = depth > 0
	return nil
}

// An outline keeps the start of what is written to it.
type outline []byte

func (o *outline) Write(b []byte) (int, error) {
	*o = append(*o, b[:min(len(b), maxOutline-len(*o))]...)
	return len(b), nil
}
