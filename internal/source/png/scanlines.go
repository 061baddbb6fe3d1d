package png

import (
	"bufio"
	"bytes"
	"io"

	"github.com/klauspost/compress/zlib"

	"github.com/mdlz/mdlz/internal/raster"
)

// maxHeldPasses bounds the bytes of later passes that are made along with an
// earlier one. Each pass beyond it costs another sweep down the page.
var maxHeldPasses int64 = 32 << 20

// scanlines reads as the filtered rows of a page, pass after pass.
type scanlines struct {
	info   raster.Info
	row    func(y int) ([][]uint16, error)
	passes []*pass        // those not read to their end
	lines  []bytes.Buffer // made but not read, for the passes of this sweep
	y      int
}

func (s *scanlines) Read(b []byte) (int, error) {
	for len(s.lines) == 0 || s.lines[0].Len() == 0 {
		switch {
		case len(s.passes) == 0:
			return 0, io.EOF
		case len(s.lines) == 0:
			s.beginSweep()
		case s.y == s.info.Height:
			s.lines[0] = bytes.Buffer{}
			s.passes, s.lines = s.passes[1:], s.lines[1:]
		default:
			if err := s.sweepRow(); err != nil {
				return 0, err
			}
		}
	}
	return s.lines[0].Read(b)
}

func (s *scanlines) beginSweep() {
	s.y, s.lines = 0, make([]bytes.Buffer, 1, len(s.passes))
	s.passes[0].allocate(s.info.Channels)
	var held int64
	for _, p := range s.passes[1:] {
		if held += p.plainSize(); held > maxHeldPasses {
			break
		}
		p.allocate(s.info.Channels)
		s.lines = append(s.lines, *bytes.NewBuffer(make([]byte, 0, p.plainSize())))
	}
}

func (s *scanlines) sweepRow() (err error) {
	var row [][]uint16
	for i := range s.lines {
		if p := s.passes[i]; p.has(s.y) {
			if row == nil {
				if row, err = s.row(s.y); err != nil {
					return err
				}
			}
			p.writeRow(&s.lines[i], row)
		}
	}
	s.y++
	return nil
}

func (p *pass) writeRow(out *bytes.Buffer, page [][]uint16) {
	packed := p.rows.next()
	p.pack(packed, page)
	note := p.nextNote()
	filter := byte(note % filters)
	packed[len(packed)-1] |= byte(note/filters) & p.spare
	out.Grow(1 + len(packed))
	line := out.AvailableBuffer()[:1+len(packed)]
	line[0] = filter
	p.rows.filter(line[1:], filter)
	out.Write(line)
}

// freshData makes a chunk of each write.
type freshData struct {
	*chunkWriter
	page int
}

func (d freshData) Write(b []byte) (int, error) {
	d.beginData(d.page, len(b))
	defer d.end()
	return d.chunkWriter.Write(b)
}

// compressPage writes a page's rows as new chunks, not interlaced.
func (w *chunkWriter) compressPage(page int, info raster.Info, row func(y int) ([][]uint16, error)) error {
	data := bufio.NewWriterSize(freshData{w, page}, bufferSize)
	deflater := zlib.NewWriter(data)
	passes := passesOf(info, false)
	if passes[0].notes = []rowNote{filterNone}; info.Depth >= 8 && info.Color != raster.Indexed {
		passes[0].stride = quickStride
	}
	if _, err := io.Copy(deflater, &scanlines{info: info, row: row, passes: passes}); err != nil {
		return err
	}
	if err := deflater.Close(); err != nil {
		return err
	}
	return data.Flush()
}

// newFile writes the signature and IHDR chunk for a page that has a colour type.
func newFile(w io.Writer, info raster.Info, interlaced bool) *chunkWriter {
	chunks := &chunkWriter{out: bufio.NewWriterSize(w, bufferSize)}
	_, _ = chunks.out.WriteString(signature)
	colorType, _ := colorTypeOf(info)
	body := append(appendSize(nil, info), byte(info.Depth), colorType, 0, 0, 0)
	if interlaced {
		body[12] = 1
	}
	chunks.chunk("IHDR", body)
	return chunks
}

func (w *chunkWriter) frameControl(info raster.Info, fields []byte) {
	body := append(appendSize(nil, info), fields...)
	w.beginNumbered("fcTL", len(body))
	w.finish(body)
}
