package filter

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// preferHugePages spares a large buffer most of its page faults. It is only advice.
func preferHugePages(cells []int16) {
	const hugePage = 2 << 20
	start := unsafe.Pointer(unsafe.SliceData(cells))
	skip := int(-uintptr(start) % hugePage)
	if size := (2*len(cells) - skip) &^ (hugePage - 1); size > 0 {
		_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Add(start, skip)), size), unix.MADV_HUGEPAGE)
	}
}
