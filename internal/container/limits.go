package container

import (
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
)

// Limits bound what is accepted. The public codec.Limits describes them.
type Limits struct {
	Dimension int64
	Samples   int64
	Pages     int64
	ChunkSize int64
	FileSize  int64
	Inflated  int64
	Pixels    int64
}

// DefaultLimits returns the limits that apply unless others are given.
func DefaultLimits() Limits {
	return Limits{
		Dimension: 1 << 20,
		Samples:   1 << 36,
		Pages:     1 << 17,
		ChunkSize: 1 << 28,
		FileSize:  1 << 40,
		Inflated:  1 << 30,
		Pixels:    1 << 28,
	}
}

// CheckFileSize reports an original file, or a recipe for one, that is too long.
func (l Limits) CheckFileSize(size int64) error {
	if size > l.FileSize {
		return fault.Limit("the original exceeds the size limit of %d bytes", l.FileSize)
	}
	return nil
}

// CheckInMemory reports an image too large to hold whole.
func (l Limits) CheckInMemory(pixels int64) error {
	// At 8 bytes a pixel, a slice's length must still fit an int.
	if limit := min(l.Pixels, int64(^uint(0)>>4)); pixels > limit {
		return fault.Limit("%d pixels exceed the limit of %d for an image in memory", pixels, limit)
	}
	return nil
}

// A Tally holds the pages of one file to the limits.
type Tally struct {
	Limits  Limits
	pages   int64
	samples float64
}

// Admit returns what Add would, and counts nothing.
func (t *Tally) Admit(info raster.Info) error {
	trial := *t
	return trial.Add(info)
}

// Add counts a page.
func (t *Tally) Add(info raster.Info) error {
	t.pages++
	t.samples += float64(info.Width) * float64(info.Height) * float64(info.CellSamples())
	rowSamples := int64(info.Width) * int64(info.CellSamples())
	info = info.Picture()
	switch {
	case int64(max(info.Width, info.Height)) > t.Limits.Dimension:
		return fault.Limit("a page of %dx%d exceeds the dimension limit of %d", info.Width, info.Height, t.Limits.Dimension)
	case t.pages > t.Limits.Pages:
		return fault.Limit("the file exceeds the limit of %d pages", t.Limits.Pages)
	case t.samples > float64(t.Limits.Samples):
		return fault.Limit("the file exceeds the limit of %d samples", t.Limits.Samples)
	case rowSamples > MaxBandSamples:
		return fault.Unsupported("a row exceeds the format's limit of %d samples", MaxBandSamples)
	}
	return nil
}
