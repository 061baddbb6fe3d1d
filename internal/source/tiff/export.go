package tiff

import (
	"bufio"
	"cmp"
	"io"
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
	"github.com/mdlz/mdlz/internal/source"
)

// Targets is what converts to TIFF.
var Targets = []source.Target{{Name: "tiff", Export: Export}}

// Export is the source.Exporter for TIFF. It writes uncompressed strips, as
// BigTIFF if the file would pass 4 GiB.
func Export(w io.Writer, pages source.Pages, meta []raster.Metadata) ([]string, error) {
	return export(w, pages, meta, math.MaxUint32)
}

func export(w io.Writer, pages source.Pages, meta []raster.Metadata, classicLimit int64) (lost []string, err error) {
	d := dialect{order: raster.LittleEndian}
	size := d.headerSize()
	for page := range pages.Count() {
		size = newExportPage(d, pages.Info(page), meta[page]).end(size)
	}
	d.big = size > classicLimit

	out, offset := bufio.NewWriterSize(w, 2*bufferSize), d.headerSize()
	_, _ = out.Write(d.put(d.magic(), d.offsetSize(), offset)) // a later write reports an error
	for page := range pages.Count() {
		e := newExportPage(d, pages.Info(page), meta[page])
		lost = convert.Note(lost, slices.Concat(e.converter.Lost, meta[page].Other)...)
		end := e.end(offset)
		next := end
		if page == pages.Count()-1 {
			next = 0
		}
		_, _ = out.Write(e.directory(offset, next))
		if err := e.writeRows(out, pages, page); err != nil {
			return nil, err
		}
		offset = end
	}
	return lost, out.Flush()
}

// An exportPage is written as its directory, its fields' values, then its strips.
type exportPage struct {
	dialect
	layout    layout
	converter *convert.Converter
	meta      raster.Metadata
}

func newExportPage(d dialect, info raster.Info, meta raster.Metadata) *exportPage {
	c := convert.New(info, convert.Target{
		Palette: !convert.PaletteHasAlpha(info.Palette), InvertedGrey: true, CMYK: true, Signed: true,
		Premultiplied: true, ExtraChannels: true, Depth: exportDepth,
	})
	e := &exportPage{d, layout{info: c.Info, order: d.order}, c, meta}
	e.layout.chooseStrips()
	return e
}

// exportDepth keeps a depth whose whole range is used, as TIFF has no maxval.
func exportDepth(info raster.Info) int {
	if info.FullScale() == 1<<info.Depth-1 {
		return info.Depth
	}
	return (info.Depth + 7) &^ 7
}

func (e *exportPage) dataSize() int64 {
	return int64(e.layout.rowSize()) * int64(e.layout.info.Height)
}

// end returns the even offset after a page that starts at offset.
func (e *exportPage) end(offset int64) int64 {
	return (offset + int64(len(e.directory(0, 0))) + e.dataSize() + 1) &^ 1
}

func (e *exportPage) writeRows(out *bufio.Writer, pages source.Pages, page int) error {
	l := &e.layout
	row, whole := make([]byte, l.rowSize()), l.segment(0)
	for y := range l.info.Height {
		rows, err := pages.Row(page, y)
		if err != nil {
			return err
		}
		raster.Pack(row, e.converter.Row(rows), l.info.Depth, l.order)
		l.flipSigns(row, whole)
		if _, err := out.Write(row); err != nil {
			return err
		}
	}
	_, err := out.Write(make([]byte, e.dataSize()&1))
	return err
}

type newField struct {
	tag  tag
	kind fieldType
	data []byte
}

// directory returns a directory and its fields' values.
func (e *exportPage) directory(offset, next int64) []byte {
	// The strips follow, and the length of what precedes them is the same
	// wherever they are.
	length := len(e.encode(e.fields(0), offset, next))
	return e.encode(e.fields(offset+int64(length)), offset, next)
}

