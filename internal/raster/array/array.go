// Package array holds samples as plain arrays in memory, and reads and writes
// them as NumPy files, whose header keeps an array's type and shape.
package array

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// maxAxes is NumPy's bound.
const maxAxes = 64

// An Array is elements of one type at regular places in some bytes. The public
// codec.Array describes its fields.
type Array struct {
	Type      string
	BigEndian bool
	Shape     []int
	Strides   []int
	Offset    int
	Data      []byte
}

// codes gives each type as NumPy's files write it, after the byte order.
var codes = map[string]string{
	"bool": "b1", "uint8": "u1", "int8": "i1", "uint16": "u2", "int16": "i2", "uint32": "u4", "int32": "i4",
	"uint64": "u8", "int64": "i8", "float16": "f2", "float32": "f4", "float64": "f8",
}

// ElementSize returns the bytes in an element of a type, or zero if it is unknown.
func ElementSize(name string) int {
	if code, known := codes[name]; known {
		return int(code[1] - '0')
	}
	return 0
}

// packedSize returns the bytes of all elements, or −1 if they are too many.
func (a Array) packedSize() int {
	if slices.Contains(a.Shape, 0) {
		return 0
	}
	size := ElementSize(a.Type)
	for _, length := range a.Shape {
		if size > math.MaxInt/2/length {
			return -1
		}
		size *= length
	}
	return size
}

// packedStrides returns the strides with which the last axis varies fastest.
func (a Array) packedStrides() []int {
	strides, step := make([]int, len(a.Shape)), ElementSize(a.Type)
	for i, length := range slices.Backward(a.Shape) {
		strides[i], step = step, step*length
	}
	return strides
}

// check gives an array its strides, and reports one that reaches outside its bytes.
func (a *Array) check() error {
	switch {
	case ElementSize(a.Type) == 0:
		return fmt.Errorf("unknown sample type %q", a.Type)
	case len(a.Shape) > maxAxes || slices.ContainsFunc(a.Shape, func(n int) bool { return n < 0 }) || a.packedSize() < 0:
		return fmt.Errorf("no array can have the shape %v", a.Shape)
	case a.Strides == nil:
		a.Strides = a.packedStrides()
	case len(a.Strides) != len(a.Shape):
		return fmt.Errorf("the array has %d strides for %d axes", len(a.Strides), len(a.Shape))
	}
	// Floats cannot overflow, and are exact at the sizes that pass.
	first := float64(a.Offset)
	last := first + float64(ElementSize(a.Type))
	for i, length := range a.Shape {
		reach := float64(length-1) * float64(a.Strides[i])
		first, last = first+min(reach, 0), last+max(reach, 0)
	}
	if a.packedSize() > 0 && (first < 0 || last > float64(len(a.Data))) {
		return errors.New("the array's shape and strides reach outside its data")
	}
	return nil
}

// readPacked fills p with the bytes that a packed copy has from offset on.
func (a Array) readPacked(p []byte, offset int) {
	// The last axes may be packed already, and are then copied in one piece.
	run, axes := ElementSize(a.Type), len(a.Shape)
	for ; axes > 0 && (a.Strides[axes-1] == run || a.Shape[axes-1] == 1); axes-- {
		run *= a.Shape[axes-1]
	}
	index, at := make([]int, axes), a.Offset
	for i, rest := axes-1, offset/run; i >= 0; i-- {
		index[i], rest = rest%a.Shape[i], rest/a.Shape[i]
		at += index[i] * a.Strides[i]
	}
	for skip := offset % run; len(p) > 0; skip = 0 {
		p = p[copy(p, a.Data[at+skip:at+run]):]
		for i := axes - 1; i >= 0; i-- {
			if index[i], at = index[i]+1, at+a.Strides[i]; index[i] < a.Shape[i] {
				break
			}
			index[i], at = 0, at-a.Shape[i]*a.Strides[i]
		}
	}
}
