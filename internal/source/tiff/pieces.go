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
	opSegment // this and those below name a page
	opOffsets
	opSizes
	opPalette
	opProfile
)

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
		if !keepsSegments(pg) {
			continue
		}
		for i, at := range pg.segments {
			pieces = append(pieces, piece{span: at, op: opSegment, page: n, index: i})
		}
		for table, f := range pg.tables {
			if values := s.integers(f, pg.count()); len(values) > 1 && slices.Max(values) < maxValue {
				at := span{f.data.offset, int64(len(values) * f.kind.size())}
				pieces = append(pieces, piece{span: at, op: opOffsets + op(table), page: n, values: values})
			}
		}
	}
	return pieces
}

// writeRecipe copies the source's bytes between pieces. It leaves out a piece
// that starts inside another, so any overlap comes back exactly.
func (s *splitter) writeRecipe(pieces []piece) error {
	writeHead(s.recipe, s.order, s.profiles.list, s.pages)
	for _, pg := range s.pages {
		s.ledgers = append(s.ledgers, ledger{layout: &pg.layout})
	}
	s.last.index = -1
	slices.SortStableFunc(pieces, func(a, b piece) int { return cmp.Compare(a.offset, b.offset) })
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
	if p.op >= opSegment {
		s.recipe.Signed(int64(p.page - s.last.page))
	}
	switch p.op {
	case opSegment:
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
	s.ledgers[p.page].run(int(p.op-opOffsets), func(i int, guess, before int64) int64 {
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
	s.recipe.Signed(int64(p.index - s.last.index))
	pg := s.pages[p.page]
	if pg.padded(pg.segment(p.index)) {
		corrections := []byte{0} // every guess is right: all zeros
		if !p.fresh {
			if corrections, err = s.padding(pg, p); err != nil {
				return 0, err
			}
		}
		s.recipe.Text(corrections)
	}
	size, err = s.analyze(pg, p)
	s.ledgers[p.page].place(p.index, span{p.offset, size})
	s.last = p
	return size, err
}

// eachRow decodes a segment and passes on its rows, without the predictor.
func (s *splitter) eachRow(pg *page, index int, use func(row []byte, y int)) error {
	if err := s.decoder.open(s.file, pg, index); err != nil {
		return err
	}
	row := make([]byte, pg.rowSize())
	for y := range pg.segment(index).rows {
		if err := s.decoder.fill(row); err != nil {
			return err
		}
		pg.accumulate(row)
		use(row, y)
	}
	return nil
}

func (s *splitter) padding(pg *page, p piece) ([]byte, error) {
	var stale []byte
	if s.last.index >= 0 && s.last.page == p.page && pg.keepsTile() {
		if err := s.eachRow(pg, s.last.index, func(row []byte, _ int) { stale = append(stale, row...) }); err != nil {
			return nil, err
		}
	}
	var corrections bytes.Buffer
	guesses := &recipe.GuessWriter{Writer: recipe.NewWriter(&corrections)}
	padder := newPadder(&pg.layout, pg.segment(p.index), stale)
	err := s.eachRow(pg, p.index, func(row []byte, y int) {
		if corrections.Len() <= maxExtra {
			padder.save(guesses, row, y)
		}
	})
	guesses.End()
	if err = cmp.Or(err, guesses.Flush()); err == nil && corrections.Len() > maxExtra {
		err = fault.Limit("TIFF tile has more than %d bytes of padding", maxExtra)
	}
	return corrections.Bytes(), err
}

// analyze writes what it takes to compress a segment as the source did, and
// returns how many of its bytes that rebuilds.
func (s *splitter) analyze(pg *page, p piece) (int64, error) {
	if pg.method == uncompressed {
		return p.size, nil
	}
	stored := s.stored.open(s.file, p.span, pg.reversed)
	if pg.method == deflated {
		if err := s.writeSurplus(pg, p.index); err != nil {
			return 0, err
		}
		return s.deflate.Analyze(io.Discard, s.recipe, stored)
	}
	if err := s.decoder.open(s.file, pg, p.index); err != nil {
		return 0, err
	}
	s.plain.Reset(io.LimitReader(s.decoder.plain, pg.plainSize(p.index)))
	if pg.method == packBits {
		return s.packBits.Analyze(s.recipe, stored, s.plain, pg.rowSize())
	}
	return s.lzw.Analyze(s.recipe, stored, s.plain, pg.method == oldLZW)
}

func (s *splitter) writeSurplus(pg *page, index int) error {
	var surplus bytes.Buffer
	if s.hasSurplus[segmentID{pg, index}] {
		if err := s.eachRow(pg, index, func([]byte, int) {}); err != nil {
			return err
		}
		if _, err := s.decoder.surplus(&surplus, maxExtra); err != nil {
			return err
		}
	}
	s.recipe.Text(surplus.Bytes())
	return nil
}
