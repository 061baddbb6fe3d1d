package tiff

import (
	"cmp"
	"math"
	"slices"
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

func isCompressed(pg *page) bool { return pg.method != uncompressed }

// uncompressedPieces changes the pages' storage and returns the pieces of the
// new file, or returns nil if the file is better kept as it is.
func (s *splitter) uncompressedPieces() []piece {
	holes, safe := s.holes()
	if !safe || len(holes) == 0 {
		return nil
	}
	r := repacker{dialect: s.dialect, holes: holes, end: s.file.Size()}
	r.pieces = s.exactPieces(func(pg *page) bool { return !isCompressed(pg) })
	repacked, segments := slices.Clone(s.pages), 0
	for n, pg := range s.pages {
		if isCompressed(pg) {
			repacked[n] = uncompressedPage(pg)
		}
		if segments += repacked[n].count(); segments > maxSegments {
			return nil
		}
		if isCompressed(pg) {
			r.placePage(n, repacked[n])
		}
	}
	for len(r.holes) > 0 {
		r.closeHole()
	}
	if !s.big && r.end > math.MaxUint32 {
		return nil
	}
	s.pages = repacked
	return r.pieces
}

func uncompressedPage(source *page) *page {
	pg := *source
	pg.method, pg.predictor = uncompressed, false
	if pg.tileWidth == 0 && pg.dir.field(tagRowsPerStrip).count > 0 {
		pg.chooseStrips()
	}
	return &pg
}

// holes returns the room that compressed pages take, and whether it and their
// directories can change without harm to anything else.
func (s *splitter) holes() (holes []span, safe bool) {
	compressed := map[*directory]bool{}
	var changed []span
	kept := []span{{0, s.headerSize()}}
	for _, pg := range s.pages {
		switch {
		case !isCompressed(pg):
			kept = append(kept, pg.segments...)
		case pg.tables[sizeTable].count == 0:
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
			kept = append(append(kept, d.span), s.listedSegments(tables)...)
		}
	}
	holes = merge(holes, alignmentGap)
	return holes, !s.damaged && disjoint(slices.Concat(holes, changed, merge(kept, 0)))
}

func (s *splitter) listedSegments(tables [2]field) (segments []span) {
	sizes := s.integers(tables[sizeTable], maxSegments)
	for i, offset := range s.integers(tables[offsetTable], maxSegments) {
		if i < len(sizes) {
			segments = append(segments, span{offset, sizes[i]})
		}
	}
	return segments
}

func sortSpans(spans []span) {
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.offset, b.offset) })
}

// merge joins spans that are at most gap bytes apart.
func merge(spans []span, gap int64) (merged []span) {
	sortSpans(spans)
	for _, s := range spans {
		if last := len(merged) - 1; last >= 0 && s.offset <= merged[last].end()+gap {
			merged[last].size = max(merged[last].size, s.end()-merged[last].offset)
		} else {
			merged = append(merged, s)
		}
	}
	return merged
}

func disjoint(spans []span) bool {
	sortSpans(spans)
	for i := 1; i < len(spans); i++ {
		if spans[i].offset < spans[i-1].end() {
			return false
		}
	}
	return true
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
		size := pg.plainSize(i)
		offset := r.place(piece{span: span{size: size}, op: opSegment, page: n, index: i, fresh: true})
		tables[offsetTable], tables[sizeTable] = append(tables[offsetTable], offset), append(tables[sizeTable], size)
	}
	for table, values := range tables {
		value := values[0]
		if len(values) > 1 {
			value = r.place(piece{span: span{size: int64(len(values) * r.offsetSize())}, op: opOffsets + op(table), page: n, values: values})
		}
		r.setField(pg.tables[table], r.offsetType(), len(values), value)
	}
	r.setField(pg.dir.field(tagCompression), typeShort, 1, noCompression)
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
