package outfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"golang.org/x/sys/unix"
)

// createUnnamed returns a file that is in no folder and a path that reaches it,
// or nil if the file system or a missing /proc rules that out.
func createUnnamed(folder string, perm fs.FileMode) (*os.File, string) {
	file, err := os.OpenFile(folder, os.O_RDWR|unix.O_TMPFILE, perm)
	if err != nil {
		return nil, ""
	}
	name := fmt.Sprintf("/proc/self/fd/%d", file.Fd())
	if _, err := os.Stat(name); err != nil {
		_ = file.Close()
		return nil, ""
	}
	return file, name
}

func linkUnnamed(name, to string) error {
	return unix.Linkat(unix.AT_FDCWD, name, unix.AT_FDCWD, to, unix.AT_SYMLINK_FOLLOW)
}

func renameWithoutLinks(from, to string) error {
	err := unix.Renameat2(unix.AT_FDCWD, from, unix.AT_FDCWD, to, unix.RENAME_NOREPLACE)
	if errors.Is(err, unix.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		return renameIfAbsent(from, to)
	}
	return err
}
