package tiff

import (
	"bufio"
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source/recipe"
	"github.com/mdlz/mdlz/internal/source/recode/ccitt"
)

// faxCodes are those of TIFF 6.0, sections 10 and 11.
type faxCodes struct{}

func (faxCodes) suits(l *layout) bool { return l.pixelBits() == 1 }

// leastSize allows for a strip that is cut off: a whole one has a bit for each row.
func (faxCodes) leastSize(l *layout, index int) int64 { return int64(l.segment(index).rows/256 + 1) }

func (faxCodes) newDecoder() decoder { return new(faxDecoder) }

func (faxCodes) analyze(h *habits, w recipe.Writer, s storedSegment, _ *io.SectionReader) (int64, error) {
	stream, err := readFaxStream(nil, s)
	if err != nil {
		return 0, err
	}
	return h.fax.Analyze(w, stream, s.page.faxScheme, s.page.columns(), s.page.segment(s.index).rows), nil
}

func (faxCodes) rebuild(h *habits, w *bufio.Writer, r *recipe.Reader, s plainSegment) error {
	return h.fax.Rebuild(w, r, s, s.columns(), s.segment(s.index).rows)
}

func readFaxStream(buffer []byte, s storedSegment) ([]byte, error) {
	section := s.section()
	if section.Size() > ccitt.MaxStream {
		return nil, fault.Unsupported("TIFF has a CCITT strip or tile of over %d bytes", ccitt.MaxStream)
	}
	stream := slices.Grow(buffer[:0], int(section.Size()))[:section.Size()]
	_, err := io.ReadFull(section, stream)
	if s.page.reversed {
		reverseBits(stream)
	}
	return stream, err
}

type faxDecoder struct {
	rowReader
	codes  ccitt.Decoder
	stream []byte
}

func (d *faxDecoder) open(s storedSegment) (err error) {
	d.stream, err = readFaxStream(d.stream, s)
	d.codes.Reset(d.stream, s.page.faxScheme, s.page.columns())
	d.begin(s.page.segment(s.index).rows, s.page.rowSize(), func(row []byte) error {
		d.codes.ReadRow(row)
		return nil
	})
	return err
}

func (d *faxDecoder) finish(rest *remainder) error {
	rest.damaged += min(d.codes.Damaged, 1)
	return nil
}
