// Package hugepage allocates large buffers that take few page faults. Touching a buffer
// for the first time can otherwise cost as much as filling it.
package hugepage

import "unsafe"

const pageSize = 2 << 20

// Make returns n zeros. Where the system allows it, a buffer of a huge page or more
// lies in huge pages, and its capacity runs to the end of the last one.
func Make[T int16 | uint16 | uint32 | byte](n int) []T {
	perPage := pageSize / int(unsafe.Sizeof(T(0)))
	if !supported || n < perPage {
		return make([]T, n)
	}
	pages := (n-1)/perPage + 1
	buffer := make([]T, (pages+1)*perPage)
	skip := int(-uintptr(unsafe.Pointer(&buffer[0])) % pageSize / unsafe.Sizeof(T(0)))
	advise(unsafe.Slice((*byte)(unsafe.Pointer(&buffer[skip])), pages*pageSize))
	return buffer[skip : skip+n : skip+pages*perPage]
}
