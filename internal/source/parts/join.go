package parts

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"math"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
	"github.com/mdlz/mdlz/internal/source/recode/packbits"
)

// Join implements source.Format.
func (f *format) Join(w io.Writer, from io.Reader, pages source.Pages) error {
	j := &joiner{out: bufio.NewWriterSize(w, 1<<16), recipe: recipe.NewReader(from), pages: pages}
	if err := (&walk{recipe: j.recipe, shapes: pages, catalog: f.catalog}).run(j); err != nil {
		return err
	}
	return j.out.Flush()
}

type joiner struct {
	out    *bufio.Writer
	recipe *recipe.Reader
	pages  source.Pages
	runs   packbits.Model
}

func (j *joiner) note(int64, []byte) {}

func (j *joiner) bytes(size int64) { j.recipe.Copy(j.out, size) }

func (j *joiner) cards(size int64) { j.recipe.Copy(&cardFiller{out: j.out}, size) }

func (j *joiner) samples(pages pageRange, s *shape, cut int) error {
	return j.writeLines(j.out, pages, s, cut)
}

func (j *joiner) writeLines(w io.Writer, pages pageRange, s *shape, cut int) error {
	line, samples := make([]byte, s.size), make([]uint16, s.samples*s.span)
	guesses, spare := &recipe.GuessReader{Reader: j.recipe}, newSpareBits(s)
	rowLength, height := len(samples)/s.LineRows, int64(s.page.Height)
	for next, rows := int64(0), s.rows(int64(pages.count)); next < rows; {
		filled := 0
		for ; filled < len(samples) && next < rows; filled, next = filled+rowLength, next+1 {
			plane := next / height
			row, err := j.pages.Row(pages.first+int(plane/int64(s.planes)), int(next%height))
			if err != nil {
				return err
			}
			s.gather(samples[filled:], int(plane%int64(s.planes)), row)
		}
		clear(samples[filled:])
		if s.pack(line, samples); spare != nil {
			spare.restore(guesses, line)
		}
		if next == rows {
			line = line[:len(line)-cut]
		}
		if _, err := w.Write(line); err != nil || j.recipe.Err() != nil {
			return cmp.Or(err, j.recipe.Err())
		}
	}
	return nil
}

func (j *joiner) packBits(page pageRange, s *shape) error {
	plain := bytes.NewBuffer(make([]byte, 0, s.rows(1)*int64(s.size)))
	if err := j.writeLines(plain, page, s, 0); err != nil {
		return err
	}
	words, slice := plain.Bytes(), make([]byte, s.page.Width*s.page.Height)
	for segment := range s.planes * s.WordSize {
		j.bytes(j.recipe.Number(math.MaxInt64))
		s.eachByte(segment, func(i, place int) { slice[i] = words[place] })
		series := &io.LimitedReader{R: j.recipe.Rest(), N: j.recipe.Number(math.MaxInt64)}
		corrections := recipe.NewReader(series)
		err := j.runs.Rebuild(j.out, corrections, bufio.NewReader(bytes.NewReader(slice)), s.page.Width)
		j.recipe.Copy(io.Discard, series.N)
		if err = cmp.Or(j.recipe.Err(), corrections.Err(), err); err != nil {
			return err
		}
	}
	return nil
}

func (j *joiner) nested(n nestedFile) error {
	out := &gapWriter{j.out, n.gaps}
	if err := n.format.Join(out, n.recipe, &nestedPages{pageRange: n.pages, pages: j.pages, flip: n.flip}); err != nil {
		return err
	}
	if len(out.gaps) > 0 {
		return j.recipe.Reject("has a gap past the end of a nested file")
	}
	return nil
}

// A gapWriter puts each gap in before the byte that follows it.
type gapWriter struct {
	out  *bufio.Writer
	gaps []gap
}

func (g *gapWriter) Write(b []byte) (int, error) {
	rest := b
	for len(g.gaps) > 0 {
		next := &g.gaps[0]
		if next.after >= int64(len(rest)) {
			next.after -= int64(len(rest))
			break
		}
		// The writer keeps its first error.
		_, _ = g.out.Write(rest[:next.after])
		_, _ = g.out.Write(next.bytes)
		rest, g.gaps = rest[next.after:], g.gaps[1:]
	}
	_, err := g.out.Write(rest)
	return len(b), err
}

// nestedPages is the source.Pages of a nested file.
type nestedPages struct {
	pageRange
	pages   source.Pages
	flip    bool
	flipped [][]uint16
}

func (p *nestedPages) Row(page, y int) ([][]uint16, error) {
	if page < 0 || page >= p.count {
		return nil, fault.Invalid("the recipe asks for a page that the nested file does not have")
	}
	row, err := p.pages.Row(p.first+page, y)
	if err != nil || !p.flip {
		return row, err
	}
	info := p.Info(page)
	if info.Kind != nil {
		return row, nil
	}
	if len(p.flipped) != len(row) || len(p.flipped[0]) != info.Width {
		p.flipped = info.NewBlock(info.Width, 1).Planes
	}
	flipRow(p.flipped, row, info.Depth)
	return p.flipped, nil
}

// Pool implements source.Threaded.
func (p *nestedPages) Pool() *parallel.Pool {
	if threaded, ok := p.pages.(source.Threaded); ok {
		return threaded.Pool()
	}
	return nil
}
