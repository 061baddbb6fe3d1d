package main

// #include "mdlz.h"
import "C"

import (
	"encoding/binary"
	"image"
	"io"
	"math"
	"slices"
	"unsafe"

	"github.com/mdlz/mdlz/codec"
)

// sampleTypes is in the order of mdlz_type.
var sampleTypes = []codec.SampleType{
	codec.Uint8, codec.Int8, codec.Uint16, codec.Int16, codec.Uint32, codec.Int32,
	codec.Uint64, codec.Int64, codec.Float16, codec.Float32, codec.Float64, codec.Bool,
}

var hostIsBigEndian = binary.NativeEndian.Uint16([]byte{0, 1}) == 1

// borrow returns a view of the caller's array.
func borrow(from *C.mdlz_array) (codec.Array, error) {
	switch {
	case from == nil:
		return codec.Array{}, errNull
	case uint(from._type) >= uint(len(sampleTypes)) || from.axes < 0 || from.axes > C.MDLZ_MAX_AXES:
		return codec.Array{}, codec.ArgumentError("the array's type or number of axes is out of range")
	}
	a := codec.Array{
		Type: sampleTypes[from._type], BigEndian: (from.swapped != 0) != hostIsBigEndian,
		Shape: make([]int, from.axes), Strides: make([]int, from.axes),
	}
	step, before, after := float64(a.Type.Size()), 0.0, float64(a.Type.Size())
	for i := int(from.axes) - 1; i >= 0; i-- {
		length, stride := float64(from.shape[i]), step
		if from.strided != 0 {
			stride = float64(from.strides[i])
		}
		reach := max(length-1, 0) * stride
		if step, before, after = step*length, before-min(reach, 0), after+max(reach, 0); length < 0 || max(length, before+after) > math.MaxInt>>8 {
			return a, codec.ArgumentError("the array's shape or strides are out of range")
		}
		a.Shape[i], a.Strides[i] = int(length), int(stride)
	}
	if slices.Contains(a.Shape, 0) {
		return a, nil
	}
	if from.data == nil {
		return a, errNull
	}
	a.Offset = int(before)
	a.Data = unsafe.Slice((*byte)(unsafe.Add(from.data, -a.Offset)), int(before+after))
	return a, nil
}

// give copies an array whose Offset is zero to memory that the caller owns.
func give(to *C.mdlz_array, a codec.Array) error {
	switch {
	case to == nil:
		return errNull
	case len(a.Shape) > C.MDLZ_MAX_AXES:
		return codec.UnsupportedError("the array has too many axes")
	}
	to._type, to.axes, to.strided = C.mdlz_type(slices.Index(sampleTypes, a.Type)), C.int(len(a.Shape)), 1
	if a.BigEndian != hostIsBigEndian && a.Type.Size() > 1 {
		to.swapped = 1
	}
	for i, length := range a.Shape {
		to.shape[i], to.strides[i] = C.int64_t(length), C.int64_t(a.Strides[i])
	}
	to.data = C.CBytes(a.Data)
	return nil
}

func partOf(p *C.mdlz_part) (codec.Part, error) {
	if p == nil {
		return codec.Part{}, nil
	}
	if min(p.page, p.x, p.y, p.width, p.height) < 0 || max(p.page, p.x, p.y, p.width, p.height, p.x+p.width, p.y+p.height) > math.MaxInt32 {
		return codec.Part{}, codec.ArgumentError("the page or region is out of range")
	}
	return codec.Part{Page: int(p.page), Region: image.Rect(int(p.x), int(p.y), int(p.x+p.width), int(p.y+p.height))}, nil
}

//export goEncode
func goEncode(array *C.mdlz_array, out *C.mdlz_file, o *C.mdlz_options, report *C.mdlz_error) C.mdlz_status {
	empty(out, nil, nil)
	return serve(o, report, func(c *call) error {
		a, err := borrow(array)
		if err != nil {
			return err
		}
		return c.write(out, func(w io.Writer) error { return codec.EncodeArray(c.ctx, w, a, &c.options) })
	})
}

//export goDecode
func goDecode(in *C.mdlz_file, p *C.mdlz_part, array *C.mdlz_array, o *C.mdlz_options, report *C.mdlz_error) C.mdlz_status {
	empty(nil, nil, array)
	return withFile(in, o, report, func(c *call, file *codec.File) error {
		part, err := partOf(p)
		if err != nil {
			return err
		}
		a, err := file.Array(c.ctx, part)
		if err != nil {
			return err
		}
		return give(array, a)
	})
}
