package tiff

import (
	"bytes"
	"cmp"
	"slices"
	"unicode/utf8"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
)

// A textTag pairs one of TIFF's texts with a keyword of raster.Text.
type textTag struct {
	tag     tag
	keyword string
}

var textTags = []textTag{
	{tagDocumentName, "Title"}, {tagDescription, "Description"}, {tagMake, "Make"}, {tagModel, "Model"}, {tagPageName, "Label"},
	{tagSoftware, "Software"}, {tagDateTime, "Creation Time"}, {tagArtist, "Author"}, {tagHostComputer, "Host Computer"},
	{tagCopyright, "Copyright"},
}

// handledTags are those that a conversion carries or makes afresh.
var handledTags = []tag{
	tagNewSubfileType, tagSubfileType, tagImageWidth, tagImageLength, tagBitsPerSample, tagCompression, tagPhotometric,
	tagFillOrder, tagStripOffsets, tagOrientation, tagSamplesPerPixel, tagRowsPerStrip, tagStripByteCounts, tagXResolution,
	tagYResolution, tagPlanarConfig, tagT4Options, tagT6Options, tagResolutionUnit, tagPageNumber, tagPredictor, tagColorMap,
	tagTileWidth, tagTileLength, tagTileOffsets, tagTileByteCounts, tagSubIFDs, tagInkSet, tagExtraSamples, tagSampleFormat,
	tagJPEGTables, tagJPEGOffset, tagJPEGLength, tagImageDepth, tagTileDepth,

	tagDocumentName, tagDescription, tagMake, tagModel, tagPageName, tagSoftware, tagDateTime, tagArtist, tagHostComputer,
	tagCopyright, tagWhitePoint, tagPrimaries, tagLumaShares, tagSubsampling, tagChromaPositioning, tagReferenceLevels, tagXMP,
	tagIPTC, tagEXIF, tagGPS, tagICCProfile, tagPixelScale, tagTiepoints, tagTransformation, tagGeoKeys, tagGeoDoubles,
	tagGeoASCII, tagGDALMetadata, tagNoData,
}

const (
	otherTagsName    = "other TIFF tags"
	unknownSpaceName = "colour space (the first channel is taken as grey)"
	unreadTagsName   = "TIFF tags that could not be read"
)

// A tagReader reads metadata. What pages share in the file, they share in memory.
type tagReader struct {
	*parser
	blobs map[span][]byte
	texts map[span]string
}

func newTagReader(p *parser) *tagReader { return &tagReader{p, map[span][]byte{}, map[span]string{}} }

func (r *tagReader) blob(f field) []byte {
	if _, known := r.blobs[f.data]; !known {
		r.blobs[f.data] = r.read(f.data)
	}
	return r.blobs[f.data]
}

// utf8 reads a field's strings as lines. TIFF asks for ASCII; what is neither that
// nor UTF-8 is taken as Latin-1.
func (r *tagReader) utf8(f field) string {
	text, known := r.texts[f.data]
	if known {
		return text
	}
	b := bytes.ReplaceAll(bytes.Trim(r.read(f.data), "\x00"), []byte{0}, []byte{'\n'})
	if !utf8.Valid(b) {
		latin1 := b
		b = nil
		for _, c := range latin1 {
			b = utf8.AppendRune(b, rune(c))
		}
	}
	r.texts[f.data] = string(b)
	return r.texts[f.data]
}

func (r *tagReader) reals(d *directory, t tag) []float64 { return r.value(d.field(t)).reals() }

