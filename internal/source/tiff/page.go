package tiff

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source/recode/lzw"
)

// maxExpansion is above the plain bytes that any method gets from a stored one.
const maxExpansion = 1 << 12

// A page is an image directory whose samples can be read.
type page struct {
	layout
	notes
	dir      *directory
	segments []span
	// tables are the fields that list the segments' offsets and sizes.
	tables [2]field
	// exactPalette is set if info.Palette holds the very values of the file.
	exactPalette bool
}

func (d *directory) tables() [2]field {
	return [2]field{d.field(tagTileOffsets, tagStripOffsets), d.field(tagTileByteCounts, tagStripByteCounts)}
}

// page reads an image directory, or says why its samples cannot be read.
func (p *parser) page(d *directory) (*page, error) {
	pg := &page{dir: d, tables: d.tables()}
	pg.order = p.order
	for _, read := range []func(*page) error{p.readMethod, p.readSamples, p.readColor, p.readStorage, p.readSegments} {
		if err := read(pg); err != nil {
			return nil, err
		}
	}
	return pg, nil
}

func (p *parser) readMethod(pg *page) error {
	switch scheme := p.integer(pg.dir.field(tagCompression), noCompression); scheme {
	case noCompression:
	case 5:
		pg.method = standardLZW
	case 8, 32946:
		pg.method = deflated
	case 32773:
		pg.method = packBits
	default:
		return fault.Unsupported("TIFF uses %s compression", schemeName(scheme))
	}
	return nil
}

func schemeName(scheme int64) string {
	names := map[int64]string{
		2: "CCITT", 3: "CCITT Group 3", 4: "CCITT Group 4", 6: "old-style JPEG", 7: "JPEG", 34676: "LogLuv",
		34712: "JPEG 2000", 34887: "LERC", 34925: "LZMA", 50000: "Zstandard", 50001: "WebP", 50002: "JPEG XL",
	}
	return cmp.Or(names[scheme], fmt.Sprintf("type %d", scheme))
}

// perChannel returns a value that all channels share, or -1 if they differ.
func (p *parser) perChannel(f field, channels int, fallback int64) int64 {
	values := p.integers(f, channels)
	switch {
	case len(values) == 0:
		return fallback
	case slices.Min(values) != slices.Max(values):
		return -1
	default:
		return values[0]
	}
}

func (p *parser) readSamples(pg *page) error {
	width, height := p.integer(pg.dir.field(tagImageWidth), 0), p.integer(pg.dir.field(tagImageLength), 0)
	channels := p.integer(pg.dir.field(tagSamplesPerPixel), 1)
	switch {
	case width == 0 || height == 0 || channels == 0:
		return fault.Invalid("TIFF image has no size")
	case max(width, height) > math.MaxInt32:
		return fault.Limit("TIFF image of %dx%d pixels is too large", width, height)
	case channels > raster.MaxChannels:
		return fault.Unsupported("TIFF has %d channels, more than %d", channels, raster.MaxChannels)
	}
	depth := p.perChannel(pg.dir.field(tagBitsPerSample), int(channels), 1)
	format := p.perChannel(pg.dir.field(tagSampleFormat), int(channels), unsignedSamples)
	switch {
	case depth < 0 || format < 0:
		return fault.Unsupported("TIFF channels differ in depth or sample format")
	case format == floatSamples:
		return fault.Unsupported("TIFF has floating-point samples")
	case format > untypedSamples:
		return fault.Unsupported("TIFF has sample format %d", format)
	case depth == 0 || depth > raster.MaxDepth:
		return fault.Unsupported("TIFF has %d-bit samples", depth)
	}
	pg.info = raster.Info{Width: int(width), Height: int(height), Channels: int(channels), Depth: int(depth), Signed: format == signedSamples}
	return nil
}

// readColor takes the first channel of a colour space that raster lacks as grey.
func (p *parser) readColor(pg *page) error {
	info, likely := &pg.info, int64(blackIsZero)
	if info.Channels >= 3 {
		likely = rgb
	}
	switch photometric := p.integer(pg.dir.field(tagPhotometric), likely); {
	case photometric == blackIsZero:
	case photometric == whiteIsZero:
		info.Color = raster.InvertedGrey
	case photometric == rgb && info.Channels >= 3:
		info.Color = raster.RGB
	case photometric == paletted && !info.Signed:
		if err := p.readPalette(pg); err != nil {
			return err
		}
	case photometric == separated && info.Channels >= 4 && p.integer(pg.dir.field(tagInkSet), 1) == 1:
		info.Color = raster.CMYK
	case photometric == yCbCr && p.perChannel(pg.dir.field(tagSubsampling), 2, 2) != 1:
		return fault.Unsupported("TIFF has subsampled YCbCr")
	default:
		pg.others |= otherColorSpace
		return nil
	}
	info.Alpha = p.alpha(pg)
	return nil
}

