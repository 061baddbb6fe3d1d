package png

import (
	"errors"
	"io"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zlib"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// maxExpansion is the most plain bytes that a byte of deflate can stand for.
const maxExpansion = 1032

var errDataEnds = fault.Invalid("PNG image data ends early")

// splitImage reads the image's stream once for its samples, and again for its
// corrections, which Join needs after the notes on the rows.
func (s *splitter) splitImage() error {
	passes := passesOf(s.info, s.interlaced)
	var plainSize int64
	for _, p := range passes {
		plainSize += p.plainSize()
	}
	if plainSize/maxExpansion > s.image.size {
		return errDataEnds
	}
	if err := s.sink.BeginPage(s.info); err != nil {
		return err
	}
	surplus, err := s.readSamples(passes)
	if err != nil {
		return err
	}
	s.recipe.Number(recordImage)
	if s.Pixels {
		return nil
	}
	s.image.save(s.recipe)
	for _, p := range passes {
		p.saveNotes(s.recipe)
	}
	s.recipe.Text(surplus)
	return s.saveStream()
}

// readSamples gives each pass an inflater of its own, so that the rows of an
// interlaced page are complete in order. It returns the bytes after the last row.
func (s *splitter) readSamples(passes []*pass) (surplus []byte, err error) {
	inflaters := make([]io.Reader, len(passes))
	var start int64
	for i, p := range passes {
		if inflaters[i], err = zlib.NewReader(s.image.open(s.file)); err == nil {
			_, err = io.CopyN(io.Discard, inflaters[i], start)
		}
		if err != nil {
			return nil, inflateError(err)
		}
		start += p.plainSize()
		p.allocate(s.info.Channels)
	}
	for y := range s.info.Height {
		row, err := s.sink.NextRow()
		for i, p := range passes {
			if err == nil && p.has(y) {
				err = s.readRow(p, row, inflaters[i])
			}
		}
		if err != nil {
			return nil, err
		}
	}
	limit := min(s.MaxInflated, maxSurplus)
	if surplus, err = io.ReadAll(io.LimitReader(inflaters[len(passes)-1], limit+1)); err != nil {
		return nil, inflateError(err)
	}
	if len(surplus) > maxSurplus {
		return nil, fault.Unsupported("PNG image data has more than %d bytes after the last row", maxSurplus)
	} else if int64(len(surplus)) > limit {
		return nil, fault.Limit("PNG image data after the last row exceeds the inflation limit of %d bytes", limit)
	}
	s.MaxInflated -= int64(len(surplus))
	return surplus, nil
}

func (s *splitter) readRow(p *pass, page [][]uint16, inflater io.Reader) error {
	packed := p.rows.next()
	// The filter byte borrows the place of a zero left of the row.
	line := p.rows.row[p.rows.step-1:]
	if _, err := io.ReadFull(inflater, line); err != nil {
		return inflateError(err)
	}
	filter := line[0]
	if line[0] = 0; filter >= filters {
		return fault.Invalid("PNG row has the unknown filter %d", filter)
	}
	p.rows.unfilter(filter)
	if p.unpack(page, packed); !s.Pixels {
		p.noteRow(filter, packed)
	}
	return nil
}

func inflateError(err error) error {
	var corrupt flate.CorruptInputError
	switch {
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return errDataEnds
	case errors.Is(err, zlib.ErrChecksum):
		return fault.Invalid("PNG image data fails its Adler-32 check")
	case errors.Is(err, zlib.ErrHeader) || errors.Is(err, zlib.ErrDictionary) || errors.As(err, &corrupt):
		return fault.Invalid("PNG image data is not a valid zlib stream")
	}
	return err
}

// saveStream writes the corrections, and the data that follows the stream.
func (s *splitter) saveStream() error {
	size, err := s.analyzer.Analyze(io.Discard, partWriter{s.recipe}, s.image.open(s.file))
	if err != nil {
		return err
	}
	s.recipe.Number(0)
	if s.recipe.Number(s.image.size - size); size == s.image.size {
		return nil
	}
	data := s.image.open(s.file)
	if _, err := io.CopyN(io.Discard, data, size); err != nil {
		return err
	}
	_, err = io.Copy(s.recipe, data)
	return err
}

// A partWriter writes bytes as parts, each after its length, so that Describe
// can pass over corrections without decoding them. A length of zero ends them.
type partWriter struct{ recipe recipe.Writer }

func (w partWriter) Write(b []byte) (int, error) {
	if len(b) > 0 {
		w.recipe.Text(b)
	}
	return len(b), nil
}
