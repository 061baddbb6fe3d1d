package pnm

import (
	"bufio"
	"io"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
	"github.com/mdlz/mdlz/internal/source"
)

var targets = []source.Target{{Name: "pnm", Export: Export}}

// Export is the source.Exporter for the netpbm family. Each page becomes a raw
// PBM, PGM or PPM image, or a PAM image if it has alpha or extra channels.
func Export(w io.Writer, pages source.Pages, meta []raster.Metadata) ([]string, error) {
	out := bufio.NewWriterSize(w, bufferSize)
	var lost []string
	for page := range pages.Count() {
		k, c := exportForm(pages.Info(page))
		lost = convert.Note(lost, c.Lost...)
		if len(meta[page].ICCProfile) > 0 {
			lost = convert.Note(lost, "ICC profile")
		}
		if meta[page].DPIX != 0 || meta[page].DPIY != 0 {
			lost = convert.Note(lost, "DPI")
		}
		lost = convert.Note(lost, meta[page].Other...)

		_, _ = out.Write(k.header(c.Info)) // the next write reports an error
		packed := make([]byte, k.rowSize(c.Info))
		for y := range c.Info.Height {
			rows, err := pages.Row(page, y)
			if err != nil {
				return nil, err
			}
			rows = c.Row(rows)
			raster.Pack(packed, rows, k.storedDepth(c.Info), raster.BigEndian)
			if _, err := out.Write(packed); err != nil {
				return nil, err
			}
		}
	}
	return lost, out.Flush()
}

func exportForm(info raster.Info) (kind, *convert.Converter) {
	target := convert.Target{MaxValue: true, ExtraChannels: true, GreyPaletteAsGrey: true}
	c := convert.New(info, target)
	switch {
	case c.Info.Channels > c.Info.Color.Channels():
		return pam, c
	case c.Info.Color == raster.RGB:
		return rawPPM, c
	case c.Info.Depth > 1:
		return rawPGM, c
	default:
		target.OnlyInvertedGrey = true
		return rawPBM, convert.New(info, target)
	}
}
