package tiff

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"math"

	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
	"github.com/mdlz/mdlz/internal/source/recode/deflate"
	"github.com/mdlz/mdlz/internal/source/recode/lzw"
	"github.com/mdlz/mdlz/internal/source/recode/packbits"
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
	head
	recipe  *recipe.Reader
	file    output
	out     *bufio.Writer
	ledgers []ledger
	rows    segmentReader
	// page and index are those of the latest segment.
	page, index int

	plain    *bufio.Reader
	lzw      *lzw.Model
	packBits packbits.Model
	deflate  deflate.Rebuilder
}

// Join implements source.Format.
func (Format) Join(w io.Writer, from io.Reader, pages source.Pages) error {
	j := &joiner{
		recipe: recipe.NewReader(from), file: output{w: w}, rows: segmentReader{band: band{pages: pages}}, index: -1,
		plain: bufio.NewReaderSize(nil, bufferSize), lzw: lzw.NewModel(),
	}
	j.out = bufio.NewWriterSize(&j.file, 2*bufferSize)
	if err := j.readLayouts(pages); err != nil {
		return err
	}
	for {
		op := op(j.recipe.Int(int(opProfile)))
		if op == opEnd {
			return cmp.Or(j.recipe.Err(), j.out.Flush())
		}
		if err := j.piece(op); err != nil {
			return cmp.Or(j.recipe.Err(), err)
		}
	}
}

func (j *joiner) readLayouts(pages source.Pages) error {
	if j.head = readHead(j.recipe, pages.Count()); j.recipe.Err() != nil || pages.Count() == 0 {
		return j.recipe.Reject("has no TIFF page")
	}
	segments := 0
	for page := range pages.Count() {
		l := &layout{j.describe(page).storage, pages.Info(page), j.order}
		if !l.usable() || l.count() > maxSegments-segments {
			return j.recipe.Reject("has TIFF strips or tiles that do not fit the page")
		}
		segments += l.count()
		j.ledgers = append(j.ledgers, ledger{layout: l})
	}
	return nil
}

func (j *joiner) piece(op op) error {
	switch op {
	case opBytes:
		j.recipe.Copy(j.out, j.recipe.Number(math.MaxInt64))
		return nil
	case opZeros:
		_, err := io.CopyN(j.out, zeroReader{}, j.recipe.Number(math.MaxInt64))
		return err
	}
	page := j.step(j.page, len(j.ledgers))
	var data []byte
	switch op {
	case opSegment:
		return j.segment(page, j.step(j.index, j.ledgers[page].count()))
	case opOffsets, opSizes:
		return j.table(page, int(op-opOffsets))
	case opPalette:
		data = dialect{order: j.order}.put(nil, 2, colorMap(j.ledgers[page].info.Palette)...)
	default:
		number := j.describe(page).profile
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

// colorMap lists a palette's reds, then its greens, then its blues.
func colorMap(palette [][4]uint16) (values []int64) {
	for part := range 3 {
		for _, entry := range palette {
			values = append(values, int64(entry[part]))
		}
	}
	return values
}

func (j *joiner) table(page, table int) (err error) {
	size, guesses := j.recipe.Int(7)+1, recipe.GuessReader{Reader: j.recipe}
	j.ledgers[page].run(table, func(_ int, value, before int64) int64 {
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

func (j *joiner) segment(page, index int) error {
	l := &j.ledgers[page]
	j.page, j.index = page, index
	j.rows.open(page, l.layout, index, j.recipe)
	if err := cmp.Or(j.recipe.Err(), j.reverse(l.reversed)); err != nil {
		return err
	}
	start := j.offset()
	if err := j.compress(l.layout); err != nil {
		return err
	}
	l.place(index, span{start, j.offset() - start})
	return j.reverse(false)
}

func (j *joiner) compress(l *layout) error {
	j.plain.Reset(&j.rows)
	switch l.method {
	case uncompressed:
		_, err := io.Copy(j.out, &j.rows)
		return err
	case packBits:
		return j.packBits.Rebuild(j.out, j.recipe, j.plain, l.rowSize())
	case deflated:
		surplus := bytes.NewReader(j.recipe.Text(maxExtra))
		return j.deflate.Rebuild(j.out, io.MultiReader(&j.rows, surplus), j.recipe.Rest())
	default:
		return j.lzw.Rebuild(j.out, j.recipe, j.plain, l.method == oldLZW)
	}
}
