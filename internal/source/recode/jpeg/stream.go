package jpeg

import (
	"bytes"
	"encoding/binary"
	"image"
	"io"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
)

// A Stream is what the markers of a JPEG stream say.
type Stream struct {
	Layout
	// Length is the offset after EOI, or zero if there is none.
	Length int64
	// Coded is how many bytes the scans that can be decoded have.
	Coded int64
	// Frame describes the coefficients, and is nil if the process is Lossless. Its
	// Transform is what the stream's own markers imply.
	Frame *cosine.Frame

	file  *io.SectionReader
	marks []mark
}

// A mark is a stretch of the file that the recipe need not spell out: one of a
// Huffman table, a quantisation table and a scan. A table from outside has no length.
type mark struct {
	start, end int64
	table      *table
	slot       int
	steps      *steps
	scan       *scan
}

type steps = [cosine.BlockSize]uint16

// Tables are the definitions that an abbreviated stream leaves out (B.4).
type Tables struct {
	huffman [tableSlots]*table
	steps   [4]*steps
}

// ParseTables reads a stream of tables alone (B.5), as in TIFF's JPEGTables. It
// leaves out those that are malformed.
func ParseTables(stream []byte) *Tables {
	p := newParser(io.NewSectionReader(bytes.NewReader(stream), 0, int64(len(stream))), nil)
	_, _ = Walk(p.file, p.visit)
	return &p.Tables
}

// Parse reads the markers of the stream that file starts with. tables may be nil.
// The stream's recipe covers all of file, with whatever follows EOI.
func Parse(file *io.SectionReader, tables *Tables) (*Stream, error) {
	p := newParser(file, tables)
	end, err := Walk(file, p.visit)
	if err != nil {
		return nil, err
	}
	if p.Length = end; end > 0 {
		p.endScan(end - 2)
	}
	p.endScan(file.Size())
	switch {
	case p.err != nil:
		return nil, p.err
	case p.ids == nil:
		return nil, fault.Invalid("the JPEG has no frame header")
	case p.scans == 0:
		return nil, fault.Invalid("the JPEG has no scan that can be decoded")
	case !p.valid():
		return nil, fault.Invalid("the JPEG has no height")
	case p.tooShort():
		return nil, fault.Invalid("the JPEG is far too short for %d × %d pixels", p.Width, p.Height)
	}
	if p.Process != Lossless {
		p.Frame = p.frame()
	}
	return &p.Stream, nil
}

// tooShort keeps a few bytes from claiming a huge page. A cell takes at least a bit,
// and a file that is cut off may have lost most of them.
func (s *Stream) tooShort() bool {
	cells := s.Cells()
	return int64(cells.X)*int64(cells.Y) > 16*8*s.Coded+1<<10
}

// Page describes the page that holds the stream's rows.
func (s *Stream) Page() raster.Info {
	if s.Frame != nil {
		return s.Frame.Page()
	}
	info := raster.Info{Width: s.Width, Height: s.Height, Channels: len(s.Sampling), Depth: s.Precision}
	if info.Channels >= 3 {
		info.Color = raster.RGB
	}
	return info
}

// maxMarks bounds memory. What follows stays bytes.
const maxMarks = 4096

type parser struct {
	Stream
	Tables
	err error
	// marked has the tables that the recipe will have defined.
	marked   [tableSlots]*table
	interval int
	scans    int
	inScan   bool

	ids, stepSlots []byte
	latched        [maxComponents]*steps
	// coded is one more than the lowest bit that scans have given of each coefficient.
	coded [maxComponents][cosine.BlockSize]int
	jfif  bool
	adobe []byte
}

func newParser(file *io.SectionReader, tables *Tables) *parser {
	if tables == nil {
		tables = &Tables{huffman: standardTables()}
	}
	return &parser{Stream: Stream{file: file}, Tables: *tables}
}

func (p *parser) visit(s Segment) bool {
	p.endScan(s.Offset)
	switch {
	case len(p.marks) > maxMarks:
	case isFrame(s.Code) && p.ids == nil:
		p.err = p.readFrame(s)
	case s.Code == markerDHT:
		p.readHuffmanTables(s)
	case s.Code == markerDQT:
		p.readSteps(s)
	case s.Code == markerSOS && p.ids != nil && p.scans < maxScans:
		p.readScan(s)
	case s.Code == markerDRI && len(s.Body) == 2:
		p.interval = int(binary.BigEndian.Uint16(s.Body))
	case s.Code == markerDNL && len(s.Body) == 2 && p.Height == 0:
		p.Height = int(binary.BigEndian.Uint16(s.Body))
	case s.Code == markerAPP0 && p.scans == 0 && bytes.HasPrefix(s.Body, []byte("JFIF\x00")):
		p.jfif = true
	case s.Code == markerAPP14 && p.scans == 0 && len(s.Body) >= 12 && bytes.HasPrefix(s.Body, []byte("Adobe")):
		p.adobe = []byte{s.Body[11]}
	}
	return p.err == nil
}

