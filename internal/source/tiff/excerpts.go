package tiff

import (
	"io"
	"slices"
	"sort"

	"github.com/mdlz/mdlz/internal/source/recipe"
	"github.com/mdlz/mdlz/internal/spool"
)

// Bounds on the excerpts of a recipe.
const (
	maxExcerpts     = 1 << 22
	maxExcerptBytes = 1 << 28
	// maxExcerptValue leaves out fields, such as Photoshop's layers, that are too
	// large to be metadata.
	maxExcerptValue = 1 << 24
)

// excerpts are the parts of a file that a recipe has ahead of its pieces, so that
// its directories can be read without the samples. They are an io.ReaderAt.
type excerpts struct {
	list  []excerpt // in the file's order
	bytes spool.Buffer
}

// An excerpt is a span of the file, and where its bytes are held.
type excerpt struct {
	span
	held int64
}

// take reads an excerpt from a recipe.
func (e *excerpts) take(r *recipe.Reader, at span) {
	e.list = append(e.list, excerpt{at, e.bytes.Size()})
	r.Copy(&e.bytes, at.size)
}

// read reads the excerpts of an untrusted recipe.
func (e *excerpts) read(r *recipe.Reader) {
	end := int64(0)
	for n := r.Int(maxExcerpts); n > 0 && r.Err() == nil; n-- {
		at := span{end + r.Number(max(maxValue-end, 0)), r.Number(maxExcerptBytes - e.bytes.Size())}
		if end = at.end(); at.size == 0 || at.offset > maxValue {
			_ = r.Reject("has an excerpt out of range")
		}
		e.take(r, at)
	}
}

// find returns the excerpt that has the byte at an offset, or the zero excerpt.
func (e *excerpts) find(offset int64) excerpt {
	if i := sort.Search(len(e.list), func(i int) bool { return offset < e.list[i].end() }); i < len(e.list) && e.list[i].offset <= offset {
		return e.list[i]
	}
	return excerpt{}
}

func (e *excerpts) holds(s span) bool { return s.size == 0 || s.end() <= e.find(s.offset).end() }

// ReadAt reads a span that holds accepts.
func (e *excerpts) ReadAt(p []byte, offset int64) (int, error) {
	x := e.find(offset)
	return e.bytes.Reader().ReadAt(p, x.held+offset-x.offset)
}

// parser returns one for the file, or nil if the excerpts lack its header.
func (e *excerpts) parser() *parser {
	p := &parser{file: io.NewSectionReader(e, 0, maxValue), excerpts: e, budget: maxFieldReuse*e.bytes.Size() + fieldAllowance}
	var known bool
	if p.dialect, known = dialectOf(p.read(span{0, 4})); !known {
		return nil
	}
	return p
}

// chooseExcerpts returns the header, the directories, and the values of their fields
// that no piece stands for. The pieces are in the file's order.
func (s *splitter) chooseExcerpts(pieces []piece) (chosen []piece) {
	spans := []span{{0, s.headerSize()}}
	for _, d := range s.dirs {
		spans = append(spans, d.span)
		for _, f := range d.fields {
			if !s.inline(f) && s.holds(f.data) && f.data.size <= maxExcerptValue && len(piecesFrom(pieces, f.data)) == 0 {
				spans = append(spans, f.data)
			}
		}
	}
	room := int64(maxExcerptBytes)
	for _, at := range merge(spans, 1) { // values start at even offsets
		if at.size = min(at.size, s.file.Size()-at.offset); at.size <= room && len(chosen) < maxExcerpts {
			chosen, room = append(chosen, piece{span: at, op: opExcerpt}), room-at.size
		}
	}
	return chosen
}

// piecesFrom returns those of some sorted pieces that start within a span.
func piecesFrom(pieces []piece, at span) []piece {
	first := func(offset int64) int {
		return sort.Search(len(pieces), func(i int) bool { return pieces[i].offset >= offset })
	}
	return pieces[first(at.offset):first(at.end())]
}

// writeExcerpts writes the excerpts as they are once the pieces have changed them.
func (s *splitter) writeExcerpts(excerpts, pieces []piece) {
	s.recipe.Number(int64(len(excerpts)))
	end := int64(0)
	var bytes []byte
	for _, x := range excerpts {
		bytes = slices.Grow(bytes[:0], int(x.size))[:x.size]
		if n, err := s.file.ReadAt(bytes, x.offset); n < len(bytes) && s.err == nil {
			s.err = err
		}
		for _, p := range piecesFrom(pieces, x.span) {
			copy(bytes[p.offset-x.offset:], p.data)
		}
		s.recipe.Number(x.offset - end)
		s.recipe.Text(bytes)
		end = x.end()
	}
}
