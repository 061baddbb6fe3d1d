package parts

import (
	"bufio"
	"bytes"
	"io"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source/recipe"
	"github.com/mdlz/mdlz/internal/source/recode/packbits"
)

// maxPlain bounds the bytes of a page that is coded with PackBits, which are held whole.
const maxPlain = 1 << 26

// An Extent is a run of a file's bytes.
type Extent struct{ Offset, Size int64 }

func (e Extent) end() int64 { return e.Offset + e.Size }

// fitsPackBits reports whether the page's words can be sliced into planes of bytes.
func (s *shape) fitsPackBits() bool {
	return s.Used == s.bits && s.across == 1 && s.LineRows == 1 && s.Padding == 0 && s.rows(1)*int64(s.size) <= maxPlain
}

// eachByte pairs the bytes of one segment with their places among the plain bytes.
func (s *shape) eachByte(segment int, visit func(i, place int)) {
	pixels := s.page.Width * s.page.Height
	first := segment/s.WordSize*pixels*s.WordSize + segment%s.WordSize
	for i := range pixels {
		visit(i, first+i*s.WordSize)
	}
}

// PackBits takes one planar page, of which each byte of each channel is a
// PackBits stream, as in DICOM PS3.5 annex G.
func (s *Splitter) PackBits(segments []Extent, a Samples) error {
	shape, err := a.shape()
	if err != nil {
		return err
	}
	if len(segments) != shape.planes*shape.WordSize {
		return fault.Invalid("the frame has %d run-length segments, where %d are due", len(segments), shape.planes*shape.WordSize)
	}
	if !shape.fitsPackBits() {
		return fault.Unsupported("the run-length frame is over %d bytes, or packs its samples", maxPlain)
	}
	if err := s.claim(segments[0].Offset); err != nil {
		return err
	}
	if _, err := s.room(shape.page, 1, 0, 0); err != nil {
		return err
	}
	plain, slices, err := s.expand(segments, shape)
	if err != nil {
		return err
	}
	data := section(plain)
	if shape, err = shape.fitted(data, 1); err != nil {
		return err
	}
	if err := s.beginPart(s.base+segments[0].Offset, float64(len(slices[0])), packBitsRecord); err != nil {
		return err
	}
	shape.write(s.recipe)
	if err := s.writeSamples(data, shape, 1); err != nil {
		return err
	}
	var series bytes.Buffer
	corrections := recipe.NewWriter(&series)
	for i, segment := range segments {
		s.text(io.NewSectionReader(s.file, s.position, s.base+segment.Offset-s.position))
		series.Reset()
		used, err := s.packBits.Analyze(corrections, s.buffered(segment), bufio.NewReader(bytes.NewReader(slices[i])), shape.page.Width)
		if err != nil {
			return s.stop(err)
		}
		_ = corrections.Flush() // into memory
		s.recipe.Text(series.Bytes())
		s.position = s.base + segment.Offset + used
	}
	return nil
}

// expand returns the page's plain bytes, and those of each segment.
func (s *Splitter) expand(segments []Extent, shape *shape) (plain []byte, slices [][]byte, err error) {
	const longestRun = 128 // from two bytes
	pixels, short := shape.page.Width*shape.page.Height, fault.Invalid("a run-length segment is cut short")
	for i, segment := range segments {
		if segment.Size < int64(pixels/(longestRun/2)) || segment.end() > s.File.Size() || i > 0 && segment.Offset < segments[i-1].end() {
			return nil, nil, short
		}
	}
	plain = make([]byte, pixels*len(segments))
	for i, segment := range segments {
		var r packbits.Reader
		r.Reset(s.buffered(segment))
		slice := make([]byte, pixels)
		if _, err := io.ReadFull(&r, slice); err == io.EOF || err == io.ErrUnexpectedEOF {
			return nil, nil, short
		} else if err != nil {
			return nil, nil, err
		}
		shape.eachByte(i, func(i, place int) { plain[place] = slice[i] })
		slices = append(slices, slice)
	}
	return plain, slices, nil
}

func (s *Splitter) buffered(e Extent) *bufio.Reader {
	return bufio.NewReader(io.NewSectionReader(s.File, e.Offset, e.Size))
}

func section(b []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(b), 0, int64(len(b)))
}
