package tiff

import (
	"bufio"
	"cmp"
	"io"
	"math"

	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// An output counts the bytes of the file, and reverses their bits on request.
type output struct {
	w        io.Writer
	offset   int64
	reversed bool
	scratch  []byte
}

func (o *output) Write(p []byte) (int, error) {
	if o.reversed {
		o.scratch = append(o.scratch[:0], p...)
		p = o.scratch
		reverseBits(p)
	}
	n, err := o.w.Write(p)
	o.offset += int64(n)
	return n, err
}

type joiner struct {
	*head
	excerpts excerpts
	recipe   *recipe.Reader
	file     output
	out      *bufio.Writer
	maps     []segmentMap
	maker    segmentMaker
	habits   habits
	last     piece // the latest segment
}

// Join implements source.Format.
func (f Format) Join(w io.Writer, from io.Reader, pages source.Pages) error {
	j := &joiner{recipe: recipe.NewReader(from), file: output{w: w}, last: piece{index: -1}}
	j.out, j.maker.cache.pages = bufio.NewWriterSize(&j.file, 2*bufferSize), pages
	j.head = f.readHead(j.recipe, pages.Count())
	lastOp := opProfile
	defer j.excerpts.bytes.Close()
	if !f.firstEdition {
		lastOp = opExcerpt
		j.excerpts.read(j.recipe)
	}
	if j.maps = j.segmentMaps(j.recipe, pages); j.recipe.Err() != nil {
		return j.recipe.Err()
	}
	for {
		op := op(j.recipe.Int(int(lastOp)))
		if op == opEnd {
			return cmp.Or(j.recipe.Err(), j.out.Flush())
		}
		if err := j.piece(op); err != nil {
			return cmp.Or(j.recipe.Err(), err)
		}
	}
}

// segmentMaps checks the descriptions against the pages, and returns an empty map for each.
func (h *head) segmentMaps(r *recipe.Reader, pages source.Shapes) (maps []segmentMap) {
	for page, segments := 0, 0; page < pages.Count() && r.Err() == nil; page++ {
		l := &layout{h.run(page).storage, pages.Info(page), h.order}
		if !l.usable() || l.count() > maxSegments-segments || h.entries == nil && l.info.Kind != nil {
			_ = r.Reject("has TIFF strips or tiles that do not fit the page")
			return nil
		}
		maps, segments = append(maps, segmentMap{layout: l}), segments+l.count()
	}
	return maps
}

func (j *joiner) piece(op op) error {
	switch op {
	case opBytes:
		j.recipe.Copy(j.out, j.recipe.Number(math.MaxInt64))
		return nil
	case opZeros:
		_, err := io.CopyN(j.out, zeroReader{}, j.recipe.Number(math.MaxInt64))
		return err
	case opExcerpt:
		x := j.excerpts.find(j.offset())
		if x.size == 0 || x.offset != j.offset() {
			return j.recipe.Reject("names a missing excerpt")
		}
		_, err := io.Copy(j.out, io.NewSectionReader(j.excerpts.bytes.Reader(), x.held, x.size))
		return err
	}
	page := j.step(j.last.page, len(j.maps))
	var data []byte
	switch op {
	case opSegment, opDeepSegment:
		return j.segment(piece{op: op, page: page, index: j.step(j.last.index, j.maps[page].count())})
	case opOffsets, opSizes:
		return j.table(page, int(op-opOffsets))
	case opPalette:
		data = dialect{order: j.order}.put(nil, 2, colorMap(j.maps[page].info.Palette)...)
	default:
		number := j.run(page).profile
		if number == 0 {
			return j.recipe.Reject("names a missing ICC profile")
		}
		data = j.profiles[number-1]
	}
	_, err := j.out.Write(data)
	return err
}

// step reads one of count things, as its distance from another.
func (j *joiner) step(from, count int) int {
	to := int64(from) + j.recipe.Signed()
	if to < 0 || to >= int64(count) {
		_ = j.recipe.Reject("names a missing TIFF page, strip or tile")
		return 0
	}
	return int(to)
}

type zeroReader struct{}

func (zeroReader) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

func (j *joiner) table(page, table int) (err error) {
	size, guesses := j.recipe.Int(7)+1, recipe.GuessReader{Reader: j.recipe}
	j.maps[page].run(table, func(_ int, value, before int64) int64 {
		if !guesses.Hit() {
			value = before + guesses.Signed()
		}
		_, err = j.out.Write(dialect{order: j.order}.put(j.out.AvailableBuffer(), size, value))
		return value
	})
	return err
}

func (j *joiner) offset() int64 { return j.file.offset + int64(j.out.Buffered()) }

// reverse says whether the bytes that follow have their bits reversed.
func (j *joiner) reverse(on bool) (err error) {
	if on != j.file.reversed {
		err, j.file.reversed = j.out.Flush(), on
	}
	return err
}

func (j *joiner) segment(p piece) error {
	m, more := &j.maps[p.page], 0
	if p.op == opDeepSegment {
		more = j.sharers(p.page)
	}
	j.last = p
	j.maker.open(p, more, m.layout, j.recipe)
	if err := cmp.Or(j.recipe.Err(), j.reverse(m.reversed)); err != nil {
		return err
	}
	start := j.offset()
	if err := m.method.compression().rebuild(&j.habits, j.out, j.recipe, plainSegment{&j.maker, m.layout, p.index}); err != nil {
		return err
	}
	m.place(p.index, span{start, j.offset() - start})
	return j.reverse(false)
}

// sharers reads how many of the next pages have samples in a page's deep segment.
func (j *joiner) sharers(page int) int {
	more := j.recipe.Int(min(j.run(page).end-page, maxTileDepth) - 1)
	shape := func(m segmentMap) [6]int {
		return [...]int{m.info.Width, m.info.Height, m.info.Channels, m.depth(), int(m.info.KindID()), int(flags(m.info.Signed))}
	}
	for _, m := range j.maps[page:][:more+1] {
		if m.method > deflated || shape(m) != shape(j.maps[page]) {
			_ = j.recipe.Reject("has a deep tile that does not suit its pages")
		}
	}
	return more
}
