package codec

import (
	"context"
	"image"
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/source"
)

// Convert writes pixels as a new PNG, TIFF or PNM file, decoding only the tiles
// it needs. It returns a phrase for each thing that the new file does not hold.
func (f *File) Convert(ctx context.Context, w io.Writer, to Format, part Part) (dropped []string, err error) {
	err = f.withPixels(ctx, part.mode(), func(a *decode.Archive) error {
		dropped, err = export(ctx, w, a, to, part)
		return err
	})
	return dropped, err
}

func export(ctx context.Context, w io.Writer, a *decode.Archive, to Format, part Part) ([]string, error) {
	exporter := registry.Exporter(source.ID(slices.Index(formats, to)))
	if exporter == nil {
		return nil, badArgument("cannot convert to %q", to)
	}
	windows := a.WholePages()
	if len(windows) == 0 {
		return nil, fault.Invalid("no tile survives: %s", a.Problems[0])
	}
	if part != (Part{}) {
		window, err := part.window(a)
		if err != nil {
			return nil, err
		}
		windows = []decode.Window{window}
	}
	return a.Export(ctx, w, windows, exporter)
}

// mode spares the reading of tiles that a part does not need.
func (p Part) mode() container.Mode {
	if p == (Part{}) {
		return container.Check
	}
	return container.Skim
}

func (p Part) window(a *decode.Archive) (decode.Window, error) {
	page := a.FindPage(max(p.Page, 1) - 1)
	switch {
	case page == nil && len(a.Problems) > 0:
		return decode.Window{}, fault.Invalid("page %d is lost, or was never there", max(p.Page, 1))
	case page == nil || p.Page < 0:
		return decode.Window{}, badArgument("there is no page %d: the file has %d", p.Page, len(a.Pages))
	case p.Region == image.Rectangle{}:
		return decode.Window{Page: page, Bounds: page.Bounds()}, nil
	case p.Region.Empty() || !p.Region.In(page.Bounds()):
		r := p.Region
		return decode.Window{}, badArgument("the region %d,%d,%d,%d is not inside the page, which is %dx%d",
			r.Min.X, r.Min.Y, r.Dx(), r.Dy(), page.Width, page.Height)
	}
	return decode.Window{Page: page, Bounds: p.Region}, nil
}
