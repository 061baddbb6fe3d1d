package codec

import (
	"context"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline/cost"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/tile"
)

// Cost decodes the file and sets ideal against actual bits. If detailPage is
// not zero, the result has the Detail of that page, unless the file is stored.
func (f *File) Cost(ctx context.Context, detailPage int) (*Cost, error) {
	c := &Cost{FileBits: 8 * f.input.Size()}
	err := f.with(ctx, container.Check, func(a *decode.Archive) (err error) {
		var detailed decode.Window
		if detailPage != 0 && !a.Stored() {
			if detailed, err = (Part{Page: detailPage}).window(a); err != nil {
				return err
			}
		}
		report, err := cost.Measure(ctx, a, detailed.Page)
		if err != nil {
			return err
		}
		c.fill(report)
		for _, chunk := range a.Sources {
			c.SourceBits += 8 * chunk.Length
		}
		if c.Pixels = a.Pixels(); a.Stored() {
			var pages []PageInfo
			_, pages, err = describeStored(ctx, a)
			for _, page := range pages {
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
		c.Detail = &Detail{Scale: d.Scale, AtomsPerPatch: d.Totals.AtomsPerPatch, Observed: d.Totals.Observed[:], Expected: d.Totals.Expected[:]}
		c.Detail.Image, c.Detail.PixelBits = d.Means()
	}
}
