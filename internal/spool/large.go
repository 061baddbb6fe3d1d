package spool

import "unsafe"

// hugePage is the size of the large pages of most processors.
const hugePage = 2 << 20

// Large is make([]T, n) for a buffer that will be written all over. If it is big,
// it asks for huge pages: faulting it in page by page can take longer than
// coding an image does, above all in a virtual machine.
func Large[T any](n int) []T {
	buffer := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(*new(T)); size >= hugePage/4 {
		// Rounding outwards lets the next allocations share the last page.
		start := uintptr(unsafe.Pointer(unsafe.SliceData(buffer)))
		adviseHugePages(start&^(hugePage-1), (start+size+hugePage-1)&^(hugePage-1))
	}
	return buffer
}
