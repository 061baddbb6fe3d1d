package dicom

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"strings"

	"github.com/mdlz/mdlz/internal/fault"
)

// A tag is a group and an element's number in it.
type tag uint32

const (
	metaGroup, itemGroup = 0x0002, 0xfffe

	transferSyntax tag = 0x0002_0010
	floatPixels    tag = 0x7fe0_0008
	doublePixels   tag = 0x7fe0_0009
	pixelData      tag = 0x7fe0_0010
	item           tag = 0xfffe_e000
	itemEnd        tag = 0xfffe_e00d
	sequenceEnd    tag = 0xfffe_e0dd
)

const (
	shortHeader, longHeader = 8, 12
	undefined               = math.MaxUint32 // length
	maxDepth                = 64
	maxValue                = 1 << 20
)

// A syntax is a way of writing elements (PS3.5 section 7.1).
type syntax struct {
	order    binary.ByteOrder
	explicit bool
}

// guessSyntax goes by a data set's first element, since files do not always keep
// to the transfer syntax that they name. Its group is a small number.
func guessSyntax(first []byte) syntax {
	s := syntax{binary.LittleEndian, isVR(first[4:])}
	if first[0] == 0 && (first[1] != 0 || first[4] == 0 && first[7] != 0) {
		s.order = binary.BigEndian
	}
	return s
}

func isVR(b []byte) bool { return min(b[0], b[1]) >= 'A' && max(b[0], b[1]) <= 'Z' }

// An element's value starts at offset.
type element struct {
	tag            tag
	vr             string
	offset, length int64
}

// parse reads an element's header, from at least longHeader bytes, and returns its size.
func (s syntax) parse(b []byte) (element, int) {
	e := element{tag: tag(s.order.Uint16(b))<<16 | tag(s.order.Uint16(b[2:]))}
	if !s.explicit || e.tag>>16 == itemGroup || !isVR(b[4:]) {
		e.length = int64(s.order.Uint32(b[4:]))
		return e, shortHeader
	}
	switch e.vr = string(b[4:6]); e.vr {
	case "OB", "OD", "OF", "OL", "OV", "OW", "SQ", "SV", "UC", "UN", "UR", "UT", "UV":
		e.length = int64(s.order.Uint32(b[8:]))
		return e, longHeader
	}
	e.length = int64(s.order.Uint16(b[6:]))
	return e, shortHeader
}

// A reader goes through elements.
type reader struct {
	file   *io.SectionReader
	in     *bufio.Reader
	offset int64
}

func newReader(file *io.SectionReader, offset int64) *reader {
	return &reader{file, bufio.NewReader(io.NewSectionReader(file, offset, file.Size())), offset}
}

var errCutShort = fault.Invalid("the DICOM file is cut short")

// peek returns the next header, padded with zeros.
func (r *reader) peek() (header [longHeader]byte, err error) {
	b, err := r.in.Peek(longHeader)
	if copy(header[:], b) >= shortHeader {
		return header, nil
	}
	if errors.Is(err, io.EOF) {
		err = errCutShort
	}
	return header, err
}

// next reads a header, and stops at its value.
func (r *reader) next(s syntax) (element, error) {
	header, err := r.peek()
	e, size := s.parse(header[:])
	r.skip(int64(size))
	e.offset = r.offset
	return e, err
}

func (r *reader) skip(n int64) {
	if r.offset += n; n <= int64(r.in.Buffered()) {
		_, _ = r.in.Discard(int(n))
	} else {
		r.in.Reset(io.NewSectionReader(r.file, r.offset, r.file.Size()))
	}
}

// skipValue passes over a value, and any items and elements nested in it (section 7.5).
func (r *reader) skipValue(e element, s syntax, depth int) error {
	if e.length != undefined {
		r.skip(e.length)
		return nil
	}
	if depth == maxDepth {
		return fault.Unsupported("the DICOM sequences nest too deeply")
	}
	if e.vr == "UN" {
		s = syntax{order: binary.LittleEndian}
	}
	for {
		inner, err := r.next(s)
		if err != nil || inner.tag == itemEnd || inner.tag == sequenceEnd {
			return err
		}
		if err := r.skipValue(inner, s, depth+1); err != nil {
			return err
		}
	}
}

// A dataSet is what a file says before its pixel data.
type dataSet struct {
	syntax
	// values has those of the attributes that we read.
	values map[tag][]byte
	pixels element
}

func readDataSet(file *io.SectionReader, offset int64) (*dataSet, error) {
	d, r := &dataSet{values: map[tag][]byte{}}, newReader(file, offset)
	for inMeta := true; r.offset != file.Size(); {
		if inMeta {
			header, _ := r.peek()
			d.syntax = guessSyntax(header[:])
			if inMeta = d.order.Uint16(header[:]) == metaGroup; !inMeta && d.text(transferSyntax) == deflated {
				return d, fault.Unsupported("the DICOM data set is deflated")
			}
		}
		e, err := r.next(d.syntax)
		if err != nil {
			return d, err
		}
		if e.tag == pixelData || e.tag == floatPixels || e.tag == doublePixels {
			d.pixels = e
			return d, nil
		}
		if wanted(e.tag) && e.length <= min(maxValue, file.Size()-e.offset) {
			d.values[e.tag] = make([]byte, e.length)
			if n, err := file.ReadAt(d.values[e.tag], e.offset); int64(n) < e.length {
				return d, err
			}
		}
		if err := r.skipValue(e, d.syntax, 0); err != nil {
			return d, err
		}
	}
	return d, fault.Unsupported("the DICOM file has no pixel data")
}

func (d *dataSet) text(t tag) string { return strings.Trim(string(d.values[t]), " \x00") }

// short returns one of the numbers of a US attribute, or fallback if it is absent.
func (d *dataSet) short(t tag, index, fallback int) int {
	if value := d.values[t]; len(value) >= 2*index+2 {
		return int(d.order.Uint16(value[2*index:]))
	}
	return fallback
}
