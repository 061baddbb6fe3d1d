package decode

import (
	"bufio"
	"cmp"
	"context"
	"io"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
)

// View gives use the samples of some windows, as one page each.
func (a *Archive) View(ctx context.Context, windows []Window, use func(source.Pages) error) error {
	return a.withPages(ctx, windows, func(p *pages) error { return use(p) })
}

// Export writes windows as a new file, and returns what that does not hold.
func (a *Archive) Export(ctx context.Context, w io.Writer, windows []Window, export source.Exporter) (dropped []string, err error) {
	meta, err := a.metadata(ctx, windows)
	if a.forgiving && fault.IsInvalid(err) {
		meta, dropped = make([]raster.Metadata, len(windows)), []string{"any metadata, which the damage hides"}
	} else if err != nil {
		return nil, err
	}
	out := bufio.NewWriterSize(w, outputBlock)
	err = a.View(ctx, windows, func(p source.Pages) error {
		lost, err := export(out, p, meta)
		dropped = append(dropped, lost...)
		return err
	})
	if err != nil {
		return nil, err
	}
	return dropped, out.Flush()
}

func (a *Archive) metadata(ctx context.Context, windows []Window) ([]raster.Metadata, error) {
	if len(a.Problems) > 0 && (a.Header.Source == source.None && len(a.Sources) > 0 || len(a.Pages) != a.End.Pages) {
		return nil, fault.Invalid("the header or a page is lost")
	}
	meta := make([]raster.Metadata, len(windows))
	if a.Header.Source == source.None {
		return meta, nil
	}
	format, err := registry.Format(a.Header.Source)
	if err != nil {
		return nil, err
	}
	for i, w := range windows {
		meta[i], err = format.Metadata(a.SourceReader(), shapes{a}, w.Page.Number)
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return nil, err
		}
	}
	return meta, nil
}

// shapes is the source.Pages that reading metadata needs: one without rows.
type shapes struct{ *Archive }

func (s shapes) Count() int                { return len(s.Pages) }
func (s shapes) Info(page int) raster.Info { return s.Pages[page].Info }
func (s shapes) Row(_, _ int) ([][]uint16, error) {
	return nil, fault.Invalid("the recipe asks for samples where there are none")
}

// Replay hands every page to a sink, as splitting the original would.
func (a *Archive) Replay(ctx context.Context, sink source.Sink) error {
	if a.Stored() {
		return a.WithStored(ctx, func(original *io.SectionReader) error { return registry.Split(original, sink, a.Limits) })
	}
	return a.View(ctx, a.WholePages(), func(p source.Pages) error {
		for page := range p.Count() {
			if err := replayPage(p, page, sink); err != nil {
				return err
			}
		}
		return nil
	})
}

func replayPage(p source.Pages, page int, sink source.Sink) error {
	info := p.Info(page)
	if err := sink.BeginPage(info); err != nil {
		return err
	}
	for y := range info.Height {
		src, err := p.Row(page, y)
		if err != nil {
			return err
		}
		dst, err := sink.NextRow()
		if err != nil {
			return err
		}
		for c := range dst {
			copy(dst[c], src[c])
		}
	}
	return nil
}
