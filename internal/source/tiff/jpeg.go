package tiff

import (
	"bufio"
	"cmp"
	"image"
	"io"

	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/source/recipe"
	"github.com/mdlz/mdlz/internal/source/recode/jpeg"
)

// jpegCodes is what lossy and lossless JPEG share (TIFF Technical Note 2): a
// segment is one stream, whose recipe its decoder writes.
type jpegCodes struct{}

func (jpegCodes) leastSize(*layout, int) int64 { return 1 }

func (jpegCodes) analyze(_ *habits, w recipe.Writer, s storedSegment, streamRecipe *io.SectionReader) (int64, error) {
	_, err := io.Copy(w, streamRecipe)
	return s.section().Size(), err
}

// A jpegDecoder gives the rows of a stream.
type jpegDecoder struct {
	rowReader
	stream *jpeg.Stream
	codes  *jpeg.Decoder
	frame  *cosine.Frame // of the page
	cells  [][]uint16
}

func (d *jpegDecoder) openStream(s storedSegment) (err error) {
	if d.stream, err = jpeg.Parse(s.section(), s.page.jpegTables); err != nil {
		return err
	}
	d.codes, d.cells = d.stream.NewDecoder(), newStreamRow(&d.stream.Layout)
	d.frame, _ = s.page.info.Kind.(*cosine.Frame)
	return nil
}

func newStreamRow(l *jpeg.Layout) (row [][]uint16) {
	for c := range l.Sampling {
		row = append(row, make([]uint16, l.RowLength(c)))
	}
	return row
}

func (d *jpegDecoder) finish(rest *remainder) error {
	if !d.codes.Sound() {
		rest.damaged++
	}
	w := recipe.NewWriter(rest.Writer)
	return cmp.Or(d.codes.WriteRecipe(w, d.frame, nil), w.Flush())
}

// rebuildStream writes a stream that fits accepts, from the rows that fillRow gives.
func rebuildStream(w io.Writer, r *recipe.Reader, s plainSegment, fits func(*jpeg.Layout) bool, fillRow func(row [][]uint16) error) error {
	frame, _ := s.info.Kind.(*cosine.Frame)
	e, err := jpeg.NewEncoder(w, r, jpeg.Context{Frame: frame})
	if err != nil {
		return err
	}
	defer e.Close()
	if !fits(&e.Layout) {
		return r.Reject("has a JPEG frame that does not fit its strip or tile")
	}
	row := newStreamRow(&e.Layout)
	for range e.Cells().Y {
		if err := fillRow(row); err != nil {
			return err
		}
		if err := e.WriteRow(row); err != nil {
			return err
		}
	}
	return e.Finish()
}

// coefficientCodes are JPEG streams whose cells are those of the page.
type coefficientCodes struct{ jpegCodes }

func (coefficientCodes) suits(l *layout) bool {
	frame, ok := l.info.Kind.(*cosine.Frame)
	return ok && l.predictor.kind == unpredicted && !l.padded(l.segment(l.count()-1)) &&
		(!l.planar || frame.Cell() == image.Pt(cosine.Side, cosine.Side))
}

// holdsCells reports whether a stream has just the cells of a segment.
func (l *layout) holdsCells(stream *jpeg.Layout, s segment) bool {
	if stream.Process == jpeg.Lossless || stream.Cells() != image.Pt(s.width, s.height) || len(stream.Sampling) != l.channels() {
		return false
	}
	for c, sampling := range stream.Sampling {
		if component := &l.info.Kind.(*cosine.Frame).Components[s.channel+c]; sampling != image.Pt(component.H, component.V) {
			return false
		}
	}
	return true
}

func (coefficientCodes) newDecoder() decoder { return new(coefficientDecoder) }

func (coefficientCodes) rebuild(_ *habits, w *bufio.Writer, r *recipe.Reader, s plainSegment) error {
	plain := make([]byte, s.rowSize())
	fits := func(stream *jpeg.Layout) bool { return s.holdsCells(stream, s.segment(s.index)) }
	return rebuildStream(w, r, s, fits, func(row [][]uint16) error {
		_, err := io.ReadFull(s, plain)
		unpackCells(row, plain)
		return err
	})
}

type coefficientDecoder struct{ jpegDecoder }

func (d *coefficientDecoder) open(s storedSegment) error {
	if err := d.openStream(s); err != nil {
		return err
	}
	segment := s.page.segment(s.index)
	if !s.page.holdsCells(&d.stream.Layout, segment) {
		return errJPEGMisfit
	}
	d.begin(segment.rows, s.page.rowSize(), func(row []byte) error {
		err := d.codes.ReadRow(d.cells)
		packCells(row, d.cells)
		return err
	})
	return nil
}
