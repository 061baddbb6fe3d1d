// Package target decides, from file names and flags, what decompressing makes
// and what it is called.
package target

import (
	"path/filepath"
	"strings"
)

const extension = ".mdlz"

// IsPacked reports whether name has the extension of an mdlz file.
func IsPacked(name string) bool {
	return strings.EqualFold(filepath.Ext(name), extension) && len(filepath.Base(name)) > len(extension)
}

// PackedName returns the name of the mdlz file for an original.
func PackedName(name string) (string, error) { return name + extension, nil }

// OriginalName undoes PackedName, and leaves other names as they are.
func OriginalName(name string) string {
	if IsPacked(name) {
		return trimExtension(name)
	}
	return name
}

// RepairedName marks a name while keeping its extensions: a.repaired.png.mdlz.
func RepairedName(name string) (string, error) {
	stem := trimExtension(OriginalName(name))
	return stem + ".repaired" + name[len(stem):], nil
}

func trimExtension(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }
