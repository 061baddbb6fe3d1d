package parts

import (
	"encoding/binary"
	"math"
)

// A Palette is kept in a note, in the form that DICOM files have it, so that it
// costs next to nothing beside the header that it is copied from.
type Palette struct {
	// First is the sample of the first entry. Samples outside the tables take the
	// nearest entry.
	First int
	// Tables are red, green and blue, as segments of little-endian words.
	Tables [3][]byte
}

// The kinds of segment, of DICOM PS3.3 C.7.9.2.
const (
	discreteSegment = iota
	linearSegment
)

// Table returns the segments for a plain list of little-endian entries.
func Table(entries []byte) (table []byte) {
	for len(entries) >= 2 {
		count := min(len(entries)/2, math.MaxUint16)
		table = append(binary.LittleEndian.AppendUint16(append(table, discreteSegment, 0), uint16(count)), entries[:2*count]...)
		entries = entries[2*count:]
	}
	return table
}

// Entries returns the colour of each sample of a depth, or nil if a table is malformed.
func (p *Palette) Entries(depth int) [][4]uint16 {
	entries := make([][4]uint16, 1<<depth)
	for c, table := range p.Tables {
		values := expandTable(table, len(entries))
		if len(values) == 0 {
			return nil
		}
		for i := range entries {
			entries[i][c], entries[i][3] = values[min(max(i-p.First, 0), len(values)-1)], math.MaxUint16
		}
	}
	return entries
}

// expandTable stops once it has the entries that are wanted.
func expandTable(table []byte, wanted int) (values []uint16) {
	word := func(i int) uint16 { return binary.LittleEndian.Uint16(table[2*i:]) }
	for at, words := 0, len(table)/2; at+2 < words && len(values) < wanted; {
		switch kind, count := word(at), int(word(at+1)); {
		case kind == discreteSegment && at+2+count <= words:
			for i := range count {
				values = append(values, word(at+2+i))
			}
			at += 2 + count
		case kind == linearSegment && len(values) > 0:
			from, to, n := int64(values[len(values)-1]), int64(word(at+2)), int64(count)
			for i := int64(1); i <= n && len(values) < wanted; i++ {
				values = append(values, uint16((from*(n-i)+to*i+n/2)/n))
			}
			at += 3
		default:
			return nil
		}
	}
	return values
}
