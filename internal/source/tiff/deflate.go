package tiff

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zlib"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// deflateCodes are zlib streams. One may hold a surplus after the plain bytes.
type deflateCodes struct{ byteCodes }

func (deflateCodes) newDecoder() decoder { return new(inflater) }

func (deflateCodes) analyze(h *habits, w recipe.Writer, s storedSegment, surplus *io.SectionReader) (int64, error) {
	w.Number(surplus.Size())
	if _, err := io.Copy(w, surplus); err != nil {
		return 0, err
	}
	return h.analyzer.Analyze(io.Discard, w, s.open(&h.stored))
}

func (deflateCodes) rebuild(h *habits, w *bufio.Writer, r *recipe.Reader, s plainSegment) error {
	surplus := bytes.NewReader(r.Text(maxExtra))
	return h.rebuilder.Rebuild(w, io.MultiReader(s, surplus), r.Rest())
}

type inflater struct {
	stored *bufio.Reader
	zlib   io.ReadCloser
	buffer [512]byte
}

func (d *inflater) open(s storedSegment) (err error) {
	if resetter, ok := d.zlib.(zlib.Resetter); ok {
		return inflateError(resetter.Reset(s.open(&d.stored), nil))
	}
	d.zlib, err = zlib.NewReader(s.open(&d.stored))
	return inflateError(err)
}

func (d *inflater) Read(p []byte) (int, error) {
	n, err := d.zlib.Read(p)
	return n, inflateError(err)
}

// finish checks the end of the stream, and saves its surplus.
func (d *inflater) finish(rest *remainder) error {
	limit := min(rest.inflatable, maxExtra)
	n, err := io.CopyBuffer(rest.Writer, io.LimitReader(d, limit+1), d.buffer[:])
	switch rest.inflatable -= n; {
	case n > maxExtra:
		return fault.Unsupported("TIFF strip or tile inflates to over %d bytes more than its samples", limit)
	case n > limit:
		return fault.Limit("TIFF strip or tile inflates to over %d bytes more than its samples", limit)
	}
	return endsEarly(err)
}

// inflateError turns the errors that bad data causes into faults.
func inflateError(err error) error {
	if err == nil {
		return nil
	}
	var corrupt flate.CorruptInputError
	if errors.As(err, &corrupt) || errors.Is(err, zlib.ErrHeader) || errors.Is(err, zlib.ErrChecksum) || errors.Is(err, zlib.ErrDictionary) {
		return fault.Invalid("TIFF has corrupt Deflate data: %v", err)
	}
	return err
}
