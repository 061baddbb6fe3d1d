package hugepage

import (
	"slices"
	"testing"
	"unsafe"
)

func TestMakeGivesAlignedZeros(t *testing.T) {
	for _, n := range []int{1, pageSize/2 - 1, pageSize / 2, pageSize/2 + 1} {
		buffer := Make[uint16](n)
		if len(buffer) != n || slices.Max(buffer[:cap(buffer)]) != 0 {
			t.Errorf("asked for %d zeros, and got %d values", n, len(buffer))
		}
		if start := uintptr(unsafe.Pointer(&buffer[0])); supported && n >= pageSize/2 && start%pageSize != 0 {
			t.Errorf("%d values start at %#x", n, start)
		}
	}
}
