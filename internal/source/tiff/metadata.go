package tiff

import (
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// notes are what a recipe says of a page's metadata.
type notes struct {
	others     int      // a bit for each of otherNames
	profile    int      // counted from 1; zero for none
	unit       int      // of the resolution: perInch, perCentimetre or zero for none
	resolution [4]int64 // across and down, each a numerator and a denominator
}

const (
	otherText = 1 << iota
	otherTags
	otherEXIF
	otherGPS
	otherXMP
	otherIPTC
	otherPhotoshop
	otherGeoTIFF
	otherOrientation
	otherColorSpace
	otherImages
)

var otherNames = []string{
	"text tags", "other TIFF tags", "EXIF", "GPS position", "XMP", "IPTC", "Photoshop resources", "GeoTIFF tags",
	"orientation", "colour space (the first channel is taken as grey)", "images in the file that could not be read",
}

// othersByTag has zero for the tags that a conversion makes afresh.
var othersByTag = map[tag]int{
	tagEXIF: otherEXIF, tagGPS: otherGPS, tagXMP: otherXMP, tagIPTC: otherIPTC,
	tagPhotoshop: otherPhotoshop, tagGeoKeys: otherGeoTIFF,

	tagNewSubfileType: 0, tagSubfileType: 0, tagImageWidth: 0, tagImageLength: 0, tagBitsPerSample: 0,
	tagCompression: 0, tagPhotometric: 0, tagFillOrder: 0, tagStripOffsets: 0, tagOrientation: 0,
	tagSamplesPerPixel: 0, tagRowsPerStrip: 0, tagStripByteCounts: 0, tagXResolution: 0, tagYResolution: 0,
	tagPlanarConfig: 0, tagResolutionUnit: 0, tagPageNumber: 0, tagPredictor: 0, tagColorMap: 0,
	tagTileWidth: 0, tagTileLength: 0, tagTileOffsets: 0, tagTileByteCounts: 0, tagSubIFDs: 0, tagInkSet: 0,
	tagExtraSamples: 0, tagSampleFormat: 0, tagICCProfile: 0,
}

func (p *parser) readNotes(pg *page, profiles *profileSet) {
	for _, f := range pg.dir.fields {
		other, known := othersByTag[f.tag]
		switch {
		case known:
			pg.others |= other
		case f.kind == typeASCII:
			pg.others |= otherText
		default:
			pg.others |= otherTags
		}
	}
	if p.integer(pg.dir.field(tagOrientation), 1) > 1 {
		pg.others |= otherOrientation
	}
	if f := pg.dir.field(tagICCProfile); f.count > 0 {
		if pg.profile = profiles.add(p, f.data); pg.profile == 0 {
			pg.others |= otherTags
		}
	}
	unit := p.integer(pg.dir.field(tagResolutionUnit), perInch)
	x, y := p.rational(pg.dir.field(tagXResolution)), p.rational(pg.dir.field(tagYResolution))
	if (unit == perInch || unit == perCentimetre) && min(x[0], x[1], y[0], y[1]) > 0 {
		pg.unit, pg.resolution = int(unit), [4]int64{x[0], x[1], y[0], y[1]}
	}
}

func (p *parser) rational(f field) [2]int64 {
	if f.kind == typeShort || f.kind == typeLong {
		return [2]int64{p.integer(f, 0), 1}
	}
	if f.kind == typeRational {
		if b := p.read(span{f.data.offset, 8}); b != nil {
			return [2]int64{p.get(b[:4]), p.get(b[4:])}
		}
	}
	return [2]int64{}
}

// A profileSet holds each distinct ICC profile once.
type profileSet struct {
	list      [][]byte
	size      int64
	bySpan    map[span]int
	byContent map[string]int
}

// add returns a profile's number, or zero if it cannot be held.
func (s *profileSet) add(p *parser, at span) int {
	if number, ok := s.bySpan[at]; ok || at.size > maxProfiles {
		return number
	}
	profile := p.read(at)
	number := s.byContent[string(profile)]
	if number == 0 && profile != nil && s.size+at.size <= maxProfiles {
		s.list, s.size = append(s.list, profile), s.size+at.size
		number = len(s.list)
		s.byContent[string(profile)] = number
	}
	s.bySpan[at] = number
	return number
}

// Describe implements source.Format.
func (Format) Describe(from io.Reader, pages source.Shapes) (source.Contents, error) {
	r := recipe.NewReader(from)
	h := readHead(r, pages.Count())
	if r.Err() != nil {
		return source.Contents{}, r.Err()
	}
	contents := source.PlainContents(pages.Count())
	for page := range contents.Images {
		contents.Images[page].Metadata = h.metadata(page)
	}
	return contents, nil
}

func (h *head) metadata(page int) raster.Metadata {
	n := h.describe(page).notes
	var meta raster.Metadata
	if n.profile > 0 {
		meta.ICCProfile = h.profiles[n.profile-1]
	}
	if n.unit != 0 && !slices.Contains(n.resolution[:], 0) {
		inch := 1.0
		if n.unit == perCentimetre {
			inch = 2.54
		}
		meta.DPIX = inch * float64(n.resolution[0]) / float64(n.resolution[1])
		meta.DPIY = inch * float64(n.resolution[2]) / float64(n.resolution[3])
	}
	for i, name := range otherNames {
		if n.others>>i&1 != 0 {
			meta.Other = append(meta.Other, name)
		}
	}
	return meta
}