// metadata reads what a directory says of its page, but for the ICC profile.
func (r *tagReader) metadata(d *directory, info raster.Info) raster.Metadata {
	r.damaged = false
	m := raster.Metadata{
		PackedDepth: true, Exif: r.exifBlock(d), XMP: bytes.TrimRight(r.blob(d.field(tagXMP)), "\x00"), IPTC: r.blob(d.field(tagIPTC)),
		Geo: r.georeference(d), NoData: r.utf8(d.field(tagNoData)),
	}
	if orientation := r.integer(d.field(tagOrientation), 0); orientation <= 8 {
		m.Orientation = int(orientation)
	}
	for _, t := range textTags {
		if text := r.utf8(d.field(t.tag)); text != "" {
			m.Text = append(m.Text, raster.Text{Keyword: t.keyword, Value: text})
		}
	}
	inch := map[int64]float64{perInch: 1, perCentimetre: 2.54}[r.integer(d.field(tagResolutionUnit), perInch)]
	if x, y := r.reals(d, tagXResolution), r.reals(d, tagYResolution); len(x) > 0 && len(y) > 0 && min(x[0], y[0]) > 0 {
		m.DPIX, m.DPIY = inch*x[0], inch*y[0]
	}
	if white, primaries := r.reals(d, tagWhitePoint), r.reals(d, tagPrimaries); len(white) == 2 && len(primaries) == 6 {
		m.Chromaticities = [8]float64(slices.Concat(white, primaries))
	}
	r.readSpace(&m, d, info)
	for _, f := range d.fields {
		switch {
		case f.tag == tagPhotoshop:
			m.Other = convert.Note(m.Other, "Photoshop resources")
		case !slices.Contains(handledTags, f.tag) && !isWindowsTag(f.tag):
			m.Other = convert.Note(m.Other, otherTagsName)
		}
	}
	if r.damaged || r.err != nil {
		m.Other = append(m.Other, unreadTagsName)
	}
	return m
}

// readSpace follows TIFF 6.0, sections 21 and 23.
func (r *tagReader) readSpace(m *raster.Metadata, d *directory, info raster.Info) {
	if _, known := r.colorOf(d, info); known || info.Color != raster.Grey {
		return
	}
	space := &raster.Space{}
	if d.has(tagExtraSamples) {
		space.Alpha = r.alpha(d, raster.RGB, info.Channels)
	}
	switch photometric := r.photometric(d, info.Channels); {
	case photometric == mosaic || photometric == linearRaw:
		m.Other = append(m.Other, "the development of raw sensor values (they are shown as grey)")
	case !slices.Contains([]int64{yCbCr, cieLab, iccLab}, photometric):
		m.Other = append(m.Other, unknownSpaceName)
	case info.Channels < 3: // lightness alone
	case photometric == cieLab:
		space.Kind, m.Space = raster.CIELab, space
	case photometric == iccLab:
		space.Kind, m.Space = raster.ICCLab, space
	default:
		if luma := r.reals(d, tagLumaShares); len(luma) == 3 && luma[1] > 0 {
			space.Luma = [3]float64(luma)
		}
		if v := r.reals(d, tagReferenceLevels); len(v) == 6 && v[0] != v[1] && v[2] != v[3] && v[4] != v[5] {
			space.Reference = [6]float64(v)
		}
		space.Kind, m.Space = raster.YCbCr, space
	}
}

// georeference follows OGC GeoTIFF 1.1, and GDAL for its own metadata.
func (r *tagReader) georeference(d *directory) *raster.Georeference {
	if !d.has(tagPixelScale, tagTiepoints, tagTransformation, tagGeoKeys, tagGDALMetadata) {
		return nil
	}
	g := &raster.Georeference{
		PixelScale: r.reals(d, tagPixelScale), Tiepoints: r.reals(d, tagTiepoints), Transformation: r.reals(d, tagTransformation),
		Doubles: r.reals(d, tagGeoDoubles), GDALMetadata: r.utf8(d.field(tagGDALMetadata)),
		ASCII: string(bytes.TrimRight(r.blob(d.field(tagGeoASCII)), "\x00")), // the keys count its bytes
	}
	for _, key := range r.reals(d, tagGeoKeys) {
		g.Keys = append(g.Keys, uint16(int64(key)))
	}
	return g
}

// inherit fills in what a raw file says only once, with its first preview.
func inherit(m *raster.Metadata, first raster.Metadata) {
	m.Orientation = cmp.Or(m.Orientation, first.Orientation)
	if m.Exif == nil && m.XMP == nil && m.IPTC == nil && m.Text == nil {
		m.Exif, m.XMP, m.IPTC, m.Text = first.Exif, first.XMP, first.IPTC, first.Text
	}
}
