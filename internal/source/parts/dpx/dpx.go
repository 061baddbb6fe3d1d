// Package dpx finds the image elements of a DPX file, as SMPTE 268M defines it.
package dpx

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source/parts"
)

// Finder takes each image element as a page.
var Finder = parts.Finder{
	Name: "dpx", Title: "DPX", Extensions: []string{"dpx"},
	Sniff: func(head []byte) bool {
		return bytes.HasPrefix(head, []byte("SDPX")) || bytes.HasPrefix(head, []byte("XPDS"))
	},
	Find: find,
}

// Offsets in the file's header.
const (
	imageOffset                                = 4
	orientation, elementCount, width, height   = 768, 770, 772, 776
	firstElement, elementSize, maxElements     = 780, 72, 8
	headerSize                                 = firstElement + maxElements*elementSize
	undefined                                  = math.MaxUint32
	dataSign, descriptor, bitSize, packing     = 0, 20, 23, 24 // these and the next in an element
	encoding, dataOffset, endOfLinePaddingSize = 26, 28, 32
)

// exifOrientations has Exif's number for each of DPX's.
var exifOrientations = [...]int{1, 2, 4, 3, 5, 6, 8, 7}

type element struct {
	fields []byte
	order  binary.ByteOrder
	offset int64
}

func find(s *parts.Splitter) error {
	header, err := s.Read(0, headerSize, "the DPX header")
	if err != nil {
		return err
	}
	var order binary.ByteOrder = binary.BigEndian
	if header[0] == 'X' {
		order = binary.LittleEndian
	}
	if max(order.Uint32(header[width:]), order.Uint32(header[height:])) > math.MaxInt32 {
		return fault.Invalid("the DPX header has no valid size")
	}
	elements := make([]element, min(max(order.Uint16(header[elementCount:]), 1), maxElements))
	for i := range elements {
		fields := header[firstElement+i*elementSize:]
		offset := order.Uint32(fields[dataOffset:])
		if i == 0 && (offset == 0 || offset == undefined) {
			offset = order.Uint32(header[imageOffset:])
		}
		elements[i] = element{fields, order, int64(offset)}
	}
	slices.SortStableFunc(elements, func(a, b element) int { return cmp.Compare(a.offset, b.offset) })
	var look parts.Look
	if code := int(order.Uint16(header[orientation:])); code < len(exifOrientations) {
		look.Orientation = exifOrientations[code]
	}
	for i, e := range elements {
		size := s.File.Size() - e.offset
		if i+1 < len(elements) {
			size = min(size, elements[i+1].offset-e.offset)
		}
		a, err := e.samples(int(order.Uint32(header[width:])), int(order.Uint32(header[height:])), size)
		if err == nil {
			err = e.take(s, size, a, look)
		}
		if err := s.Pass(e.offset, size, err); err != nil {
			return err
		}
	}
	return nil
}

func (e element) take(s *parts.Splitter, size int64, a parts.Samples, look parts.Look) error {
	c := components[e.fields[descriptor]]
	look.YCbCr = c.yCbCr
	s.SetLook(look)
	err := s.Samples(e.offset, size, a)
	if err == nil && c.pairs {
		s.Notice("the colour is 4:2:2, so each pair of pixels shows as one")
	}
	return err
}
