package tiff

import (
	"bufio"
	"io"
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
	"github.com/mdlz/mdlz/internal/source"
)

// Targets is what converts to TIFF.
var Targets = []source.Target{{Name: "tiff", Export: Export, Holds: holds}}

// holds keeps the orientation as a tag only where turning the pixels would break a
// georeference, since many programs ignore the tag.
func holds(page raster.Info, meta raster.Metadata) source.Holding {
	return source.Holding{Kind: page.KindID() == raster.Wide, Space: true, Orientation: meta.Geo != nil}
}

// Export is the source.Exporter for TIFF. It writes uncompressed strips, as
// BigTIFF if the file would pass 4 GiB.
func Export(w io.Writer, pages source.Pages, meta []raster.Metadata) ([]string, error) {
	return export(w, pages, meta, math.MaxUint32)
}

func export(w io.Writer, pages source.Pages, meta []raster.Metadata, classicLimit int64) (lost []string, err error) {
	// A preview that is written alone is the image.
	hasMain := slices.ContainsFunc(meta, func(m raster.Metadata) bool { return !m.Preview })
	plan := func(d dialect, page int) *exportPage {
		m := meta[page]
		m.Preview = m.Preview && hasMain
		return newExportPage(d, pages.Info(page), m)
	}
	d := classic
	size := d.headerSize()
	for page := range pages.Count() {
		size += plan(d, page).size()
	}
	d.big = size > classicLimit

	out, offset := bufio.NewWriterSize(w, 2*bufferSize), d.headerSize()
	_, _ = out.Write(d.put(d.magic(), d.offsetSize(), offset)) // a later write reports an error
	for page := range pages.Count() {
		e := plan(d, page)
		if len(lost) < maxLost {
			lost = convert.Note(lost, e.lost...)
		}
		end := offset + e.size()
		next := end
		if page == pages.Count()-1 {
			next = 0
		}
		_, _ = out.Write(e.encode(e.withStrips(offset+e.directorySize), offset, next))
		if err := e.writeRows(out, pages, page); err != nil {
			return nil, err
		}
		offset = end
	}
	return lost, out.Flush()
}

// maxLost bounds the phrases for thousands of pages that each lose something else.
const maxLost = 64

// An exportPage is written as its directory, its fields' values, then its strips.
type exportPage struct {
	dialect
	layout    layout
	converter *convert.Converter // nil for wide numbers, which stay as they are
	values    []value
	lost      []string
	// directorySize includes the values.
	directorySize int64
}

func newExportPage(d dialect, info raster.Info, meta raster.Metadata) *exportPage {
	e := &exportPage{dialect: d, layout: layout{info: info, order: d.order}}
	if info.Kind == nil {
		e.converter = convert.New(info, convert.Target{
			Palette: !convert.PaletteHasAlpha(info.Palette), InvertedGrey: true, CMYK: true, Signed: true,
			Premultiplied: true, ExtraChannels: true,
			Depth: func(info raster.Info) int { return exportDepth(info, meta.PackedDepth) },
		})
		e.layout.info, e.lost = e.converter.Info, slices.Clone(e.converter.Lost)
	}
	if meta.NoData != "" && e.layout.info.FullScale() != info.FullScale() {
		meta.NoData, e.lost = "", append(e.lost, "the value for no data")
	}
	// Pillow reads YCbCr only if it is compressed.
	if meta.Space != nil && meta.Space.Kind == raster.YCbCr {
		e.layout.method = packBits
	}
	e.layout.chooseStrips()
	e.addSampleTags(meta)
	e.addMetadataTags(meta)
	e.directorySize = int64(len(e.encode(e.withStrips(0), 0, 0)))
	return e
}

// exportDepth keeps a depth whose whole range is used, as TIFF has no maxval, if
// common readers open it or the original had it.
func exportDepth(info raster.Info, packed bool) int {
	common := info.Channels == 1 && !info.Signed && slices.Contains([]int{1, 2, 4}, info.Depth)
	if (packed || common) && info.FullScale() == 1<<info.Depth-1 {
		return info.Depth
	}
	return (info.Depth + 7) &^ 7
}

// longestLiteral is the most bytes in a PackBits packet. Literals alone give
// strips whose sizes are known beforehand.
const longestLiteral = 128

func (e *exportPage) storedRowSize() int64 {
	size := int64(e.layout.rowSize())
	if e.layout.method == packBits {
		size += (size-1)/longestLiteral + 1
	}
	return size
}

func (e *exportPage) dataSize() int64 { return e.storedRowSize() * int64(e.layout.info.Height) }

// size is even, as the next directory's offset must be.
func (e *exportPage) size() int64 { return (e.directorySize + e.dataSize() + 1) &^ 1 }

// withStrips returns all the page's values, given where its strips start.
func (e *exportPage) withStrips(at int64) []value {
	l := &e.layout
	offsets, sizes := make([]int64, l.down()), make([]int64, l.down())
	for i := range offsets {
		offsets[i], sizes[i] = at, e.storedRowSize()*int64(l.segment(i).rows)
		at += sizes[i]
	}
	return append([]value{integers(tagStripOffsets, e.offsetType(), offsets...), integers(tagStripByteCounts, e.offsetType(), sizes...)}, e.values...)
}

func (e *exportPage) writeRows(out *bufio.Writer, pages source.Pages, page int) error {
	l := &e.layout
	row := make([]byte, l.rowSize())
	for y := range l.info.Height {
		rows, err := pages.Row(page, y)
		if err != nil {
			return err
		}
		if e.converter != nil {
			rows = e.converter.Row(rows)
		}
		l.pack(row, rows)
		rest := row
		for l.method == packBits && len(rest) > 0 {
			n := min(len(rest), longestLiteral)
			_ = out.WriteByte(byte(n - 1))
			_, _ = out.Write(rest[:n])
			rest = rest[n:]
		}
		if _, err := out.Write(rest); err != nil { // or that of an earlier write
			return err
		}
	}
	_, err := out.Write(make([]byte, e.dataSize()&1))
	return err
}
