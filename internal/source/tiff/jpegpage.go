package tiff

import (
	"cmp"
	"image"
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/source/recode/jpeg"
)

var errJPEGMisfit = fault.Unsupported("TIFF has JPEG streams that do not fit its strips or tiles")

// parseStream reads the markers of a JPEG stream, and trims its span to them.
func (p *parser) parseStream(at *span, tables *jpeg.Tables) (*jpeg.Stream, error) {
	// Parsing reads it all, and streams may be shared.
	if p.streamBudget -= at.size; p.streamBudget < 0 {
		return nil, errOverlap
	}
	stream, err := jpeg.Parse(io.NewSectionReader(p.file, at.offset, at.size), tables)
	if err != nil {
		return nil, err
	}
	at.size = cmp.Or(stream.Length, at.size)
	return stream, nil
}

// fitStreams completes a page whose segments are JPEG streams. If they are lossy,
// it becomes a page of coefficients.
func (p *parser) fitStreams(pg *page) error {
	if f := pg.dir.field(tagJPEGTables); f.count > 0 {
		pg.jpegTables = jpeg.ParseTables(p.read(f.data))
	}
	var frame *cosine.Frame
	layouts := make([]*jpeg.Layout, len(pg.segments))
	planes := make([][]cosine.Component, pg.planes())
	for i := range pg.segments {
		if pg.segments[i].absent() {
			continue
		}
		stream, err := p.parseStream(&pg.segments[i], pg.jpegTables)
		if err != nil {
			return err
		}
		shape := stream.Layout // a copy lets the rest of the stream go
		if layouts[i] = &shape; stream.Frame == nil {
			continue
		}
		frame = cmp.Or(frame, stream.Frame)
		if first := &planes[pg.segment(i).channel]; *first == nil {
			*first = stream.Frame.Components
		} else if !slices.Equal(*first, stream.Frame.Components) || stream.Precision != frame.Precision {
			return fault.Unsupported("TIFF has JPEG strips or tiles that differ in their quantisation or sampling")
		}
	}
	if frame != nil {
		frame.Components = slices.Concat(planes...)
		return p.fitCoefficients(pg, frame, layouts)
	}
	for i, stream := range layouts {
		if stream == nil {
			continue
		}
		if !pg.holdsSamples(stream, i) || stream.Precision > pg.info.Depth && (pg.info.Signed || pg.info.Color == raster.Indexed) {
			return errJPEGMisfit
		}
		pg.info.Depth = max(pg.info.Depth, stream.Precision)
	}
	return nil
}

// fitCoefficients counts a page's layout in the cells of a frame.
func (p *parser) fitCoefficients(pg *page, frame *cosine.Frame, streams []*jpeg.Layout) error {
	pixels, cell, count := pg.info, frame.Cell(), pg.count()
	if len(frame.Components) != pixels.Channels || pixels.Channels > cosine.MaxComponents || pixels.Color == raster.Indexed || pixels.Signed ||
		pg.across() > 1 && pg.columns()%cell.X != 0 || pg.down() > 1 && pg.rows%cell.Y != 0 {
		return errJPEGMisfit
	}
	photometric := p.photometric(pg.dir, pixels.Channels)
	switch {
	case photometric == yCbCr && pixels.Channels == 3:
		frame.Transform, pixels.Color = cosine.YCbCr, raster.RGB
	case photometric != linearRaw || pg.planar: // only DNG leaves it to the stream's markers
		frame.Transform = cosine.NoTransform
	}
	size := image.Pt(pg.across(), pg.down())
	pg.method, pg.tileWidth, pg.rows = lossyJPEG, (pg.tileWidth+cell.X-1)/cell.X, (pg.rows-1)/cell.Y+1
	frame.Width, frame.Height = pixels.Width, pixels.Height
	shown := frame.Page()
	if last := streams[count-1]; pg.tileWidth > 0 {
		frame.Overhang = image.Pt(size.X*pg.tileWidth-shown.Width, size.Y*pg.rows-shown.Height)
	} else if last != nil { // the last strip may be as high as the others
		frame.Overhang.Y = (size.Y-1)*pg.rows + last.Cells().Y - shown.Height
	}
	pg.info = frame.Page()
	pg.info.Color, pg.info.Alpha = pixels.Color, pixels.Alpha
	if size.Y == 1 {
		pg.rows = pg.info.Height
	}
	if _, err := cosine.Parse(pg.info, frame.Parameters()); err != nil || !pg.usable() || pg.count() != count {
		return errJPEGMisfit
	}
	for i, stream := range streams {
		if stream != nil && !pg.holdsCells(stream, pg.segment(i)) {
			return errJPEGMisfit
		}
	}
	return nil
}

// interchange returns where a directory's JPEGInterchangeFormat is (TIFF 6.0, section 22).
func (p *parser) interchange(d *directory) span {
	return p.clip(span{p.integer(d.field(tagJPEGOffset), 0), p.integer(d.field(tagJPEGLength), 0)})
}

func (p *parser) clip(s span) span {
	if s.size = min(s.size, p.file.Size()-s.offset); s.offset == 0 || s.size <= 0 {
		return span{}
	}
	return s
}

// oldJPEG reads an image in the manner of TIFF 6.0, section 22, if it is one whole
// stream: a lone strip, or the interchange format and any strip that continues it.
func (p *parser) oldJPEG(d *directory) (*page, error) {
	tables, whole := d.tables(), p.interchange(d)
	strip := p.clip(span{p.integer(tables[offsetTable], 0), p.integer(tables[sizeTable], maxValue)})
	switch {
	case tables[offsetTable].count > 1:
		return nil, unsupportedScheme(schemeOldJPEG)
	case string(p.read(span{strip.offset, 2})) == "\xff\xd8":
		whole = strip
	case !whole.absent() && whole.offset <= strip.offset && strip.offset <= whole.end():
		whole.size = max(whole.end(), strip.end()) - whole.offset
	default:
		return nil, unsupportedScheme(schemeOldJPEG)
	}
	return p.wholeJPEG(d, whole)
}

// wholeJPEG returns the page of a stream that needs no tags to describe it.
func (p *parser) wholeJPEG(d *directory, at span) (*page, error) {
	stream, err := p.parseStream(&at, nil)
	if err != nil {
		return nil, err
	}
	pg := &page{dir: d, sharers: 1, segments: []span{at}}
	if pg.method, pg.info, pg.order = lossyJPEG, stream.Page(), p.order; stream.Frame == nil {
		pg.method = losslessJPEG
	}
	if stream.Frame == nil && isCanonRaw(d) {
		if err := p.fitCanonMosaic(pg, &stream.Layout); err != nil {
			return nil, err
		}
	}
	if pg.rows = pg.info.Height; !pg.usable() {
		return nil, errJPEGMisfit
	}
	return pg, nil
}
