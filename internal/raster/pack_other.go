//go:build !(amd64 || arm64) || purego

package raster

func vectorPixels(int) int { return 0 }

// These are never called; they let the dispatch compile.
var packRGBVector, unpackRGBVector func(packed *byte, red, green, blue *uint16, pixels int)
