// Package nifti finds the voxels of a NIfTI-1 or NIfTI-2 file, whose headers
// nifti1.h and nifti2.h define.
package nifti

import (
	"encoding/binary"
	"math"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source/parts"
)

// Finder takes each slice of each volume as a page.
var Finder = parts.Finder{
	Name: "nifti", Title: "NIfTI", Extensions: []string{"nii"},
	Sniff: func(head []byte) bool { return versionOf(head) != nil },
	Find:  find,
}

// A version has the offsets of a header's fields.
type version struct {
	size, magicAt                            int
	magic                                    string
	datatype, dim, pixdim, voxOffset, spaces int
	// wide says that lengths and offsets are int64, and spacings float64.
	wide bool
}

var versions = []version{
	{size: 348, magicAt: 344, magic: "n+1\x00", datatype: 70, dim: 40, pixdim: 76, voxOffset: 108, spaces: 123},
	{size: 540, magicAt: 4, magic: "n+2\x00", datatype: 12, dim: 16, pixdim: 104, voxOffset: 168, spaces: 500, wide: true},
}

func versionOf(head []byte) *version {
	for i, v := range versions {
		if len(head) >= v.size && string(head[v.magicAt:][:4]) == v.magic &&
			(binary.LittleEndian.Uint32(head) == uint32(v.size) || binary.BigEndian.Uint32(head) == uint32(v.size)) {
			return &versions[i]
		}
	}
	return nil
}

var datatypes = map[uint16]struct {
	class          parts.Class
	size, channels int
}{
	2: {parts.Unsigned, 1, 1}, 512: {parts.Unsigned, 2, 1}, 768: {parts.Unsigned, 4, 1}, 1280: {parts.Unsigned, 8, 1},
	256: {parts.Signed, 1, 1}, 4: {parts.Signed, 2, 1}, 8: {parts.Signed, 4, 1}, 1024: {parts.Signed, 8, 1},
	16: {parts.Float, 4, 1}, 64: {parts.Float, 8, 1}, 32: {parts.Float, 4, 2}, 1792: {parts.Float, 8, 2},
	128: {parts.Unsigned, 1, 3}, 2304: {parts.Unsigned, 1, 4},
}

type header struct {
	*version
	bytes []byte
	order binary.ByteOrder
}

func (h header) length(axis int) int64 {
	if h.wide {
		return int64(h.order.Uint64(h.bytes[h.dim+8*axis:]))
	}
	return int64(int16(h.order.Uint16(h.bytes[h.dim+2*axis:])))
}

func (h header) real(offset, index int) float64 {
	if h.wide {
		return math.Float64frombits(h.order.Uint64(h.bytes[offset+8*index:]))
	}
	return float64(math.Float32frombits(h.order.Uint32(h.bytes[offset+4*index:])))
}

// start returns the offset of the voxels, which follow at least the header and
// four bytes that announce extensions.
func (h header) start() int64 {
	offset := int64(h.order.Uint64(h.bytes[h.voxOffset:]))
	if !h.wide {
		if offset = 0; h.real(h.voxOffset, 0) > 0 {
			offset = int64(min(h.real(h.voxOffset, 0), 1<<62))
		}
	}
	return max(offset, int64(h.size+4))
}

func (h header) look() parts.Look {
	units := h.bytes[h.spaces]
	if h.wide {
		units = byte(h.order.Uint32(h.bytes[h.spaces:]))
	}
	millimetres := [8]float64{1: 1000, 2: 1, 3: 0.001}[units&7]
	return parts.Look{SpacingX: millimetres * h.real(h.pixdim, 1), SpacingY: millimetres * h.real(h.pixdim, 2)}
}

func find(s *parts.Splitter) error {
	head, err := s.Read(0, int(min(s.File.Size(), int64(versions[1].size))), "the NIfTI header")
	if err != nil {
		return err
	}
	h, order := header{versionOf(head), head, binary.BigEndian}, raster.BigEndian
	if h.version == nil {
		return fault.Invalid("not a NIfTI file")
	}
	if head[0] != 0 {
		h.order, order = binary.LittleEndian, raster.LittleEndian
	}
	var axes []int64
	for axis := 1; axis <= 7 && int64(axis) <= h.length(0); axis++ {
		if axes = append(axes, h.length(axis)); h.length(axis) < 0 {
			return fault.Invalid("the NIfTI header has a negative dimension")
		}
	}
	code := h.order.Uint16(head[h.datatype:])
	datatype, known := datatypes[code]
	if !known {
		return fault.Unsupported("NIfTI datatype %d is not modelled", code)
	}
	a, err := parts.Numbers(datatype.class, datatype.size, order)
	if err != nil {
		return err
	}
	a.SetChannels(datatype.channels)
	s.SetLook(h.look())
	return s.Array(h.start(), a, axes)
}
