package codec

import (
	"context"
	"image"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline/cost"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/pipeline/view"
	"github.com/mdlz/mdlz/internal/tile"
)

// Cost decodes the file and sets ideal against actual bits. If detailPage is
// not zero, the result has the Detail of that page, unless the file is stored.
func (f *File) Cost(ctx context.Context, detailPage int) (*Cost, error) {
	c := &Cost{FileBits: 8 * f.input.Size()}
	err := f.with(ctx, container.Check, func(a *decode.Archive) (err error) {
		var detailed *container.Page
		if detailPage != 0 && !a.Stored() {
			if c.Detail, detailed, err = reducedPage(ctx, a, detailPage); err != nil {
				return err
			}
		}
		report, err := cost.Measure(ctx, a, detailed)
		if err != nil {
			return err
		}
		c.fill(report)
		for _, chunk := range a.Sources {
			c.SourceBits += 8 * chunk.Length
		}
		if c.Pixels = a.Pixels(); a.Stored() {
			var info Info
			err = info.describeContents(ctx, a)
			for _, page := range info.Pages {
				c.Pixels += int64(page.Width) * int64(page.Height)
			}
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return c, nil
}

// reducedPage starts the Detail of a page with its picture.
func reducedPage(ctx context.Context, a *decode.Archive, number int) (*Detail, *container.Page, error) {
	d, err := view.Open(a)
	if err != nil {
		return nil, nil, err
	}
	selection, err := d.Select(number, image.Rectangle{})
	if err != nil {
		return nil, nil, err
	}
	picture, err := cost.Reduce(ctx, d, selection.Place)
	return &Detail{Image: picture}, d.Page(selection.Place), err
}

func (c *Cost) fill(report *cost.Report) {
	c.ActualBits, c.PaperBits = 8*report.Size, report.PaperBits
	c.ContainerBits = c.FileBits - c.ActualBits
	for component, bits := range report.Bits {
		c.Components = append(c.Components, Component{tile.Component(component).String(), bits.Ideal, bits.Actual})
		if bits.CodersOwn {
			c.CodersOwn = append(c.CodersOwn, tile.Component(component).String())
		}
		c.IdealBits += bits.Ideal
	}
	if d := report.Detail; d != nil {
		c.Detail.Scale, c.Detail.PixelBits, c.Detail.AtomsPerPatch = d.Scale, d.MeanBits(), d.Totals.AtomsPerPatch
		c.Detail.Observed, c.Detail.Expected = d.Totals.Observed[:], d.Totals.Expected[:]
	}
}
