//go:build !unix

package outfile

import "io/fs"

// SyncFolder does nothing, since this system cannot flush a folder.
func SyncFolder(string) error { return nil }

// KeepOwner does nothing, since this system's files have no numeric owner.
func KeepOwner(func(uid, gid int) error, fs.FileInfo) {}
