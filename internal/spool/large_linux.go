package spool

import "golang.org/x/sys/unix"

// adviseHugePages changes no contents, and a kernel that refuses loses nothing.
func adviseHugePages(start, end uintptr) {
	_, _, _ = unix.RawSyscall(unix.SYS_MADVISE, start, end-start, unix.MADV_HUGEPAGE)
}
