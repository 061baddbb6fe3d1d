package parts

import (
	"bufio"
	"errors"
	"io"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// Samples are pages of one shape that follow one another in a file.
type Samples struct {
	Page  raster.Info
	Count int64
	Layout
}

// maxSide keeps the arithmetic on a header's numbers within range.
const maxSide = 1<<31 - 1

func (a Samples) shape() (*shape, error) {
	if min(a.Page.Width, a.Page.Height, a.Page.Channels) < 1 || a.Count < 1 {
		return nil, fault.Invalid("the image is empty")
	}
	if a.Page.Channels > raster.MaxChannels {
		return nil, fault.Unsupported("the image has over %d channels", raster.MaxChannels)
	}
	s, ok := newShape(a.complete(a.Page), a.Page)
	if !ok {
		return nil, fault.Unsupported("the image's rows are too long, or their packing is unknown")
	}
	return s, nil
}

// LineSize returns the bytes in a line, or zero if the layout is invalid.
func (a Samples) LineSize() int64 {
	s, err := a.shape()
	if err != nil {
		return 0
	}
	return int64(s.size)
}

// Samples takes bare samples, which lie in at most size bytes from an offset. If
// they are cut short it takes what is there, with a notice.
func (s *Splitter) Samples(offset, size int64, a Samples) error {
	if err := s.claim(offset); err != nil {
		return err
	}
	shape, err := a.shape()
	if err != nil {
		return err
	}
	size = min(size, s.File.Size()-offset)
	rows := shape.rowsWithin(size)
	whole := min(a.Count, rows/shape.rows(1))
	if whole > 0 {
		if err := s.takeSamples(offset, size, shape, whole); err != nil || whole == a.Count {
			return err
		}
	}
	if a.Page.Height = int(rows % shape.rows(1)); a.Page.Height > 0 && shape.planes == 1 && shape.LineRows == 1 {
		done := shape.rows(whole) * int64(shape.size)
		shape, _ = a.shape()
		if err := s.takeSamples(offset+done, size-done, shape, 1); err != nil {
			return err
		}
	} else if whole == 0 {
		return fault.Invalid("the samples are cut short")
	}
	s.Notice("the samples are cut short; they are modelled as far as they go")
	return nil
}

// rowsWithin returns how many rows have all their samples in so many bytes.
func (s *shape) rowsWithin(size int64) int64 {
	lines, words := size/int64(s.size), min(size%int64(s.size)/int64(s.WordSize), int64(s.words))
	rowBits := int64(s.samples/s.LineRows) * int64(s.bits)
	return lines*int64(s.LineRows) + min(words*int64(s.Used)/rowBits, int64(s.LineRows))
}

// takeSamples takes as many of count pages as the limits allow.
func (s *Splitter) takeSamples(offset, size int64, shape *shape, count int64) error {
	taken, err := s.room(shape.page, min(count, maxSide), 0, 0)
	if err != nil {
		return err
	}
	data := io.NewSectionReader(s.File, offset, size)
	if shape, err = shape.fitted(data, taken); err != nil {
		return s.stop(err)
	}
	// The last line may lack its padding, or rows that belong to no page of ours.
	full := shape.lines(taken) * int64(shape.size)
	length := min(full, size)
	if last := shape.rows(taken) % int64(shape.LineRows); last > 0 {
		words := last * int64(shape.samples/shape.LineRows) * int64(shape.bits) / int64(shape.Used)
		length = full - int64(shape.size) + words*int64(shape.WordSize)
	}
	if err := s.beginPart(s.base+offset, float64(taken)*float64(shape.page.Width)*float64(shape.page.Height), samplesRecord); err != nil {
		return err
	}
	s.recipe.Number(taken)
	shape.write(s.recipe)
	s.recipe.Number(full - length)
	s.position += length
	if err := s.writeSamples(io.NewSectionReader(data, 0, min(full, size)), shape, taken); err != nil || taken == count {
		return err
	}
	_, err = s.room(shape.page, 1, 0, 0)
	return err
}

// writeSamples hands the sink the pages, and the recipe their spare bits.
func (w *writer) writeSamples(data *io.SectionReader, s *shape, pages int64) error {
	guesses, spare := &recipe.GuessWriter{Writer: w.recipe}, newSpareBits(s)
	defer guesses.End()
	cursors := make([]*cursor, s.planes)
	for i := range cursors {
		cursors[i] = newCursor(s, data)
	}
	first := cursors[0]
	save := func() { spare.save(guesses, first.line, first.samples) }
	if spare != nil && s.planes == 1 {
		first.loaded = save
	}
	for page := range pages {
		for plane, c := range cursors {
			c.seek(s.rows(page) + int64(plane)*int64(s.page.Height))
		}
		err := w.writePage(s.page, func(row [][]uint16) error {
			for plane, c := range cursors {
				if s.scatter(row, plane, c.next()); c.err != nil {
					return c.err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	if spare != nil && s.planes > 1 {
		// The planes were read side by side, and spare bits go in the file's order.
		first.seek(0)
		for range s.lines(pages) {
			first.load()
			save()
		}
	}
	return w.stop(first.err)
}

// A cursor reads the rows of bare samples, in the file's order.
type cursor struct {
	*shape
	data    *io.SectionReader
	in      *bufio.Reader
	line    []byte
	samples []uint16
	row     int64
	stale   bool // whether the line that holds row is yet to be loaded
	// loaded, if not nil, is called for each line.
	loaded func()
	err    error
}

func newCursor(s *shape, data *io.SectionReader) *cursor {
	in := bufio.NewReaderSize(nil, int(min(data.Size(), 1<<16)))
	return &cursor{shape: s, data: data, in: in, line: make([]byte, s.size), samples: make([]uint16, s.samples*s.span), row: -1}
}

func (c *cursor) seek(row int64) {
	if row != c.row {
		c.in.Reset(io.NewSectionReader(c.data, row/int64(c.LineRows)*int64(c.size), c.data.Size()))
		c.row, c.stale = row, true
	}
}

// load reads the next line. Past the end of the data there are zeros.
func (c *cursor) load() {
	n, err := io.ReadFull(c.in, c.line)
	if clear(c.line[n:]); err != nil && !errors.Is(err, io.ErrUnexpectedEOF) {
		c.err = err
	}
	c.unpack(c.samples, c.line)
	if c.stale = false; c.loaded != nil {
		c.loaded()
	}
}

func (c *cursor) next() []uint16 {
	place := int(c.row % int64(c.LineRows))
	if place == 0 || c.stale {
		c.load()
	}
	c.row++
	length := len(c.samples) / c.LineRows
	return c.samples[place*length:][:length]
}
