package tiff

import (
	"bufio"
	"io"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source/recipe"
	"github.com/mdlz/mdlz/internal/source/recode/lzw"
	"github.com/mdlz/mdlz/internal/source/recode/packbits"
)

// maxExpansion is above the plain bytes that byteCodes get from a stored one.
const maxExpansion = 1 << 12

// byteCodes is what the compressions share that take any bytes.
type byteCodes struct{}

func (byteCodes) suits(l *layout) bool { return l.info.KindID() != raster.Coefficients }

func (byteCodes) leastSize(l *layout, index int) int64 { return l.plainSize(index)/maxExpansion + 2 }

// A byteDecoder can stop anywhere, and leaves the rest of a segment unread.
type byteDecoder struct {
	io.Reader
	stored *bufio.Reader
	decode func(stored *bufio.Reader) io.Reader
}

func (d *byteDecoder) open(s storedSegment) error {
	d.Reader = d.decode(s.open(&d.stored))
	return nil
}

func (*byteDecoder) finish(*remainder) error { return nil }

// sideBySide opens a segment's stored bytes and its plain ones.
func (h *habits) sideBySide(s storedSegment) (stored, plain *bufio.Reader, err error) {
	d, err := h.decoders.open(s)
	size := s.page.plainSize(s.index) * int64(s.page.sharers)
	return s.open(&h.stored), resetBuffer(&h.plain, io.LimitReader(d, size)), err
}

type plainCodes struct{ byteCodes }

func (plainCodes) leastSize(l *layout, index int) int64 { return l.plainSize(index) }

func (plainCodes) newDecoder() decoder {
	return &byteDecoder{decode: func(stored *bufio.Reader) io.Reader { return stored }}
}

func (plainCodes) analyze(_ *habits, _ recipe.Writer, s storedSegment, _ *io.SectionReader) (int64, error) {
	return s.page.plainSize(s.index) * int64(s.page.sharers), nil
}

func (plainCodes) rebuild(_ *habits, w *bufio.Writer, _ *recipe.Reader, s plainSegment) error {
	_, err := io.Copy(w, s)
	return err
}

// packBitsCodes are those of TIFF 6.0, section 9.
type packBitsCodes struct{ byteCodes }

func (packBitsCodes) newDecoder() decoder {
	var r packbits.Reader
	return &byteDecoder{decode: func(stored *bufio.Reader) io.Reader {
		r.Reset(stored)
		return &r
	}}
}

func (packBitsCodes) analyze(h *habits, w recipe.Writer, s storedSegment, _ *io.SectionReader) (int64, error) {
	stored, plain, err := h.sideBySide(s)
	if err != nil {
		return 0, err
	}
	return h.packBits.Analyze(w, stored, plain, s.page.rowSize())
}

func (packBitsCodes) rebuild(h *habits, w *bufio.Writer, r *recipe.Reader, s plainSegment) error {
	return h.packBits.Rebuild(w, r, resetBuffer(&h.plain, s), s.rowSize())
}

// lzwCodes are those of TIFF 6.0, section 13.
type lzwCodes struct {
	byteCodes
	style lzw.Style
}

func (h *habits) lzwModel() *lzw.Model {
	if h.lzw == nil {
		h.lzw = lzw.NewModel()
	}
	return h.lzw
}

func (c lzwCodes) newDecoder() decoder {
	var r lzw.Reader
	return &byteDecoder{decode: func(stored *bufio.Reader) io.Reader {
		r.Reset(stored, c.style)
		return &r
	}}
}

func (c lzwCodes) analyze(h *habits, w recipe.Writer, s storedSegment, _ *io.SectionReader) (int64, error) {
	stored, plain, err := h.sideBySide(s)
	if err != nil {
		return 0, err
	}
	return h.lzwModel().Analyze(w, stored, plain, c.style)
}

func (c lzwCodes) rebuild(h *habits, w *bufio.Writer, r *recipe.Reader, s plainSegment) error {
	return h.lzwModel().Rebuild(w, r, resetBuffer(&h.plain, s), c.style)
}
