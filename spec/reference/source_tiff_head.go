package reference

// The heads of source-tiff.md and source-tiff-2.md.

// The methods.
const (
	tiffUncompressed = iota
	tiffPackBits
	tiffLZW
	tiffOldLZW
	tiffDeflate
	tiffFax
	tiffLosslessJPEG
	tiffLossyJPEG
)

// A tiffDescription has tileWidth as tileColumns, since a page has tiles of its own.
type tiffDescription struct {
	method, predictor, shift   int64
	reversed, planar           bool
	tileColumns, rows, profile int64
	slices, sliceWidth         int64
}

// A tiffPage is a page with its segments. Pages of one description share it.
type tiffPage struct {
	*page
	*tiffDescription
	segmentColumns, segmentChannels int64
	across, down, count             int64
	rowSize                         int64
	offsets, sizes                  []int64
}

func (w *tiffWriter) readHead(pages []*page) {
	r := w.r
	w.littleEndian = r.numberIn(0, 1, "the byte order") == 1
	profileRoom := int64(1 << 25)
	for range r.numberIn(0, size(pages), "the number of profiles") {
		profile := r.textUpTo(profileRoom, "a profile")
		w.profiles, profileRoom = append(w.profiles, profile), profileRoom-size(profile)
	}
	var segments int64
	for len(w.pages) < len(pages) {
		left := pages[len(w.pages):]
		repeat, d := r.numberIn(0, size(left)-1, "repeat"), w.readDescription()
		for _, p := range left[:repeat+1] {
			t := newTIFFPage(p, d)
			segments += t.count
			must(segments <= 1<<22, "at most 2^22 segments")
			t.offsets, t.sizes = make([]int64, t.count), make([]int64, t.count)
			w.pages = append(w.pages, t)
		}
	}
	if w.secondEdition {
		w.checkImages()
		w.readExcerpts()
	}
}

func (w *tiffWriter) readDescription() *tiffDescription {
	r, d := w.r, new(tiffDescription)
	var flags int64
	if w.secondEdition {
		d.method, flags = r.numberIn(0, tiffLossyJPEG, "method"), r.numberIn(0, 3, "flags")
		d.predictor, d.shift = r.numberIn(0, 2, "predictor"), r.numberIn(0, 2, "shift")
	} else {
		d.method, flags = r.numberIn(0, tiffDeflate, "method"), r.numberIn(0, 7, "flags")
		d.predictor, flags = flags&1, flags>>1
	}
	d.reversed, d.planar = flags&1 != 0, flags&2 != 0
	d.tileColumns, d.rows = r.numberIn(0, maxNumber, "tileWidth"), r.numberIn(1, maxNumber, "rows")
	if !w.secondEdition {
		r.numberIn(0, 1<<11-1, "others")
	}
	d.profile = r.numberIn(0, size(w.profiles), "profile")
	if !w.secondEdition {
		unit := r.numberIn(0, 3, "unit")
		must(unit != 1, "a unit of 0, 2 or 3")
		for range 4 * one(unit != 0) {
			r.numberIn(0, 1<<32-1, "a term of the resolution")
		}
	}
	if d.method == tiffLosslessJPEG {
		d.slices, d.sliceWidth = r.numberIn(0, maxNumber, "slices"), r.numberIn(0, maxNumber, "sliceWidth")
	}
	return d
}

func newTIFFPage(p *page, d *tiffDescription) *tiffPage {
	t := &tiffPage{page: p, tiffDescription: d, segmentColumns: p.width, segmentChannels: p.channels}
	must(d.tileColumns <= p.width+65536 && d.rows <= p.height+65536, "segments not far beyond the page")
	if d.tileColumns != 0 {
		t.segmentColumns = d.tileColumns
	}
	if d.planar {
		t.segmentChannels = 1
	}
	t.across, t.down = ceilDiv(p.width, t.segmentColumns), ceilDiv(p.height, d.rows)
	t.count = t.across * t.down * (p.channels / t.segmentChannels)

	rowSamples := t.segmentColumns * p.cellSamples() / (p.channels / t.segmentChannels)
	must(rowSamples <= 1<<27, "at most 2^27 samples in a segment's row")
	t.rowSize = ceilDiv(rowSamples*p.depth, 8)
	t.checkMethod()
	return t
}

func (t *tiffPage) checkMethod() {
	must((t.kind == coefficientKind) == (t.method == tiffLossyJPEG), "lossy JPEG for pages of coefficients, and only those")
	must(t.kind != wideKind && t.predictor == 0 || t.method <= tiffDeflate, "a method from 0 to 4")
	must(t.predictor == 0 || t.depth%8 == 0, "whole bytes for the predictor")
	must(t.method != tiffFax || t.segmentChannels*t.depth == 1, "one bit a pixel for fax")
	if t.slices != 0 {
		must(t.tileColumns == 0 && t.count == 1 && t.channels == 1 && t.width*t.height <= 1<<26, "slices only in one strip of one channel")
		must(t.sliceWidth != 0 && t.slices*t.sliceWidth <= t.width, "slices within the page")
	}
	if t.method == tiffLossyJPEG {
		must(t.tileColumns == 0 || t.width%t.tileColumns == 0 && t.height%t.rows == 0, "JPEG tiles that divide the page")
		must(!t.planar || t.cellSamples() == 64*t.channels, "no subsampling in planar JPEG")
	}
}

func (w *tiffWriter) checkImages() {
	var offset, pages int64
	for range w.r.numberIn(0, 1<<21, "the number of images") {
		offset = inRange(offset+w.r.signed(), 0, 1<<60, "a directory's offset")
		n := inRange(w.r.number()/2, 0, size(w.pages)-pages, "an image's number of pages")
		if pages += n; n == 0 {
			w.r.textUpTo(255, "a reason")
		}
	}
	must(pages == size(w.pages), "images that take all the pages")
}

func (w *tiffWriter) readExcerpts() {
	w.excerpts = map[int64][]byte{}
	end, room := int64(0), int64(1<<28)
	for range w.r.numberIn(0, 1<<22, "the number of excerpts") {
		offset := end + w.r.numberIn(0, 1<<60-end, "the gap before an excerpt")
		text := w.r.textUpTo(room, "an excerpt")
		must(len(text) > 0, "an excerpt that is not empty")
		w.excerpts[offset], end, room = text, offset+size(text), room-size(text)
	}
}

// A tiffSegment is where a segment lies in its page.
type tiffSegment struct{ x, y, rows, firstChannel int64 }

func (t *tiffPage) segment(i int64) tiffSegment {
	s := tiffSegment{i % t.across * t.segmentColumns, i / t.across % t.down * t.rows, t.rows, i / (t.across * t.down)}
	if t.tileColumns == 0 {
		s.rows = min(s.rows, t.height-s.y)
	}
	return s
}

func (t *tiffPage) plainSize(i int64) int64 { return t.segment(i).rows * t.rowSize }
