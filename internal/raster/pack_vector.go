//go:build (amd64 || arm64) && !purego

package raster

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

// vectorPixels returns how many pixels of a row the vector loops can take.
func vectorPixels(width int) int {
	if runtime.GOARCH == "amd64" && !cpu.X86.HasAVX {
		return 0
	}
	return width &^ 7
}

//go:noescape
func packRGBVector(packed *byte, red, green, blue *uint16, pixels int)

//go:noescape
func unpackRGBVector(packed *byte, red, green, blue *uint16, pixels int)
