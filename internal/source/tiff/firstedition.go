package tiff

import (
	"cmp"
	"io"
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// A summary is what the first edition's head says of a page's metadata.
type summary struct {
	others     int      // a bit for each of otherNames, and otherImages
	unit       int      // of the resolution: perInch, perCentimetre or zero for none
	resolution [4]int64 // across and down, each a numerator and a denominator
}

var otherNames = [...]string{
	"text tags", otherTagsName, "EXIF", "GPS position", "XMP", "IPTC", "Photoshop resources", "GeoTIFF tags",
	"orientation", unknownSpaceName,
}

// otherImages says that the file has images that are not pages.
const otherImages = 1 << len(otherNames)

func readFirstDescription(r *recipe.Reader, profiles int) (d description) {
	d.method = method(r.Int(int(deflated)))
	set := r.Int(7)
	d.predictor.kind, d.reversed, d.planar = predictorKind(set&1), set&2 != 0, set&4 != 0
	d.tileWidth, d.rows = r.Int(math.MaxInt32), r.Int(math.MaxInt32)
	d.others, d.profile = r.Int(2*otherImages-1), r.Int(profiles)
	if d.unit = r.Int(perCentimetre); d.unit == 1 {
		_ = r.Reject("has an unknown unit of resolution")
	}
	if d.unit != 0 {
		for i := range d.resolution {
			d.resolution[i] = r.Number(math.MaxUint32)
		}
	}
	return d
}

func (s summary) dotsPerInch() (x, y float64) {
	if s.unit == 0 || slices.Contains(s.resolution[:], 0) {
		return 0, 0
	}
	inch := map[int]float64{perInch: 1, perCentimetre: 2.54}[s.unit]
	return inch * float64(s.resolution[0]) / float64(s.resolution[1]), inch * float64(s.resolution[2]) / float64(s.resolution[3])
}

// metadata is all that is known of a page whose directory is not found.
func (s summary) metadata() raster.Metadata {
	meta := raster.Metadata{PackedDepth: true}
	for i, name := range otherNames {
		if s.others>>i&1 != 0 {
			meta.Other = append(meta.Other, name)
		}
	}
	return meta
}

// maxSearched bounds how much of a recipe is searched for directories.
const maxSearched = 1 << 26

// describeFirstEdition pairs the pages with such directories as can be recovered.
func (h *head) describeFirstEdition(r *recipe.Reader, pages source.Shapes, e *excerpts) (source.Contents, error) {
	maps := h.segmentMaps(r, pages)
	pieces, err := io.ReadAll(io.LimitReader(r.Rest(), maxSearched))
	if err = cmp.Or(r.Err(), err); err != nil {
		return source.Contents{}, err
	}
	d := h.newDescriber(pages)
	leftOut, complete := h.runs[0].others&otherImages != 0, false
	if p := recoverExcerpts(e, h, maps, pieces); p != nil {
		d.tags = newTagReader(p)
		complete = d.addDirectories(leftOut)
	}
	for ; d.page < pages.Count(); complete = false {
		d.addPage(h.run(d.page).metadata())
	}
	for i := range d.Images {
		if m := &d.Images[i]; m.Page != source.NoPage {
			m.DPIX, m.DPIY = h.run(m.Page).dotsPerInch()
		}
	}
	if leftOut && (!complete || len(d.Images) == pages.Count()) {
		d.Notices = []string{"the TIFF has images that were left out of the pages, so later pages may have other numbers in the original"}
	}
	return d.Contents, nil
}

// addDirectories reports whether it could account for every image.
func (d *describer) addDirectories(leftOut bool) bool {
	p := d.tags.parser
	dirs := slices.DeleteFunc(p.directories(), func(d *directory) bool { return !d.isImage })
	for _, dir := range dirs {
		e := entry{preview: p.isPreview(dir), pages: 1}
		pg, err := p.firstEditionHeader(dir)
		switch {
		case err != nil:
			e.pages, e.stored = 0, err.Error()
		// A page's own tables are pieces, and so not among the bytes.
		case d.page == d.pages.Count() || !d.isNextPage(pg) || leftOut && pg.count() > 1 && p.hasOffsets(dir):
			e.pages, e.stored = 0, "TIFF is sparse or damaged"
		}
		if e.pages == 0 && !leftOut {
			return false
		}
		if d.add(e, dir); e.pages == 0 {
			continue
		}
		frames := p.integer(dir.field(tagImageDepth), 1)
		if len(dirs) == 1 {
			frames = max(frames, p.claimedFrames(pg))
		}
		const maxListed = 1 << 16 // the claim cannot be checked
		for ; frames > 1 && len(d.Images) < maxListed; frames-- {
			d.Images = append(d.Images, source.Image{Page: source.NoPage, Stored: "it is a later frame of a stack" + modelledNow})
		}
	}
	return !p.brokenChain && p.err == nil
}

func (d *describer) isNextPage(pg *page) bool {
	info, stored := d.pages.Info(d.page), d.run(d.page).storage
	return info.Width == pg.info.Width && info.Height == pg.info.Height && info.Channels == pg.info.Channels &&
		info.Depth == pg.info.Depth && stored.tileWidth == pg.tileWidth && stored.rows == pg.rows
}

func (p *parser) hasOffsets(d *directory) bool {
	f := d.tables()[offsetTable]
	return p.holds(f.data) && slices.Max(append(p.integers(f, 8), 0)) > 0
}

// modelledNow ends the reason for an image that the second edition would model.
const modelledNow = ", which the release that wrote this file only stored"

// firstEditionHeader is header as far as the first edition went, without the colours.
func (p *parser) firstEditionHeader(d *directory) (*page, error) {
	pg := &page{dir: d}
	if err := p.readMethod(pg); err != nil {
		return nil, err
	}
	if pg.method > deflated {
		return nil, fault.Unsupported("%v%s", unsupportedScheme(p.scheme(d)), modelledNow)
	}
	if err := p.readSamples(pg); err != nil {
		return nil, err
	}
	if err := cmp.Or(p.checkSampling(pg), p.readStorage(pg)); err != nil {
		return nil, err
	}
	if pg.info.Kind != nil {
		name, _ := pg.info.Kind.Numbers()
		return nil, fault.Unsupported("TIFF has %s samples%s", name, modelledNow)
	}
	if pg.predictor.kind == byByte || pg.predictor.shift > 0 {
		return nil, fault.Unsupported("TIFF uses predictor %d%s", p.integer(d.field(tagPredictor), 0), modelledNow)
	}
	return pg, nil
}
