package tiff

import (
	"bufio"
	"errors"
	"io"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zlib"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source/recode/lzw"
	"github.com/mdlz/mdlz/internal/source/recode/packbits"
)

const bufferSize = 1 << 15

// A stream reads the stored bytes of one segment after another.
type stream struct {
	*bufio.Reader
}

func (s *stream) open(file io.ReaderAt, at span, reversed bool) *bufio.Reader {
	var r io.Reader = io.NewSectionReader(file, at.offset, at.size)
	if reversed {
		r = reversingReader{r}
	}
	if s.Reader == nil {
		s.Reader = bufio.NewReaderSize(nil, bufferSize)
	}
	s.Reset(r)
	return s.Reader
}

type reversingReader struct{ io.Reader }

func (r reversingReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	reverseBits(p[:n])
	return n, err
}

// A decoder reads the plain bytes of one segment after another.
type decoder struct {
	plain    io.Reader
	stored   stream
	packBits packbits.Reader
	lzw      *lzw.Reader
	zlib     io.ReadCloser
}

func (d *decoder) open(file io.ReaderAt, pg *page, index int) (err error) {
	stored := d.stored.open(file, pg.segments[index], pg.reversed)
	switch pg.method {
	case uncompressed:
		d.plain = stored
	case packBits:
		d.packBits.Reset(stored)
		d.plain = &d.packBits
	case standardLZW, oldLZW:
		if d.lzw == nil {
			d.lzw = new(lzw.Reader)
		}
		d.lzw.Reset(stored, pg.method == oldLZW)
		d.plain = d.lzw
	case deflated:
		if resetter, ok := d.zlib.(zlib.Resetter); ok {
			err = resetter.Reset(stored, nil)
		} else {
			d.zlib, err = zlib.NewReader(stored)
		}
		d.plain = d.zlib
	}
	return dataError(err)
}

// fill reads plain bytes that the segment must have.
func (d *decoder) fill(p []byte) error {
	_, err := io.ReadFull(d.plain, p)
	return dataError(err)
}

// surplus copies up to limit bytes that a Deflate stream has left to w.
func (d *decoder) surplus(w io.Writer, limit int64) (int64, error) {
	n, err := io.Copy(w, io.LimitReader(d.plain, limit+1))
	if n > limit {
		return n, fault.Limit("TIFF strip or tile inflates to over %d bytes more than its samples", limit)
	}
	return n, dataError(err)
}

// dataError turns the errors that bad data causes into faults.
func dataError(err error) error {
	if err == nil {
		return nil
	}
	var corrupt flate.CorruptInputError
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return fault.Invalid("TIFF strip or tile ends early")
	case errors.As(err, &corrupt), errors.Is(err, zlib.ErrHeader), errors.Is(err, zlib.ErrChecksum), errors.Is(err, zlib.ErrDictionary):
		return fault.Invalid("TIFF has corrupt Deflate data: %v", err)
	default:
		return err
	}
}
