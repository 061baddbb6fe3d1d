package array

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// The start of a file in version 1 of the format that numpy.lib.format defines.
// The header's length follows in two bytes, and the elements start aligned.
const (
	magic     = "\x93NUMPY\x01\x00"
	prefix    = len(magic) + 2
	alignment = 64
)

// File returns the array as a NumPy file, without copying it.
func (a Array) File() (*io.SectionReader, error) {
	if err := a.check(); err != nil {
		return nil, err
	}
	f := npyFile{a, a.header()}
	return io.NewSectionReader(f, 0, int64(len(f.header)+a.packedSize())), nil
}

func (a Array) header() []byte {
	order := "<"
	if ElementSize(a.Type) == 1 {
		order = "|"
	} else if a.BigEndian {
		order = ">"
	}
	shape := strings.ReplaceAll(strings.Trim(fmt.Sprint(a.Shape), "[]"), " ", ", ")
	if len(a.Shape) == 1 {
		shape += ","
	}
	text := fmt.Sprintf("{'descr': '%s%s', 'fortran_order': False, 'shape': (%s), }", order, codes[a.Type], shape)
	text += strings.Repeat(" ", alignment-1-(prefix+len(text))%alignment) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(magic), uint16(len(text))), text...)
}

type npyFile struct {
	array  Array
	header []byte
}

// ReadAt leaves it to the SectionReader to keep within the file.
func (f npyFile) ReadAt(p []byte, offset int64) (int, error) {
	n := copy(p, f.header[min(int(offset), len(f.header)):])
	if n < len(p) {
		f.array.readPacked(p[n:], int(offset)+n-len(f.header))
	}
	return len(p), nil
}

// ParseHeader describes the array of a NumPy file of that size, given its start.
// Offset is where the elements begin, and there is no Data. It reports false for
// any other file, and for a type or version that File does not write.
func ParseHeader(head []byte, size int64) (a Array, ok bool) {
	if len(head) < prefix || string(head[:len(magic)]) != magic {
		return a, false
	}
	if a.Offset = prefix + int(binary.LittleEndian.Uint16(head[len(magic):])); a.Offset > len(head) {
		return a, false
	}
	text := string(head[prefix:a.Offset])
	for name, code := range codes {
		for _, order := range []string{"<", "|", ">"} {
			if strings.HasPrefix(text, "{'descr': '"+order+code+"'") {
				a.Type, a.BigEndian = name, order == ">"
			}
		}
	}
	_, shape, found := strings.Cut(text, "'shape': (")
	shape, _, _ = strings.Cut(shape, ")")
	a.Shape = []int{}
	for field := range strings.FieldsSeq(strings.ReplaceAll(shape, ",", " ")) {
		length, err := strconv.Atoi(field)
		a.Shape, found = append(a.Shape, length), found && err == nil && length >= 0
	}
	if !found || a.Type == "" || len(a.Shape) > maxAxes || a.packedSize() < 0 || int64(a.packedSize()) != size-int64(a.Offset) {
		return a, false
	}
	if a.Strides = a.packedStrides(); strings.Contains(text, "'fortran_order': True") {
		slices.Reverse(a.Shape)
		a.Strides = a.packedStrides()
		slices.Reverse(a.Shape)
		slices.Reverse(a.Strides)
	}
	return a, true
}