// readFrame reads a frame header (B.2.2).
func (p *parser) readFrame(s Segment) error {
	switch n := s.Code - markerSOF; {
	case n > 8:
		return fault.Unsupported("the JPEG is arithmetic-coded")
	case n > 3:
		return fault.Unsupported("the JPEG is hierarchical")
	default:
		p.Process = Process(max(n, 1) - 1)
	}
	b := s.Body
	if len(b) < 9 || len(b) < 6+3*int(b[5]) {
		return fault.Invalid("the JPEG's frame header is malformed")
	}
	count := int(b[5])
	if count > maxComponents {
		return fault.Unsupported("the JPEG has %d components", count)
	}
	p.Precision, p.Height, p.Width = int(b[0]), int(binary.BigEndian.Uint16(b[1:])), int(binary.BigEndian.Uint16(b[3:]))
	for c := range count {
		field := b[6+3*c:]
		sampling := image.Pt(int(field[1]>>4), int(field[1]&15))
		if count == 1 {
			sampling = image.Pt(1, 1)
		}
		if p.Process == Lossless && sampling != image.Pt(1, 1) {
			return fault.Unsupported("the lossless JPEG is subsampled")
		}
		p.ids, p.Sampling, p.stepSlots = append(p.ids, field[0]), append(p.Sampling, sampling), append(p.stepSlots, field[2]&3)
	}
	// DNL may give the height later.
	layout := p.Layout
	if layout.Height = 1; !layout.valid() {
		return fault.Invalid("the JPEG's frame header is malformed")
	}
	return nil
}

// readHuffmanTables reads a DHT segment (B.2.4.2).
func (p *parser) readHuffmanTables(s Segment) {
	for at := 0; at < len(s.Body) && s.Body[at]&^0x13 == 0; {
		slot, t := int(s.Body[at]>>4*firstACSlot+s.Body[at]&3), parseTable(s.Body[at+1:])
		if t == nil {
			return
		}
		if standard := standardTables()[slot]; standard != nil && bytes.Equal(t.definition, standard.definition) {
			t = standard
		}
		p.huffman[slot], p.marked[slot] = t, t
		start := s.bodyOffset() + int64(at)
		p.marks = append(p.marks, mark{start: start, end: start + 1 + int64(len(t.definition)), table: t, slot: slot})
		at += 1 + len(t.definition)
	}
}

// readSteps reads a DQT segment (B.2.4.1).
func (p *parser) readSteps(s Segment) {
	for at := 0; at < len(s.Body) && s.Body[at]&^0x13 == 0; {
		width, b, table := 1+int(s.Body[at]>>4), s.Body[at+1:], &steps{}
		if len(b) < width*len(table) {
			return
		}
		for i, v := range b[:width*len(table)] {
			step := &table[cosine.Zigzag[i/width]]
			*step = *step<<8 | uint16(v)
		}
		p.steps[s.Body[at]&3] = table
		start := s.bodyOffset() + int64(at) + 1
		p.marks = append(p.marks, mark{start: start, end: start + int64(width*len(table)), steps: table})
		at += 1 + width*len(table)
	}
}

// frame follows libjpeg in what it takes the components for.
func (p *parser) frame() *cosine.Frame {
	f := &cosine.Frame{Width: p.Width, Height: p.Height, Precision: p.Precision}
	for c, sampling := range p.Sampling {
		component := cosine.Component{H: sampling.X, V: sampling.Y}
		if p.latched[c] != nil {
			component.Steps = *p.latched[c]
		}
		f.Components = append(f.Components, component)
	}
	untransformed := len(p.adobe) > 0 && p.adobe[0] == 0
	switch {
	case len(p.ids) == 3 && (p.jfif || !untransformed && (p.adobe != nil || string(p.ids) != "RGB")):
		f.Transform = cosine.YCbCr
	case len(p.ids) == 4 && p.adobe != nil && !untransformed:
		f.Transform = cosine.YCCK
	case len(p.ids) == 4:
		f.Transform = cosine.Inverted
	}
	return f
}
