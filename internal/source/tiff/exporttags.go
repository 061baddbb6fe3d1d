package tiff

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/wide"
)

// add gives the page some values. An empty one is left out, and of two with one tag
// the first stays.
func (e *exportPage) add(values ...value) { e.values = append(e.values, values...) }

func (e *exportPage) addShort(t tag, values ...int64) { e.add(integers(t, typeShort, values...)) }

func (e *exportPage) addText(t tag, text string) {
	if text != "" {
		e.add(ascii(t, text))
	}
}

func (e *exportPage) addSampleTags(meta raster.Metadata) {
	l, info := &e.layout, e.layout.info
	each := func(v int64) []int64 { return slices.Repeat([]int64{v}, info.Channels) }
	e.add(integers(tagImageWidth, typeLong, int64(info.Width)), integers(tagImageLength, typeLong, int64(info.Height)),
		integers(tagRowsPerStrip, typeLong, int64(l.rows)))
	e.addShort(tagBitsPerSample, each(int64(l.depth()))...)
	e.addShort(tagCompression, map[method]int64{uncompressed: schemeNone, packBits: schemePackBits}[l.method])
	e.addShort(tagSamplesPerPixel, int64(info.Channels))
	e.addShort(tagPlanarConfig, 1)
	if number, ok := info.Kind.(wide.Number); ok {
		e.addShort(tagSampleFormat, each(wideTypes[number].format)...)
	} else if info.Signed {
		e.addShort(tagSampleFormat, each(signedSamples)...)
	}
	if meta.Space != nil && info.Channels >= 3 {
		e.addSpace(meta.Space)
		info.Color, info.Alpha = raster.RGB, meta.Space.Alpha
	}
	e.addShort(tagPhotometric, map[raster.Color]int64{
		raster.Grey: blackIsZero, raster.InvertedGrey: whiteIsZero, raster.RGB: rgb, raster.Indexed: paletted, raster.CMYK: separated,
	}[info.Color])
	if info.Color == raster.Indexed {
		palette := make([][4]uint16, 1<<info.Depth)
		copy(palette, info.Palette)
		e.addShort(tagColorMap, colorMap(palette)...)
	}
	if extras := make([]int64, info.Channels-info.Color.Channels()); len(extras) > 0 {
		extras[0] = map[raster.Alpha]int64{raster.StraightAlpha: unassociatedAlpha, raster.PremultipliedAlpha: associatedAlpha}[info.Alpha]
		e.addShort(tagExtraSamples, extras...)
	}
}

func (e *exportPage) addSpace(space *raster.Space) {
	e.addShort(tagPhotometric, map[raster.SpaceKind]int64{raster.YCbCr: yCbCr, raster.CIELab: cieLab, raster.ICCLab: iccLab}[space.Kind])
	if space.Kind != raster.YCbCr {
		return
	}
	if e.addShort(tagSubsampling, 1, 1); space.Luma != [3]float64{} {
		e.add(rationals(tagLumaShares, space.Luma[:]...))
	}
	if space.Reference != [6]float64{} {
		e.add(rationals(tagReferenceLevels, space.Reference[:]...))
	}
}

func (e *exportPage) addMetadataTags(meta raster.Metadata) {
	if meta.Preview {
		e.add(integers(tagNewSubfileType, typeLong, reducedResolution))
	}
	if meta.Orientation > 1 {
		e.addShort(tagOrientation, int64(meta.Orientation))
	}
	if meta.DPIX > 0 && meta.DPIY > 0 {
		e.add(rationals(tagXResolution, meta.DPIX), rationals(tagYResolution, meta.DPIY))
		e.addShort(tagResolutionUnit, perInch)
	}
	if c := meta.Chromaticities; c != [8]float64{} {
		e.add(rationals(tagWhitePoint, c[:2]...), rationals(tagPrimaries, c[2:]...))
	}
	e.add(value{tag: tagICCProfile, kind: typeUndefined, data: meta.ICCProfile}, value{tag: tagXMP, kind: typeByte, data: meta.XMP},
		value{tag: tagIPTC, kind: typeUndefined, data: meta.IPTC})
	e.addText(tagNoData, meta.NoData)
	e.addGeoreference(meta.Geo)
	e.addTexts(meta.Text)
	e.addExif(meta)
	for _, unheld := range []struct {
		present bool
		name    string
	}{
		{len(meta.CICP) > 0, "cICP"}, {len(meta.MasteringDisplay) > 0, "mastering display"}, {len(meta.LightLevel) > 0, "light levels"},
		{len(meta.SRGB) > 0, "sRGB rendering intent"}, {meta.Delay != [2]uint16{} || meta.Plays > 0, "animation timing"},
	} {
		if unheld.present {
			e.lost = append(e.lost, unheld.name)
		}
	}
	e.lost = append(e.lost, meta.Other...)
}

