// Package bmp splits and rebuilds uncompressed Windows and OS/2 bitmaps, as
// spec/source-bmp.md defines.
package bmp

import (
	"bytes"

	"github.com/mdlz/mdlz/internal/source"
)

// Descriptor describes the format.
var Descriptor = source.Descriptor{
	ID: source.BMP, Name: "bmp", Title: "BMP", Extensions: []string{"bmp", "dib"},
	Format: Format{}, ShowsFirstPage: source.Always,
}

// Format is the source.Format of BMP.
type Format struct{}

const bufferSize = 1 << 16

// Sniff implements source.Format.
func (Format) Sniff(head []byte) bool {
	return bytes.HasPrefix(head, []byte("BM")) && prefix(head).knownVersion()
}
