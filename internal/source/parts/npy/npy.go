// Package npy finds the array of a NumPy file, in versions 1 to 3 of the format
// that numpy.lib.format defines.
package npy

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strconv"
	"strings"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source/parts"
)

// Finder takes each plane of the last two axes as a page. A short last axis is
// taken for channels: up to 16 after two other axes, and up to 4 after more.
var Finder = parts.Finder{
	Name: "npy", Title: "NumPy", Extensions: []string{"npy"},
	Sniff: func(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) },
	Find:  find,
}

const (
	magic     = "\x93NUMPY"
	maxHeader = 1 << 20
	// transposed is the orientation of an array in Fortran's order.
	transposed = 5
)

var errHeader = fault.Invalid("the NumPy header is malformed")

func find(s *parts.Splitter) error {
	header, start, err := readHeader(s)
	if err != nil {
		return err
	}
	a, err := numbers(value(header, "descr", "'", "'"))
	if err != nil {
		return err
	}
	var axes []int64
	for field := range strings.FieldsFuncSeq(value(header, "shape", "(", ")"), func(r rune) bool { return r == ',' || r == ' ' || r == 'L' }) {
		length, err := strconv.ParseUint(field, 10, 62)
		if axes = append(axes, int64(length)); err != nil || len(axes) > 64 {
			return errHeader
		}
	}
	if strings.Contains(header, "'fortran_order': True") {
		s.SetLook(parts.Look{Orientation: transposed})
	} else {
		slices.Reverse(axes)
	}
	if a.Page.Channels == 1 && (len(axes) == 3 && axes[0] <= raster.MaxChannels || len(axes) > 3 && axes[0] <= 4) && axes[0] > 0 {
		a.SetChannels(int(axes[0]))
		axes = axes[1:]
	}
	return s.Array(start, a, axes)
}

// readHeader returns the text of a Python dictionary, and where the array starts.
func readHeader(s *parts.Splitter) (string, int64, error) {
	b, err := s.Read(int64(len(magic)), 6, "the NumPy header")
	if err != nil {
		return "", 0, err
	}
	start, length := int64(len(magic)+6), binary.LittleEndian.Uint32(b[2:])
	if b[0] == 1 {
		start, length = start-2, length&0xffff
	}
	if b[0] < 1 || b[0] > 3 || length > maxHeader {
		return "", 0, fault.Unsupported("the NumPy header is of an unknown version, or too long")
	}
	text, err := s.Read(start, int(length), "the NumPy header")
	header := strings.NewReplacer(`"`, "'", ":T", ": T").Replace(string(text))
	return header, start + int64(length), err
}

// value returns what a key has between two marks, or nothing if it has another form.
func value(header, key, before, after string) string {
	_, rest, _ := strings.Cut(header, "'"+key+"'")
	rest, found := strings.CutPrefix(strings.TrimLeft(rest, ": "), before)
	if !found {
		return ""
	}
	rest, _, _ = strings.Cut(rest, after)
	return rest
}

// numbers reads a type such as "<f4".
func numbers(descr string) (parts.Samples, error) {
	if len(descr) < 3 {
		return parts.Samples{}, fault.Unsupported("the NumPy array has records, not numbers")
	}
	size, _ := strconv.Atoi(descr[2:])
	class, channels := parts.Float, 1
	switch descr[1] {
	case 'b', 'u':
		class = parts.Unsigned
	case 'i':
		class = parts.Signed
	case 'c':
		size, channels = size/2, 2
	case 'f':
	default:
		return parts.Samples{}, fault.Unsupported("NumPy type %.20q is not modelled", descr)
	}
	a, err := parts.Numbers(class, size, raster.ByteOrder(descr[0] != '>'))
	if a.Page.Channels = channels; descr[1] == 'b' && size == 1 {
		a.Page.Depth, a.Used = 1, 1
	}
	return a, err
}
