package codec

import (
	"cmp"

	"github.com/mdlz/mdlz/internal/container"
)

// Limits bound what reading and writing accept. Past one, the error is a
// [LimitError]. A zero field takes its value from [DefaultLimits].
type Limits struct {
	Dimension int64 // width or height of a page
	Samples   int64 // width × height × channels, over all pages
	Pages     int64
	ChunkSize int64 // bytes in one chunk of an mdlz file
	FileSize  int64 // bytes of an original file, or of any stream that cannot seek
	Inflated  int64 // bytes that a source file may inflate to, beyond its samples
	Pixels    int64 // pixels of an image that is returned whole, in memory
}

// DefaultLimits returns the limits that apply unless others are given.
func DefaultLimits() Limits { return Limits(container.DefaultLimits()) }

func (l Limits) filled() container.Limits {
	d := container.DefaultLimits()
	return container.Limits{
		Dimension: cmp.Or(l.Dimension, d.Dimension),
		Samples:   cmp.Or(l.Samples, d.Samples),
		Pages:     cmp.Or(l.Pages, d.Pages),
		ChunkSize: cmp.Or(l.ChunkSize, d.ChunkSize),
		FileSize:  cmp.Or(l.FileSize, d.FileSize),
		Inflated:  cmp.Or(l.Inflated, d.Inflated),
		Pixels:    cmp.Or(l.Pixels, d.Pixels),
	}
}
