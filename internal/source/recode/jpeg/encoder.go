package jpeg

import (
	"io"
	"math"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// A Context is what a recipe may refer to. Its zero value offers nothing.
type Context struct {
	// Frame has the steps that the recipe leaves out.
	Frame *cosine.Frame
	// Inner reads an inner file's part of the recipe, and writes the file.
	Inner func(w io.Writer, length int64) error
}

// An Encoder rebuilds a stream from an untrusted recipe and its rows.
type Encoder struct {
	Layout
	context Context
	recipe  *recipe.Reader
	tables  [tableSlots]*table
	budget  *budget
	scans   []*scanEncoder
	out     sections
	y       int
}

// NewEncoder reads a recipe up to its last scan, and writes what precedes the
// first. Nothing else may read the recipe, or write to w, before Finish.
func NewEncoder(w io.Writer, r *recipe.Reader, c Context) (*Encoder, error) {
	e := &Encoder{Layout: readLayout(r), context: c, recipe: r, budget: fullBudget(), out: sections{w: w}}
	for count := r.Int(maxScans); len(e.scans) < count && r.Err() == nil; {
		if err := e.readRecord(r.Int(recordInner), e.out.section(len(e.scans)), true); err != nil {
			e.Close()
			return nil, err
		}
	}
	if r.Err() != nil {
		e.Close()
		return nil, r.Err()
	}
	return e, nil
}

// WriteRow codes the next row. It is called Cells().Y times.
func (e *Encoder) WriteRow(row [][]uint16) error {
	if err := e.checkRow(row); err != nil {
		return err
	}
	for i, s := range e.scans {
		if s.encodeRow(row, e.y); s.out.seen&noCode != 0 {
			return fault.Invalid("a JPEG scan needs a Huffman code that its table lacks")
		}
		if len(s.coded) >= sectionPiece || s.unit == s.units {
			if _, err := e.out.section(i).Write(s.coded); err != nil {
				return err
			}
			s.coded = s.coded[:0]
		}
	}
	e.y++
	return nil
}

// Finish writes the rest of the stream, reads the rest of its recipe, and calls
// Close. If no row was written, the stream comes out without its scans' codes.
func (e *Encoder) Finish() error {
	defer e.Close()
	err := e.out.flush()
	for err == nil {
		record := e.recipe.Int(recordInner)
		if record == recordEnd {
			return e.recipe.Err()
		}
		err = e.readRecord(record, e.out.w, false)
	}
	return err
}

// Close releases the temporary file that a large stream of several scans needs.
func (e *Encoder) Close() { e.out.held.Close() }

func (e *Encoder) readRecord(record int, w io.Writer, scansLeft bool) (err error) {
	r := e.recipe
	switch {
	case record == recordBytes:
		r.Copy(w, r.Number(math.MaxInt64))
	case record == recordTable:
		t, flags := readTable(r)
		slot := flags % tableSlots
		if e.tables[slot] = t; t != nil && flags&unwritten == 0 {
			_, err = w.Write(append([]byte{byte(slot/firstACSlot<<4 | slot%firstACSlot)}, t.definition...))
		}
	case record == recordSteps && e.context.Frame != nil:
		components := e.context.Frame.Components
		n := r.Int(2*len(components) - 1)
		_, err = w.Write(appendSteps(nil, &components[n/2].Steps, n%2 == 1))
	case record == recordScan && scansLeft:
		if s := readScan(r, &e.Layout, &e.tables); r.Err() == nil {
			encoder := newScanEncoder(&e.Layout, s)
			encoder.corrections = readCorrections(r, &encoder.plan, e.budget)
			e.scans = append(e.scans, encoder)
			_, err = w.Write(append([]byte{0xff, markerSOS, 0, byte(2 + len(s.header))}, s.header...))
		}
	case record == recordInner && e.context.Inner != nil:
		if length := r.Number(math.MaxInt64); r.Err() == nil {
			err = e.context.Inner(w, length)
		}
	default:
		return r.Reject("has a JPEG record out of place")
	}
	if err != nil {
		return err
	}
	return r.Err()
}

func appendSteps(b []byte, table *steps, wide bool) []byte {
	for _, i := range cosine.Zigzag {
		if wide {
			b = append(b, byte(table[i]>>8))
		}
		b = append(b, byte(table[i]))
	}
	return b
}
