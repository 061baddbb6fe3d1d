package array

import (
	"io"
	"slices"
	"testing"
)

func TestAStridedArrayReadsPackedFromAnyOffset(t *testing.T) {
	// Rows run upwards, and every other pair of bytes is skipped.
	a := Array{Type: "uint16", Shape: []int{2, 3}, Strides: []int{-12, 4}, Offset: 12, Data: []byte("aa..bb..cc..dd..ee..ff")}
	file, err := a.File()
	if err != nil {
		t.Fatal(err)
	}
	whole, _ := io.ReadAll(file)
	const header = "\x93NUMPY\x01\x00v\x00{'descr': '<u2', 'fortran_order': False, 'shape': (2, 3), }"
	if len(whole) != 140 || string(whole[:len(header)]) != header || string(whole[127:]) != "\nddeeffaabbcc" {
		t.Fatalf("got %q", whole)
	}
	for offset := range len(whole) - 4 {
		part := make([]byte, 5)
		if _, _ = file.ReadAt(part, int64(offset)); !slices.Equal(part, whole[offset:offset+5]) {
			t.Errorf("at %d: got %q", offset, part)
		}
	}
}

func FuzzParseHeader(f *testing.F) {
	f.Add(Array{Type: "float32", Shape: []int{2, 3}}.header(), uint16(24))
	f.Add([]byte("\x93NUMPY\x01\x00\x37\x00{'descr': '>i2', 'fortran_order': True, 'shape': (2,5)}"), uint16(20))
	f.Fuzz(func(t *testing.T, head []byte, size uint16) {
		file := append(head, make([]byte, size)...)
		if a, ok := ParseHeader(head, int64(len(file))); ok {
			if a.Data = file; a.check() != nil {
				t.Errorf("%v is outside its file", a.Shape)
			}
		}
	})
}
