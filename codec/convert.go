package codec

import (
	"context"
	"io"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/pipeline/view"
)

// Convert writes pixels as a new PNG, TIFF or PNM file, decoding only the tiles
// it needs. The new file looks as the original does: upright, in its colours, and
// with an animation's frames as they play. It returns a phrase for each thing
// that the new file does not hold.
func (f *File) Convert(ctx context.Context, w io.Writer, to Format, part Part) (dropped []string, err error) {
	err = f.withPixels(ctx, part.mode(), func(d *view.Document) error {
		dropped, err = export(ctx, w, d, to, part)
		return err
	})
	return dropped, err
}

func export(ctx context.Context, w io.Writer, d *view.Document, to Format, part Part) ([]string, error) {
	target, known := registry.Target(string(to))
	if !known {
		return nil, badArgument("cannot convert to %q", to)
	}
	selections, leftOut, err := part.selections(d)
	if err != nil {
		return nil, err
	}
	dropped, err := d.Export(ctx, w, selections, target)
	return append(dropped, leftOut...), err
}

func (p Part) selections(d *view.Document) (selections []view.Selection, leftOut []string, err error) {
	if p == (Part{}) {
		return d.SelectAll()
	}
	selection, err := d.Select(p.Page, p.Region)
	return []view.Selection{selection}, nil, err
}

// mode spares the reading of tiles that a part does not need.
func (p Part) mode() container.Mode {
	if p == (Part{}) {
		return container.Check
	}
	return container.Skim
}
