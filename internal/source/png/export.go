package png

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"math/bits"
	"reflect"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
	"github.com/mdlz/mdlz/internal/source"
)

// slideFields shows a frame at the top left for a second, then clears it.
var slideFields = []byte{9: 1, 11: 1, 12: 1, frameFields - 1: 0}

// Export is the source.Exporter for PNG. Later pages become frames of an APNG
// animation if they have the first page's kind of samples and fit inside it.
func Export(w io.Writer, pages source.Pages, meta []raster.Metadata) (lost []string, err error) {
	if pages.Count() == 0 {
		return nil, fault.Invalid("there is no page to write")
	}
	first := converterFor(pages.Info(0))
	if err := checkSize(int64(first.Info.Width), int64(first.Info.Height), first.Info); err != nil {
		return nil, err
	}
	frames, lost := framesOf(pages, meta, first.Info)
	// An animation's default image stays out of it, if it was before.
	hidden := 0
	if len(frames) > 1 && meta[0].Delay[1] == 0 && meta[frames[1]].Delay[1] != 0 {
		hidden = 1
	}
	chunks := newFile(w, first.Info, false)
	lost = append(chunks.describe(first, meta[0]), lost...)
	if len(frames) > 1 {
		chunks.chunk("acTL", be.AppendUint32(be.AppendUint32(nil, uint32(len(frames)-hidden)), min(meta[0].Plays, math.MaxInt32)))
	}
	for i, page := range frames {
		c := converterFor(pages.Info(page))
		lost = convert.Note(convert.Note(lost, c.Lost...), meta[page].Other...)
		if !carriesSame(meta[page], meta[0]) {
			lost = convert.Note(lost, "metadata of later pages")
		}
		if len(frames) > 1 && i >= hidden {
			chunks.frameControl(c.Info, frameFieldsFor(meta[page]))
		}
		if err := chunks.compressPage(page, c.Info, convertedRows(pages, page, c)); err != nil {
			return nil, err
		}
	}
	chunks.chunk("IEND", nil)
	return lost, chunks.out.Flush()
}

// framesOf returns the pages that the file can hold, and phrases for the others.
func framesOf(pages source.Pages, meta []raster.Metadata, first raster.Info) (frames []int, lost []string) {
	frames, unfit := []int{0}, 0
	for page := 1; page < pages.Count(); page++ {
		switch {
		case meta[page].Preview:
			lost = convert.Note(lost, "thumbnails and previews")
		case canFollow(converterFor(pages.Info(page)).Info, first):
			frames = append(frames, page)
		default:
			unfit++
		}
	}
	if unfit > 0 {
		lost = append(lost, fmt.Sprintf("%d of %d pages (larger than the first, or of another kind)", unfit, pages.Count()))
	}
	return frames, lost
}

func frameFieldsFor(meta raster.Metadata) []byte {
	fields := slices.Clone(slideFields)
	if meta.Delay[1] != 0 {
		be.PutUint16(fields[8:], meta.Delay[0])
		be.PutUint16(fields[10:], meta.Delay[1])
	}
	return fields
}

// carriesSame reports whether the first page's chunks say all that a later one has.
func carriesSame(later, first raster.Metadata) bool {
	later.Delay, later.Other = first.Delay, first.Other
	return reflect.DeepEqual(later, first)
}

func convertedRows(pages source.Pages, page int, c *convert.Converter) func(y int) ([][]uint16, error) {
	return func(y int) ([][]uint16, error) {
		row, err := pages.Row(page, y)
		if err != nil {
			return nil, err
		}
		return c.Row(row), nil
	}
}

func converterFor(info raster.Info) *convert.Converter {
	keepsPalette := info.Depth <= 8 && info.Alpha == raster.NoAlpha && len(info.TransparentColor) == 0 &&
		convert.PaletteDepth(info.Palette) == 8
	return convert.New(info, convert.Target{Palette: keepsPalette, TransparentColor: true, Depth: storedDepth})
}

// storedDepth returns the least depth that PNG allows for a page.
func storedDepth(info raster.Info) int {
	depth := 1 << bits.Len(uint(info.Depth-1))
	if info.Channels > 1 {
		return max(depth, 8)
	}
	return depth
}

func canFollow(frame, first raster.Info) bool {
	return frame.Width <= first.Width && frame.Height <= first.Height &&
		frame.Color == first.Color && frame.Alpha == first.Alpha && frame.Depth == first.Depth &&
		slices.Equal(frame.Palette, first.Palette) && slices.Equal(frame.TransparentColor, first.TransparentColor)
}

// describe writes the chunks that precede the image data, and returns what they leave out.
func (w *chunkWriter) describe(c *convert.Converter, meta raster.Metadata) (lost []string) {
	info := c.Info
	lost = w.writeMetadata(meta, c.ProfileFits && convert.ProfileDescribes(meta.ICCProfile, info.Color))
	if info.Color != raster.Indexed {
		if c.SignificantBits < info.Depth {
			w.chunk("sBIT", bytes.Repeat([]byte{byte(c.SignificantBits)}, info.Channels))
		}
		if info.Palette = nil; len(info.TransparentColor) > 0 {
			w.chunk("tRNS", transparencyBody(info))
		}
		return lost
	}
	// PNG forbids an index past the palette's end, so give each its black.
	info.Palette = slices.Repeat([][4]uint16{{3: math.MaxUint16}}, 1<<c.SignificantBits)
	copy(info.Palette, c.Info.Palette)
	w.chunk("PLTE", paletteBody(info))
	if convert.PaletteHasAlpha(info.Palette) {
		w.chunk("tRNS", transparencyBody(info))
	}
	return lost
}
