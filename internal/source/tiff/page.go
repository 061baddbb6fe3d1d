package tiff

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/wide"
	"github.com/mdlz/mdlz/internal/source/recode/ccitt"
	"github.com/mdlz/mdlz/internal/source/recode/jpeg"
	"github.com/mdlz/mdlz/internal/source/recode/lzw"
)

// A page is an image, or one of a stack's, whose samples can be read.
type page struct {
	layout
	dir     *directory
	profile int // counted from 1; zero for none
	// segments has the zero span for each that a sparse file leaves out.
	segments []span
	// listed has the page's part of each table, if that is all in one place.
	listed [2]table
	// sharers is how many pages have their samples in these segments, one page after
	// another, and sharer which of them this is. Only a stack has more than one.
	sharers, sharer int
	// stacked is set if the directory's tables serve other pages too.
	stacked bool
	// exactPalette is set if info.Palette holds the very values of the file.
	exactPalette bool
	faxScheme    ccitt.Scheme
	jpegTables   *jpeg.Tables
}

// A table is some of the values of a field that lists segments, and where they are.
type table struct {
	span
	values []int64
}

// header reads how a directory's image is laid out, or says why its samples cannot
// be read. For JPEG that is only the start.
func (p *parser) header(d *directory) (*page, error) {
	pg := &page{dir: d, sharers: 1}
	pg.order = p.order
	for _, read := range []func(*page) error{p.readMethod, p.readSamples, p.readColor, p.readStorage, p.widenRawSamples} {
		if err := read(pg); err != nil {
			return nil, err
		}
	}
	return pg, nil
}

func (p *parser) scheme(d *directory) int64 { return p.integer(d.field(tagCompression), schemeNone) }

func (p *parser) readMethod(pg *page) error {
	switch scheme := p.scheme(pg.dir); scheme {
	case schemeNone:
	case schemeLZW:
		pg.method = standardLZW
	case schemeDeflate, schemeOldDeflate:
		pg.method = deflated
	case schemePackBits:
		pg.method = packBits
	case schemeModifiedHuffman:
		pg.method, pg.faxScheme = fax, ccitt.ModifiedHuffman
	case schemeWordAlignedHuffman:
		pg.method, pg.faxScheme = fax, ccitt.WordAligned
	case schemeGroup3:
		if pg.method, pg.faxScheme = fax, ccitt.Group3; p.integer(pg.dir.field(tagT4Options), 0)&twoDimensional != 0 {
			pg.faxScheme = ccitt.Group3Mixed
		}
	case schemeGroup4:
		pg.method, pg.faxScheme = fax, ccitt.Group4
	case schemeJPEG, schemeLossyDNG:
		pg.method = losslessJPEG // until the streams say otherwise
	case schemeSonyRaw, schemeNikonRaw:
		if !p.holdsRawWords(pg.dir) {
			return unsupportedScheme(scheme)
		}
	default:
		return unsupportedScheme(scheme)
	}
	return nil
}

func unsupportedScheme(scheme int64) error {
	names := map[int64]string{
		schemeModifiedHuffman: "CCITT", schemeWordAlignedHuffman: "CCITT", schemeGroup3: "CCITT Group 3", schemeGroup4: "CCITT Group 4",
		schemeOldJPEG: "old-style JPEG", schemeJPEG: "JPEG", schemeLossyDNG: "JPEG", schemeSonyRaw: "Sony's raw", 33003: "JPEG 2000",
		33005: "JPEG 2000", 34661: "JBIG", 34676: "LogLuv", 34712: "JPEG 2000", schemeNikonRaw: "Nikon's raw", 34887: "LERC", 34925: "LZMA",
		50000: "Zstandard", 50001: "WebP", 50002: "JPEG XL", 52546: "JPEG XL", 65535: "Pentax's raw",
	}
	return fault.Unsupported("TIFF uses %s compression", cmp.Or(names[scheme], fmt.Sprintf("type %d", scheme)))
}

// A numberType is a sample format and a depth.
type numberType struct{ format, depth int64 }

var wideTypes = [...]numberType{
	wide.Float16: {floatSamples, 16}, wide.Float32: {floatSamples, 32}, wide.Float64: {floatSamples, 64},
	wide.Uint32: {unsignedSamples, 32}, wide.Int32: {signedSamples, 32}, wide.Uint64: {unsignedSamples, 64}, wide.Int64: {signedSamples, 64},
}

