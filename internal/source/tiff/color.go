package tiff

import (
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
)

func (p *parser) photometric(d *directory, channels int) int64 {
	if channels >= 3 {
		return p.integer(d.field(tagPhotometric), rgb)
	}
	return p.integer(d.field(tagPhotometric), blackIsZero)
}

// colorOf returns what a page calls its first channels. A colour space that pages
// lack is not known, and its first channel is taken as grey.
func (p *parser) colorOf(d *directory, info raster.Info) (color raster.Color, known bool) {
	switch photometric := p.photometric(d, info.Channels); {
	case photometric == blackIsZero, photometric == maskOnly:
		return raster.Grey, true
	case photometric == whiteIsZero:
		return raster.InvertedGrey, true
	case (photometric == rgb || photometric == linearRaw) && info.Channels >= 3:
		return raster.RGB, true
	case photometric == paletted && !info.Signed && info.Kind == nil:
		return raster.Indexed, true
	case photometric == separated && info.Channels >= 4 && p.integer(d.field(tagInkSet), 1) == 1:
		return raster.CMYK, true
	}
	return raster.Grey, false
}

func (p *parser) readColor(pg *page) error {
	info, known := &pg.info, false
	if info.Color, known = p.colorOf(pg.dir, *info); known {
		info.Alpha = p.alpha(pg.dir, info.Color, info.Channels)
	}
	if info.Color == raster.Indexed {
		return p.readPalette(pg)
	}
	return p.checkSampling(pg)
}

// checkSampling refuses subsampled chroma, unless JPEG has it.
func (p *parser) checkSampling(pg *page) error {
	if p.photometric(pg.dir, pg.info.Channels) == yCbCr && pg.info.Channels > 1 && pg.method != losslessJPEG &&
		p.perChannel(pg.dir.field(tagSubsampling), 2, 2) != 1 {
		return fault.Unsupported("TIFF has subsampled YCbCr")
	}
	return nil
}

// alpha says what the channel after a colour's is (TIFF 6.0, section 18).
func (p *parser) alpha(d *directory, color raster.Color, channels int) raster.Alpha {
	extras, f := channels-color.Channels(), d.field(tagExtraSamples)
	switch meaning := p.integer(f, 0); {
	case extras <= 0 || f.count > 0 && f.count < int64(extras):
		return raster.NoAlpha
	case meaning == associatedAlpha:
		return raster.PremultipliedAlpha
	case meaning == unassociatedAlpha, f.count == 0 && color == raster.RGB && extras == 1:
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
	pg.info.Palette = make([][4]uint16, size)
	for i, v := range values {
		entry := &pg.info.Palette[i%size]
		entry[i/size], entry[3] = uint16(v*scale), math.MaxUint16
	}
	return nil
}

// colorMap lists a palette's reds, then its greens, then its blues.
func colorMap(palette [][4]uint16) (values []int64) {
	for part := range 3 {
		for _, entry := range palette {
			values = append(values, int64(entry[part]))
		}
	}
	return values
}