func (e *exportPage) encode(fields []newField, offset, next int64) []byte {
	slices.SortFunc(fields, func(a, b newField) int { return cmp.Compare(a.tag, b.tag) })
	valuesAt := offset + int64(e.countSize()+len(fields)*e.entrySize()+e.offsetSize())
	entries := e.put(nil, e.countSize(), int64(len(fields)))
	var values []byte
	for _, f := range fields {
		value := f.data
		if len(value) > e.offsetSize() {
			value = e.put(nil, e.offsetSize(), valuesAt+int64(len(values)))
			values = append(append(values, f.data...), make([]byte, len(f.data)&1)...)
		}
		entries = e.putEntry(entries, f.tag, f.kind, int64(len(f.data)/f.kind.size()), value)
	}
	return append(e.put(entries, e.offsetSize(), next), values...)
}

func (e *exportPage) integers(t tag, kind fieldType, values ...int64) newField {
	return newField{t, kind, e.put(nil, kind.size(), values...)}
}

func (e *exportPage) fields(stripsAt int64) []newField {
	l, info := &e.layout, e.layout.info
	offsets, sizes := make([]int64, l.down()), make([]int64, l.down())
	for i := range offsets {
		offsets[i], sizes[i] = stripsAt, l.plainSize(i)
		stripsAt += sizes[i]
	}
	return slices.Concat(e.colorFields(), e.metadataFields(), []newField{
		e.integers(tagImageWidth, typeLong, int64(info.Width)),
		e.integers(tagImageLength, typeLong, int64(info.Height)),
		e.integers(tagBitsPerSample, typeShort, slices.Repeat([]int64{int64(info.Depth)}, info.Channels)...),
		e.integers(tagCompression, typeShort, noCompression),
		e.integers(tagSamplesPerPixel, typeShort, int64(info.Channels)),
		e.integers(tagPlanarConfig, typeShort, 1),
		e.integers(tagRowsPerStrip, typeLong, int64(l.rows)),
		e.integers(tagStripOffsets, e.offsetType(), offsets...),
		e.integers(tagStripByteCounts, e.offsetType(), sizes...),
	})
}

func (e *exportPage) colorFields() []newField {
	info := e.layout.info
	photometric := map[raster.Color]int64{
		raster.Grey: blackIsZero, raster.InvertedGrey: whiteIsZero, raster.RGB: rgb, raster.Indexed: paletted, raster.CMYK: separated,
	}
	fields := []newField{e.integers(tagPhotometric, typeShort, photometric[info.Color])}
	if info.Color == raster.Indexed {
		palette := make([][4]uint16, 1<<info.Depth)
		copy(palette, info.Palette)
		fields = append(fields, e.integers(tagColorMap, typeShort, colorMap(palette)...))
	}
	if extras := make([]int64, info.Channels-info.Color.Channels()); len(extras) > 0 {
		extras[0] = map[raster.Alpha]int64{raster.StraightAlpha: unassociatedAlpha, raster.PremultipliedAlpha: associatedAlpha}[info.Alpha]
		fields = append(fields, e.integers(tagExtraSamples, typeShort, extras...))
	}
	if info.Signed {
		fields = append(fields, e.integers(tagSampleFormat, typeShort, slices.Repeat([]int64{signedSamples}, info.Channels)...))
	}
	return fields
}

func (e *exportPage) metadataFields() (fields []newField) {
	if len(e.meta.ICCProfile) > 0 {
		fields = append(fields, newField{tagICCProfile, typeUndefined, e.meta.ICCProfile})
	}
	if e.meta.DPIX > 0 && e.meta.DPIY > 0 {
		fields = append(fields,
			newField{tagXResolution, typeRational, e.put(nil, 4, fraction(e.meta.DPIX)...)},
			newField{tagYResolution, typeRational, e.put(nil, 4, fraction(e.meta.DPIY)...)},
			e.integers(tagResolutionUnit, typeShort, perInch))
	}
	return fields
}

// fraction returns v over the least power of ten that holds it as well as 32 bits can.
func fraction(v float64) []int64 {
	denominator := 1.0
	for denominator < 1e9 && v*denominator*10 < math.MaxUint32 && math.Abs(v*denominator-math.Round(v*denominator)) > 1e-9*v*denominator {
		denominator *= 10
	}
	return []int64{int64(min(math.Round(v*denominator), math.MaxUint32)), int64(denominator)}
}
