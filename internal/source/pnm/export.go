package pnm

import (
	"bufio"
	"io"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
	"github.com/mdlz/mdlz/internal/source"
)

// anyKind lets each page have the kind that loses least.
const anyKind kind = 0

var targets = []source.Target{
	{Name: "pnm", Export: Export},
	{Name: "pbm", Export: rawPBM.export},
	{Name: "pgm", Export: rawPGM.export},
	{Name: "ppm", Export: rawPPM.export},
	{Name: "pam", Export: pam.export},
}

// Export is the source.Exporter for the netpbm family. Each page becomes a raw
// PBM, PGM or PPM image, or a PAM image if it has alpha or extra channels.
func Export(w io.Writer, pages source.Pages, meta []raster.Metadata) ([]string, error) {
	return anyKind.export(w, pages, meta)
}

// export drops comments too, though a header could hold them, as many small
// readers of these files cannot skip one.
func (k kind) export(w io.Writer, pages source.Pages, meta []raster.Metadata) ([]string, error) {
	out := bufio.NewWriterSize(w, bufferSize)
	var lost []string
	for page := range pages.Count() {
		k, c := k.exportForm(pages.Info(page))
		lost = convert.Note(convert.Note(lost, c.Lost...), meta[page].Names()...)
		_, _ = out.Write(k.header(c.Info)) // the next write reports an error
		packed := make([]byte, k.rowSize(c.Info))
		for y := range c.Info.Height {
			rows, err := pages.Row(page, y)
			if err != nil {
				return nil, err
			}
			raster.Pack(packed, c.Row(rows), k.storedDepth(c.Info), raster.BigEndian)
			if _, err := out.Write(packed); err != nil {
				return nil, err
			}
		}
	}
	return lost, out.Flush()
}

func (k kind) exportForm(info raster.Info) (kind, *convert.Converter) {
	target := convert.Target{MaxValue: true, ExtraChannels: k == anyKind || k == pam, GreyPaletteAsGrey: true}
	if k == anyKind {
		switch c := convert.New(info, target); {
		case c.Info.Channels > c.Info.Color.Channels():
			k = pam
		case c.Info.Color == raster.RGB:
			k = rawPPM
		case c.Info.Depth > 1:
			k = rawPGM
		default:
			k = rawPBM
		}
	}
	switch k {
	case rawPBM:
		target.Form, target.OnlyInvertedGrey = convert.OnlyBilevel, true
	case rawPGM:
		target.Form = convert.OnlyGrey
	case rawPPM:
		target.Form = convert.OnlyRGB
	}
	return k, convert.New(info, target)
}