func (e *exportPage) addGeoreference(g *raster.Georeference) {
	if g == nil {
		return
	}
	keys := make([]int64, len(g.Keys))
	for i, key := range g.Keys {
		keys[i] = int64(key)
	}
	e.addShort(tagGeoKeys, keys...)
	e.add(doubles(tagPixelScale, g.PixelScale), doubles(tagTiepoints, g.Tiepoints), doubles(tagTransformation, g.Transformation),
		doubles(tagGeoDoubles, g.Doubles))
	e.addText(tagGeoASCII, g.ASCII)
	e.addText(tagGDALMetadata, g.GDALMetadata)
}

// addTexts gives each tag the first text with its keyword. A comment may stand in
// for a description, and a source for a model.
func (e *exportPage) addTexts(texts []raster.Text) {
	tags := map[string]tag{}
	for _, t := range textTags {
		tags[t.keyword] = t.tag
	}
	for _, pair := range [][2]string{{"Comment", "Description"}, {"Source", "Model"}} {
		if !slices.ContainsFunc(texts, func(t raster.Text) bool { return t.Keyword == pair[1] }) {
			tags[pair[0]] = tags[pair[1]]
		}
	}
	for _, text := range texts {
		t, held := tags[text.Keyword]
		if t == tagDateTime {
			text.Value = dateTime(text.Value)
		}
		switch {
		case t == tagDescription && describesLayout(text.Value):
			e.lost = append(e.lost, "a description of how the original's frames are laid out")
		case held:
			e.addText(t, text.Value)
			delete(tags, text.Keyword)
		case len(e.lost) < maxLost:
			e.lost = append(e.lost, fmt.Sprintf("text %q", text.Keyword))
		}
	}
}

// describesLayout knows the descriptions by which ImageJ, tifffile and OME readers
// find frames. In a file that is laid out anew they would mislead.
func describesLayout(text string) bool {
	return strings.HasPrefix(text, "ImageJ=") || strings.HasPrefix(text, "{") && strings.Contains(text, shapeKey) ||
		strings.HasPrefix(text, "shape=(") || strings.HasSuffix(strings.TrimSpace(text), "OME>")
}

// dateTime puts a time in TIFF's form, if it has one of the forms that PNG suggests.
func dateTime(text string) string {
	for _, form := range []string{time.RFC1123Z, time.RFC1123, time.RFC3339, "2006-01-02T15:04:05", time.DateTime} {
		if t, err := time.Parse(form, text); err == nil {
			return t.Format("2006:01:02 15:04:05")
		}
	}
	return text
}

// addExif gives the page the fields of an Exif block, and Exif's fields for gamma and sRGB.
func (e *exportPage) addExif(meta raster.Metadata) {
	values, lost := parseExif(meta.Exif)
	e.lost = append(e.lost, lost...)
	var fields []value
	if i := slices.IndexFunc(values, func(v value) bool { return v.tag == tagEXIF }); i >= 0 {
		fields = values[i].children
	}
	for i, v := range fields { // the page may be a region, or turned
		if side := map[tag]int{tagExifWidth: e.layout.info.Width, tagExifHeight: e.layout.info.Height}[v.tag]; side > 0 {
			fields[i] = integers(v.tag, typeLong, int64(side))
		}
	}
	var added []value
	if meta.Gamma > 0 {
		added = append(added, rationals(tagExifGamma, 1/meta.Gamma))
	}
	if len(meta.SRGB) > 0 {
		added = append(added, integers(tagExifColorSpace, typeShort, 1))
	}
	if len(added) > 0 {
		version := value{tag: tagExifVersion, kind: typeUndefined, data: []byte("0232")}
		e.add(value{tag: tagEXIF, children: slices.Concat(added, fields, []value{version})})
	}
	e.add(values...)
}
