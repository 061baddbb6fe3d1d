package tiff

import (
	"math"
	"slices"
	"strings"
)

// alignmentGap is the most bytes between segments that cannot be a field's.
const alignmentGap = 3

// A repacker lays out a file with its compressed pages uncompressed. Every other
// byte keeps its offset, so that pointers we do not know of, as in maker notes,
// stay valid. New segments fill the room that the old ones leave, then follow
// the end of the file.
type repacker struct {
	dialect
	pieces []piece
	holes  []span
	end    int64
}

// isRepacked reports whether a page is written anew. Fax and JPEG codes cost next
// to nothing to keep, and the tables of a stack are left alone.
func isRepacked(pg *page) bool {
	return uncompressed < pg.method && pg.method <= deflated && !pg.stacked
}

// cloudClaim starts the text after the header in which GDAL promises a layout: the
// directories first, and tiles in order with their sizes around them.
const cloudClaim = "GDAL_STRUCTURAL_METADATA_SIZE="

// cloudGap is the bytes between such tiles.
const cloudGap = 8

// cloudClaim returns where that promise is, or the zero span.
func (p *parser) cloudClaim() span {
	line := span{p.headerSize(), int64(len(cloudClaim + "000000 bytes\n"))}
	if !p.holds(line) {
		return span{}
	}
	size, found := strings.CutPrefix(string(p.read(line)), cloudClaim)
	if !found {
		return span{}
	}
	return p.clip(span{line.offset, line.size + wholeNumber(size[:6])})
}

// uncompressedPieces changes the pages' storage and returns the pieces of the
// new file, or returns nil if the file is better kept as it is.
func (s *splitter) uncompressedPieces() []piece {
	claim := s.cloudClaim()
	holes, safe := s.holes(claim)
	if !safe || len(holes) == 0 {
		return nil
	}
	r := repacker{dialect: s.dialect, holes: holes, end: s.file.Size()}
	r.pieces = s.exactPieces(func(pg *page) bool { return !isRepacked(pg) })
	repacked, segments := slices.Clone(s.pages), 0
	for n, pg := range s.pages {
		if isRepacked(pg) {
			repacked[n] = uncompressedPage(pg)
		}
		if segments += repacked[n].count(); segments > maxSegments {
			return nil
		}
		if isRepacked(pg) {
			r.placePage(n, repacked[n])
		}
	}
	for len(r.holes) > 0 {
		r.closeHole()
	}
	if !s.big && r.end > math.MaxUint32 {
		return nil
	}
	if s.pages = repacked; !claim.absent() {
		s.listener.Notice("the cloud-optimised layout is not kept with the pixels alone, so the file no longer claims it")
	}
	return r.pieces
}

func uncompressedPage(source *page) *page {
	pg := *source
	pg.method, pg.predictor = uncompressed, predictor{}
	if pg.tileWidth == 0 && pg.dir.has(tagRowsPerStrip) && !slices.ContainsFunc(pg.segments, span.absent) {
		pg.chooseStrips()
		pg.segments = nil
	}
	return &pg
}

// holes returns the room that compressed pages take, and whether it and their
// directories can change without harm to anything else.
func (s *splitter) holes(claim span) (holes []span, safe bool) {
	compressed := map[*directory]bool{}
	var changed []span
	kept := []span{{0, s.headerSize()}}
	for _, pg := range s.pages {
		switch {
		case !isRepacked(pg):
			kept = append(kept, pg.segments...)
		case pg.dir.tables()[sizeTable].count == 0:
			return nil, false
		default:
			compressed[pg.dir] = true
			holes, changed = append(holes, pg.segments...), append(changed, pg.dir.span)
		}
	}
	for _, d := range s.dirs {
		tables := d.tables()
		for _, f := range d.fields {
			switch {
			case s.inline(f):
			case compressed[d] && slices.Contains(tables[:], f):
				holes = append(holes, f.data)
			default:
				kept = append(kept, f.data)
			}
		}
		if !compressed[d] {
			kept = append(append(kept, d.span), s.listedSegments(d)...)
		} else {
			kept = append(kept, s.interchange(d))
		}
	}
	holes = slices.DeleteFunc(holes, span.absent)
	if claim.absent() || len(holes) == 0 {
		holes = merge(holes, alignmentGap)
	} else {
		holes = merge(append(merge(holes, cloudGap), claim), 0)
	}
	return holes, !s.damaged && disjoint(slices.Concat(holes, changed, merge(kept, 0)))
}

func (r *repacker) closeHole() {
	r.addZeros(r.holes[0])
	r.holes = r.holes[1:]
}

func (r *repacker) addZeros(at span) {
	if at.size > 0 {
		r.pieces = append(r.pieces, piece{span: at, op: opZeros})
	}
}

// place gives a piece the first even offset with room for it.
func (r *repacker) place(p piece) int64 {
	for len(r.holes) > 0 && r.holes[0].offset&1+p.size > r.holes[0].size {
		r.closeHole()
	}
	start := r.end
	if len(r.holes) > 0 {
		start = r.holes[0].offset
	}
	p.offset = start + start&1
	r.addZeros(span{start, start & 1})
	r.pieces = append(r.pieces, p)
	if len(r.holes) > 0 {
		r.holes[0] = span{p.end(), r.holes[0].end() - p.end()}
	} else {
		r.end = p.end()
	}
	return p.offset
}

func (r *repacker) placePage(n int, pg *page) {
	var tables [2][]int64
	for i := range pg.count() {
		var at span
		if pg.segments == nil || !pg.segments[i].absent() {
			at.size = pg.plainSize(i)
			at.offset = r.place(piece{span: at, op: opSegment, page: n, index: i, fresh: true})
		}
		tables[offsetTable], tables[sizeTable] = append(tables[offsetTable], at.offset), append(tables[sizeTable], at.size)
	}
	for table, values := range tables {
		value := values[0]
		if len(values) > 1 {
			value = r.place(piece{span: span{size: int64(len(values) * r.offsetSize())}, op: opOffsets + op(table), page: n, values: values})
		}
		r.setField(pg.dir.tables()[table], r.offsetType(), len(values), value)
	}
	r.setField(pg.dir.field(tagCompression), typeShort, 1, schemeNone)
	r.setField(pg.dir.field(tagPredictor), typeShort, 1, noPredictor)
	if pg.tileWidth == 0 {
		r.setField(pg.dir.field(tagRowsPerStrip), typeLong, 1, int64(pg.rows))
	}
}

// setField overwrites the entry of a field, if there is one.
func (r *repacker) setField(f field, kind fieldType, count int, value int64) {
	if f.count > 0 {
		entry := r.putEntry(nil, f.tag, kind, int64(count), r.put(nil, kind.size(), value))
		r.pieces = append(r.pieces, piece{span: span{f.entry, int64(len(entry))}, op: opBytes, data: entry})
	}
}