func (p *parser) readSamples(pg *page) error {
	width, height := p.integer(pg.dir.field(tagImageWidth), 0), p.integer(pg.dir.field(tagImageLength), 0)
	channels := p.integer(pg.dir.field(tagSamplesPerPixel), 1)
	switch {
	case width == 0 || height == 0 || channels == 0:
		return fault.Invalid("TIFF image has no size")
	case max(width, height) > math.MaxInt32:
		return fault.Unsupported("TIFF image of %dx%d pixels is too large", width, height)
	case channels > raster.MaxChannels:
		return fault.Unsupported("TIFF has %d channels, more than %d", channels, raster.MaxChannels)
	}
	depth := p.perChannel(pg.dir.field(tagBitsPerSample), int(channels), 1)
	format := p.perChannel(pg.dir.field(tagSampleFormat), int(channels), unsignedSamples)
	if format == 0 || format == untypedSamples {
		format = unsignedSamples
	}
	for number, t := range wideTypes {
		if t == (numberType{format, depth}) {
			pg.info = wide.Number(number).Page(int(width), int(height), int(channels))
			return nil
		}
	}
	switch {
	case depth < 0 || format < 0:
		return fault.Unsupported("TIFF channels differ in depth or sample format")
	case format == floatSamples:
		return fault.Unsupported("TIFF has %d-bit floating-point samples", depth)
	case format > untypedSamples:
		return fault.Unsupported("TIFF has sample format %d", format)
	case depth == 0 || depth > raster.MaxDepth:
		return fault.Unsupported("TIFF has %d-bit samples", depth)
	}
	pg.info = raster.Info{Width: int(width), Height: int(height), Channels: int(channels), Depth: int(depth), Signed: format == signedSamples}
	return nil
}

func (p *parser) readStorage(pg *page) error {
	side := func(t tag) int { return int(min(p.integer(pg.dir.field(t), 0), math.MaxInt32)) }
	// As in libtiff, JPEG has its own order of bits.
	pg.reversed = p.integer(pg.dir.field(tagFillOrder), 1) == lowBitsFirst && pg.method != losslessJPEG
	pg.planar = p.integer(pg.dir.field(tagPlanarConfig), 1) == separatePlanes
	if pg.tileWidth = side(tagTileWidth); pg.tileWidth > 0 {
		pg.rows = side(tagTileLength)
	} else {
		pg.rows = min(cmp.Or(side(tagRowsPerStrip), pg.info.Height), pg.info.Height)
	}
	if pg.method == standardLZW || pg.method == deflated {
		number, known := p.integer(pg.dir.field(tagPredictor), noPredictor), false
		if pg.predictor, known = predictors[number]; !known || pg.predictor.kind != unpredicted && pg.depth()%8 != 0 {
			return fault.Unsupported("TIFF uses predictor %d on %d-bit samples", number, pg.depth())
		}
	}
	switch {
	case !pg.method.compression().suits(&pg.layout):
		return fault.Unsupported("%v on %d samples of %d bits a pixel", unsupportedScheme(p.scheme(pg.dir)), pg.channels(), pg.depth())
	case !pg.usable():
		return fault.Unsupported("TIFF strips or tiles of %dx%d pixels do not suit its size", pg.columns(), pg.rows)
	}
	return nil
}

// readTables returns the offsets and sizes of count segments.
func (p *parser) readTables(pg *page, count int) (tables [2]table, err error) {
	for i, f := range pg.dir.tables() {
		values := p.integers(f, count)
		tables[i] = table{span{f.data.offset, int64(len(values) * f.kind.size())}, values}
	}
	if sizes := &tables[sizeTable]; count == 1 && (len(sizes.values) == 0 || pg.method == uncompressed) {
		sizes.values = []int64{maxValue} // libtiff too forgives a lone strip its size
	}
	if min(len(tables[offsetTable].values), len(tables[sizeTable].values)) < count {
		return tables, fault.Invalid("TIFF lists fewer than its %d strips or tiles", count)
	}
	return tables, nil
}

// locate finds a page's segments in the file.
func (p *parser) locate(pg *page, offsets, sizes []int64) error {
	pg.segments = make([]span, len(offsets))
	for i, offset := range offsets {
		if offset == 0 || sizes[i] == 0 {
			continue // sparse, as GDAL writes it
		}
		size, least := min(sizes[i], p.file.Size()-offset), pg.method.compression().leastSize(&pg.layout, i)
		if pg.method == uncompressed {
			least *= int64(pg.sharers)
			size = min(size, least)
		}
		if size < least {
			return fault.Invalid("TIFF is cut short in strip or tile %d", i)
		}
		pg.segments[i] = span{offset, size}
	}
	if first := pg.firstSegment(); pg.method == standardLZW && first >= 0 && p.lzwStyle(pg, first) == lzw.Old {
		pg.method = oldLZW
	}
	return nil
}

// firstSegment returns the index of the first that is not left out, or -1.
func (pg *page) firstSegment() int {
	return slices.IndexFunc(pg.segments, func(s span) bool { return !s.absent() })
}

func (p *parser) lzwStyle(pg *page, index int) lzw.Style {
	var head [2]byte
	copy(head[:], p.read(span{pg.segments[index].offset, 2}))
	if pg.reversed {
		reverseBits(head[:])
	}
	return lzw.StyleOf(head[0], head[1])
}
