package bench

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/mdlz/mdlz/internal/pipeline/imagefile"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/pnm"
)

// readSamples returns what every tool can take of an image file: its first page
// as grey or RGB, without alpha.
func readSamples(ctx context.Context, path string) (source.Page, error) {
	file, err := imagefile.ReadFile(ctx, path)
	if err != nil {
		return source.Page{}, err
	}
	page := file.Pages[0]
	c := convert.New(page.Info, convert.Target{MaxValue: true, GreyPaletteAsGrey: true})
	info := c.Info
	info.Alpha, info.Channels = raster.NoAlpha, info.Color.Channels()
	samples := raster.NewBlock(info.Width, info.Height, info.Channels, info.Depth)
	for y := range info.Height {
		for channel, row := range c.Row(page.Samples.Rows(nil, y))[:info.Channels] {
			copy(samples.Row(channel, y), row)
		}
	}
	return source.Page{Info: info, Samples: samples}, nil
}

// inputFor returns the PNM file that a tool is given, and its extension.
func inputFor(t Tool, page source.Page) (data []byte, extension string, err error) {
	extension = ".pgm"
	switch {
	case page.Info.Color == raster.RGB:
		extension = ".ppm"
	case page.Info.Depth == 1 && !t.noPBM:
		extension = ".pbm"
	case page.Info.Depth == 1:
		data = fmt.Appendf(nil, "P5\n%d %d\n255\n", page.Info.Width, page.Info.Height)
		for _, v := range page.Samples.Planes[0] {
			data = append(data, byte(255*v))
		}
		return data, extension, nil
	}
	var b bytes.Buffer
	_, err = pnm.Export(&b, &source.Memory{Pages: []source.Page{page}}, make([]raster.Metadata, 1))
	return b.Bytes(), extension, err
}

var errChanged = errors.New("the round trip changed the samples")

// checkSamples compares a decoded file with the samples that were encoded. A
// decoder may widen their range, or turn grey into RGB and back.
func checkSamples(ctx context.Context, path string, want source.Page) error {
	got, err := readSamples(ctx, path)
	if err != nil {
		return err
	}
	if got.Info.Width != want.Info.Width || got.Info.Height != want.Info.Height {
		return errChanged
	}
	gotScale, wantScale := uint32(got.Info.FullScale()), uint32(want.Info.FullScale())
	for c := range max(got.Info.Channels, want.Info.Channels) {
		wanted := want.Samples.Planes[c%want.Info.Channels]
		for i, v := range got.Samples.Planes[c%got.Info.Channels] {
			if (uint32(v)*wantScale+gotScale/2)/gotScale != uint32(wanted[i]) {
				return errChanged
			}
		}
	}
	return nil
}
