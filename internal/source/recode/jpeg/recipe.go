package jpeg

import (
	"image"
	"io"

	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// The records of a recipe. The values are stored.
const (
	recordEnd = iota
	recordBytes
	recordTable
	recordSteps
	recordScan
	recordInner
)

// Flags beside the slot in a table record.
const (
	standardTable = 8
	unwritten     = 16
)

// An Inner is another file within a stream's bytes, such as a thumbnail.
type Inner struct {
	Offset, Length int64
	// Recipe writes what Context.Inner will read.
	Recipe func() error
}

// WriteRecipe writes all that the rows do not hold, once they are all read. frame
// is what Context.Frame will be. find may be nil; otherwise it returns the first
// inner file between two offsets, or nil.
func (d *Decoder) WriteRecipe(w recipe.Writer, frame *cosine.Frame, find func(from, to int64) *Inner) error {
	s := d.stream
	s.write(w)
	w.Number(int64(len(d.scans)))
	out := recordWriter{Writer: w, file: s.file, find: find}
	scans := d.scans
	for _, m := range s.marks {
		switch {
		case m.table != nil:
			out.begin(recordTable, m.start, m.end)
			writeTable(w, m)
		case m.scan != nil:
			out.begin(recordScan, m.start, scans[0].end)
			m.scan.write(w)
			writeCorrections(w, scans[0].corrections)
			scans = scans[1:]
		case frame != nil:
			for c := range frame.Components {
				if frame.Components[c].Steps == *m.steps {
					out.begin(recordSteps, m.start, m.end)
					w.Number(int64(2*c) + (m.end-m.start)/cosine.BlockSize - 1)
					break
				}
			}
		}
	}
	out.begin(recordEnd, s.file.Size(), s.file.Size())
	return out.err
}

type recordWriter struct {
	recipe.Writer
	file *io.SectionReader
	find func(from, to int64) *Inner
	// done is how much of the file the records so far stand for.
	done int64
	err  error
}

// begin starts the record for a stretch of the file, after those for the bytes before it.
func (w *recordWriter) begin(record, start, end int64) {
	for w.find != nil && w.err == nil {
		inner := w.find(w.done, start)
		if inner == nil {
			break
		}
		w.copyUpTo(inner.Offset)
		w.Number(recordInner)
		w.Number(inner.Length)
		if w.done += inner.Length; w.err == nil {
			w.err = inner.Recipe()
		}
	}
	w.copyUpTo(start)
	w.Number(record)
	w.done = end
}

func (w *recordWriter) copyUpTo(offset int64) {
	if n := offset - w.done; n > 0 && w.err == nil {
		w.Number(recordBytes)
		w.Number(n)
		_, w.err = io.CopyN(w.Writer, io.NewSectionReader(w.file, w.done, n), n)
		w.done = offset
	}
}

func (l *Layout) write(w recipe.Writer) {
	for _, v := range []int{int(l.Process), l.Precision, l.Width, l.Height, len(l.Sampling)} {
		w.Number(int64(v))
	}
	for _, s := range l.Sampling {
		w.Number(int64(s.X<<4 | s.Y))
	}
}

func readLayout(r *recipe.Reader) Layout {
	l := Layout{Process: Process(r.Int(int(Lossless))), Precision: r.Int(16), Width: r.Int(maxSide), Height: r.Int(maxSide)}
	for range r.Int(maxComponents) {
		s := r.Int(0xff)
		l.Sampling = append(l.Sampling, image.Pt(s>>4, s&15))
	}
	if !l.valid() {
		_ = r.Reject("has a malformed JPEG frame")
	}
	return l
}

func writeTable(w recipe.Writer, m mark) {
	flags := m.slot
	if m.start == m.end {
		flags |= unwritten
	}
	if m.table == standardTables()[m.slot] {
		w.Number(int64(flags | standardTable))
		return
	}
	w.Number(int64(flags))
	w.Text(m.table.definition)
}

func readTable(r *recipe.Reader) (t *table, flags int) {
	if flags = r.Int(2*unwritten - 1); flags&standardTable != 0 {
		t = standardTables()[flags%tableSlots]
	} else {
		definition := r.Text(maxCodeLength + 256)
		if t = parseTable(definition); t != nil && len(t.definition) != len(definition) {
			t = nil
		}
	}
	if t == nil {
		_ = r.Reject("has a malformed Huffman table")
	}
	return t, flags
}

func (s *scan) write(w recipe.Writer) {
	w.Raw(s.header)
	for _, m := range s.members {
		w.Number(int64(m.component))
	}
	w.Number(int64(s.interval))
}

func readScan(r *recipe.Reader, l *Layout, tables *[tableSlots]*table) *scan {
	count := r.Int(len(l.Sampling))
	s := &scan{header: make([]byte, 4+2*count)}
	s.header[0] = byte(count)
	r.Raw(s.header[1:])
	for i := range count {
		dc, ac := s.tableSlots(i)
		s.members = append(s.members, member{r.Int(len(l.Sampling) - 1), tables[dc], tables[ac]})
	}
	if s.interval = r.Int(maxSide); count == 0 || !s.valid(l) {
		_ = r.Reject("has a malformed JPEG scan")
	}
	return s
}
