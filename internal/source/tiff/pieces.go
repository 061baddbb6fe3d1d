package tiff

import (
	"bytes"
	"cmp"
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// An op is a kind of piece. The values are stored.
type op int

const (
	opEnd op = iota
	opBytes
	opZeros
	opSegment
	opOffsets
	opSizes
	opPalette
	opProfile
	opDeepSegment // this and the next are new in the second edition
	opExcerpt
)

func (o op) namesPage() bool { return opSegment <= o && o <= opDeepSegment }

// A piece is a part of the file that the recipe does not copy from the source.
type piece struct {
	span
	op     op
	page   int
	index  int    // of a segment
	data   []byte // of opBytes
	values []int64
	// fresh marks a segment that is written anew, and has no source bytes.
	fresh bool
}

func sortPieces(pieces []piece) {
	slices.SortStableFunc(pieces, func(a, b piece) int { return cmp.Compare(a.offset, b.offset) })
}

// exactPieces lists what can be rebuilt of the source, with the segments and
// tables of only some pages.
func (s *splitter) exactPieces(keepsSegments func(*page) bool) (pieces []piece) {
	for n, pg := range s.pages {
		if pg.profile > 0 {
			pieces = append(pieces, piece{span: pg.dir.field(tagICCProfile).data, op: opProfile, page: n})
		}
		if pg.exactPalette {
			at := span{pg.dir.field(tagColorMap).data.offset, 6 * int64(len(pg.info.Palette))}
			pieces = append(pieces, piece{span: at, op: opPalette, page: n})
		}
		if !keepsSegments(pg) || pg.sharer > 0 {
			continue
		}
		segment := opSegment
		if pg.sharers > 1 {
			segment = opDeepSegment
		}
		for i, at := range pg.segments {
			if !at.absent() {
				pieces = append(pieces, piece{span: at, op: segment, page: n, index: i})
			}
		}
		for i, t := range pg.listed {
			if len(t.values) > 1 && slices.Max(t.values) < maxValue {
				pieces = append(pieces, piece{span: t.span, op: opOffsets + op(i), page: n, values: t.values})
			}
		}
	}
	return pieces
}

// writePieces copies the source's bytes between sorted pieces. It leaves out a
// piece that starts inside another, so any overlap comes back exactly.
func (s *splitter) writePieces(pieces []piece) error {
	for _, pg := range s.pages {
		s.maps = append(s.maps, segmentMap{layout: &pg.layout})
	}
	s.last.index = -1
	done := int64(0)
	for _, p := range pieces {
		if p.offset < done {
			continue
		}
		if err := s.copySource(done, p.offset); err != nil {
			return err
		}
		size, err := s.writePiece(p)
		if err != nil {
			return err
		}
		done = p.offset + size
	}
	if err := s.copySource(done, s.file.Size()); err != nil {
		return err
	}
	s.recipe.Number(int64(opEnd))
	return cmp.Or(s.err, s.recipe.Flush())
}

func (s *splitter) copySource(start, end int64) error {
	if start >= end {
		return nil
	}
	s.recipe.Number(int64(opBytes))
	s.recipe.Number(end - start)
	_, err := io.CopyN(s.recipe, io.NewSectionReader(s.file, start, end-start), end-start)
	return err
}

// writePiece returns how many bytes of the file the piece stands for.
func (s *splitter) writePiece(p piece) (int64, error) {
	s.recipe.Number(int64(p.op))
	if p.op.namesPage() {
		s.recipe.Signed(int64(p.page - s.last.page))
	}
	switch p.op {
	case opSegment, opDeepSegment:
		return s.writeSegment(p)
	case opBytes:
		s.recipe.Text(p.data)
	case opZeros:
		s.recipe.Number(p.size)
	case opOffsets, opSizes:
		s.writeTable(p)
	}
	return p.size, nil
}

func (s *splitter) writeTable(p piece) {
	s.recipe.Number(p.size/int64(len(p.values)) - 1)
	guesses := recipe.GuessWriter{Writer: s.recipe}
	s.maps[p.page].run(int(p.op-opOffsets), func(i int, guess, before int64) int64 {
		if p.values[i] == guess {
			guesses.Hit()
		} else {
			guesses.Miss()
			guesses.Signed(p.values[i] - before)
		}
		return p.values[i]
	})
	guesses.End()
}

func (s *splitter) writeSegment(p piece) (size int64, err error) {
	pg := s.pages[p.page]
	if s.recipe.Signed(int64(p.index - s.last.index)); p.op == opDeepSegment {
		s.recipe.Number(int64(pg.sharers - 1))
	}
	switch {
	case !pg.padded(pg.segment(p.index)):
	case p.fresh:
		s.recipe.Text([]byte{0}) // every guess is right: all zeros
	default:
		if err := s.writePadding(pg, p); err != nil {
			return 0, err
		}
	}
	at := s.savedAt[segmentID{p.page, p.index}]
	size, err = pg.method.compression().analyze(&s.habits, s.recipe, storedSegment{s.file, pg, p.index}, io.NewSectionReader(s.saved.Reader(), at.offset, at.size))
	s.maps[p.page].place(p.index, span{p.offset, size})
	s.last = p
	return size, err
}

// eachRow decodes a page's rows of a segment, and passes them on without the predictor.
func (s *splitter) eachRow(d decoder, pg *page, index int, use func(row []byte, y int)) error {
	row := make([]byte, pg.rowSize())
	for y := range pg.segment(index).rows {
		if err := fill(d, row); err != nil {
			return err
		}
		pg.accumulate(row, &s.scratch)
		use(row, y)
	}
	return nil
}

// staleTile returns the plain bytes of the tile before a piece, or nil.
func (s *splitter) staleTile(pg *page, p piece) (stale []byte, err error) {
	if s.last.op != opSegment || p.op != opSegment || s.last.page != p.page || !pg.keepsTile() {
		return nil, nil
	}
	d, err := s.decoders.open(storedSegment{s.file, pg, s.last.index})
	if err == nil {
		err = s.eachRow(d, pg, s.last.index, func(row []byte, _ int) { stale = append(stale, row...) })
	}
	return stale, err
}

// writePadding writes a series for each page that has samples in a segment.
func (s *splitter) writePadding(pg *page, p piece) error {
	stale, err := s.staleTile(pg, p)
	if err != nil {
		return err
	}
	d, err := s.decoders.open(storedSegment{s.file, pg, p.index})
	for sharer, room := 0, maxExtra; sharer < pg.sharers && err == nil; sharer++ {
		var corrections bytes.Buffer
		guesses := &recipe.GuessWriter{Writer: recipe.NewWriter(&corrections)}
		padder := newPadder(&pg.layout, pg.segment(p.index), stale)
		err = s.eachRow(d, pg, p.index, func(row []byte, y int) {
			if corrections.Len() <= room {
				padder.save(guesses, row, y)
			}
		})
		guesses.End()
		if err = cmp.Or(err, guesses.Flush()); err == nil && corrections.Len() > room {
			err = fault.Unsupported("TIFF tile has more than %d bytes of padding", maxExtra)
		}
		s.recipe.Text(corrections.Bytes())
		room -= corrections.Len()
	}
	return err
}
