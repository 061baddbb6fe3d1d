// Package target decides, from file names and flags, what decompressing makes
// and what it is called.
package target

import (
	"errors"
	"path/filepath"
	"strings"

	"github.com/mdlz/mdlz/codec"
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

// ParseFormat reads the name, or any extension, of a format to convert to.
func ParseFormat(name string) (codec.Format, error) {
	switch strings.ToLower(name) {
	case "png":
		return codec.PNG, nil
	case "tif", "tiff":
		return codec.TIFF, nil
	case "pnm", "pbm", "pgm", "ppm", "pam":
		return codec.PNM, nil
	}
	return "", errors.New("choose from png, tiff, pnm")
}

// FormatOf returns the format to convert to that name's extension stands for, if any.
func FormatOf(name string) codec.Format {
	format, _ := ParseFormat(extensionOf(name))
	return format
}

// Unwritable reports whether name's extension is that of a well-known image
// format that nothing converts to.
func Unwritable(name string) bool {
	switch extensionOf(name) {
	case "avif", "bmp", "gif", "heic", "jp2", "jpeg", "jpg", "jxl", "webp":
		return true
	}
	return false
}

func extensionOf(name string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(name), "."))
}
