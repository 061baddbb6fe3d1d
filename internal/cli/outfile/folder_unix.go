//go:build unix

package outfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// SyncFolder waits for the names in a folder to reach the disk.
func SyncFolder(path string) error {
	folder, err := os.Open(path)
	if errors.Is(err, fs.ErrPermission) {
		// A drop folder may be written but not opened.
		unix.Sync()
		return nil
	}
	if err == nil {
		err = folder.Sync()
		_ = folder.Close()
	}
	// Some file systems have no such operation.
	if err == nil || errors.Is(err, errors.ErrUnsupported) || errors.Is(err, unix.EINVAL) || errors.Is(err, unix.EROFS) {
		return nil
	}
	return fmt.Errorf("cannot flush the folder %s to disk: %w", path, cause(err))
}

// KeepOwner passes on the owner and group of like, as far as the user may:
// only root can give a file away, but anyone can choose among their groups.
func KeepOwner(chown func(uid, gid int) error, like fs.FileInfo) {
	if stat, ok := like.Sys().(*syscall.Stat_t); ok && chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = chown(-1, int(stat.Gid))
	}
}