func (p *parser) alpha(pg *page) raster.Alpha {
	extras, f := pg.info.Channels-pg.info.Color.Channels(), pg.dir.field(tagExtraSamples)
	switch meaning := p.integer(f, 0); {
	case extras == 0 || f.count > 0 && f.count < int64(extras):
		return raster.NoAlpha
	case meaning == associatedAlpha:
		return raster.PremultipliedAlpha
	case meaning == unassociatedAlpha, f.count == 0 && pg.info.Color == raster.RGB && extras == 1:
		return raster.StraightAlpha
	default:
		return raster.NoAlpha
	}
}

func (p *parser) readPalette(pg *page) error {
	size, f := 1<<pg.info.Depth, pg.dir.field(tagColorMap)
	values := p.integers(f, 3*size)
	if len(values) < 3*size || f.kind != typeShort {
		return fault.Invalid("TIFF palette is missing or short")
	}
	// As in libtiff, a palette with no value above 255 is taken to be 8-bit.
	scale := int64(0x101)
	if pg.exactPalette = slices.Max(values) > 0xff; pg.exactPalette {
		scale = 1
	}
	pg.info.Color, pg.info.Palette = raster.Indexed, make([][4]uint16, size)
	for i, v := range values {
		entry := &pg.info.Palette[i%size]
		entry[i/size], entry[3] = uint16(v*scale), math.MaxUint16
	}
	return nil
}

func (p *parser) readStorage(pg *page) error {
	side := func(t tag) int { return int(min(p.integer(pg.dir.field(t), 0), math.MaxInt32)) }
	pg.reversed = p.integer(pg.dir.field(tagFillOrder), 1) == lowBitsFirst
	pg.planar = p.integer(pg.dir.field(tagPlanarConfig), 1) == separatePlanes
	if pg.tileWidth = side(tagTileWidth); pg.tileWidth > 0 {
		pg.rows = side(tagTileLength)
	} else {
		pg.rows = min(cmp.Or(side(tagRowsPerStrip), pg.info.Height), pg.info.Height)
	}
	if pg.method == standardLZW || pg.method == deflated {
		predictor := p.integer(pg.dir.field(tagPredictor), noPredictor)
		if pg.predictor = predictor == differencing; predictor > differencing || pg.predictor && pg.info.Depth%8 != 0 {
			return fault.Unsupported("TIFF uses predictor %d on %d-bit samples", predictor, pg.info.Depth)
		}
	}
	if !pg.usable() {
		return fault.Unsupported("TIFF strips or tiles of %dx%d pixels do not suit its size", pg.columns(), pg.rows)
	}
	return nil
}

func (p *parser) readSegments(pg *page) error {
	count := pg.count()
	offsets, sizes := p.integers(pg.tables[0], count), p.integers(pg.tables[1], count)
	if count == 1 && (len(sizes) == 0 || pg.method == uncompressed) {
		sizes = []int64{maxValue} // libtiff too forgives a lone strip its size
	}
	if len(offsets) < count || len(sizes) < count {
		return fault.Invalid("TIFF lists fewer than its %d strips or tiles", count)
	}
	pg.segments = make([]span, count)
	for i, offset := range offsets {
		size, least := min(sizes[i], p.file.Size()-offset), pg.plainSize(i)
		if pg.method == uncompressed {
			size = min(size, least)
		} else {
			least = least/maxExpansion + 2
		}
		switch {
		case offset == 0:
			return fault.Unsupported("TIFF is sparse: strip or tile %d is left out", i)
		case size < least:
			return fault.Invalid("TIFF is cut short in strip or tile %d", i)
		}
		pg.segments[i] = span{offset, size}
	}
	if pg.method == standardLZW && p.lzwStyle(pg) == lzw.Old {
		pg.method = oldLZW
	}
	return nil
}

func (p *parser) lzwStyle(pg *page) lzw.Style {
	var head [2]byte
	copy(head[:], p.read(span{pg.segments[0].offset, 2}))
	if pg.reversed {
		reverseBits(head[:])
	}
	return lzw.StyleOf(head[0], head[1])
}

func reverseBits(b []byte) {
	for i, v := range b {
		b[i] = bits.Reverse8(v)
	}
}
