package jpeg

// A Decoder reads the rows of a stream, top to bottom.
type Decoder struct {
	stream *Stream
	scans  []*scanDecoder
	y      int
}

// NewDecoder returns a decoder at the first row.
func (s *Stream) NewDecoder() *Decoder {
	d, left := &Decoder{stream: s}, fullBudget()
	for _, m := range s.marks {
		if m.scan != nil {
			d.scans = append(d.scans, newScanDecoder(s, m, left))
		}
	}
	return d
}

// ReadRow fills the first RowLength samples of each component with the next row.
// It is called Cells().Y times. Damage is no error: what it hides is zero.
func (d *Decoder) ReadRow(row [][]uint16) error {
	if err := d.stream.checkRow(row); err != nil {
		return err
	}
	for c := range row {
		clear(row[c][:d.stream.RowLength(c)])
	}
	for _, s := range d.scans {
		if s.decodeRow(row, d.y); s.in.err != nil {
			return s.in.err
		}
	}
	d.y++
	return nil
}

// Sound reports whether every unit so far could be decoded.
func (d *Decoder) Sound() bool {
	for _, s := range d.scans {
		if s.damaged {
			return false
		}
	}
	return true
}
