// Package raster holds samples in memory and describes what they mean.
package raster

import "slices"

// Bounds on every image.
const (
	MaxChannels = 16
	MaxDepth    = 16
)

// A Block is a rectangle of samples, one plane a channel. Every sample is
// below 1<<Depth. Blocks are views: copies share their samples.
type Block struct {
	Width, Height int
	Depth         int
	Stride        int
	Planes        [][]uint16
}

// NewBlock returns a block of zeros.
func NewBlock(width, height, channels, depth int) Block {
	b := Block{Width: width, Height: height, Depth: depth, Stride: width, Planes: make([][]uint16, channels)}
	for c := range b.Planes {
		b.Planes[c] = make([]uint16, width*height)
	}
	return b
}

// Channels returns the number of planes.
func (b Block) Channels() int { return len(b.Planes) }

// MaxValue returns the largest sample the depth allows.
func (b Block) MaxValue() int { return 1<<b.Depth - 1 }

// Row returns row y of one channel.
func (b Block) Row(channel, y int) []uint16 {
	return b.Planes[channel][y*b.Stride:][:b.Width]
}

// Rows returns row y of every channel, reusing dst if it is large enough.
func (b Block) Rows(dst [][]uint16, y int) [][]uint16 {
	dst = dst[:0]
	for c := range b.Planes {
		dst = append(dst, b.Row(c, y))
	}
	return dst
}

// Crop returns a view of a rectangle inside b.
func (b Block) Crop(x, y, width, height int) Block {
	view := Block{Width: width, Height: height, Depth: b.Depth, Stride: b.Stride}
	for _, plane := range b.Planes {
		view.Planes = append(view.Planes, plane[y*b.Stride+x:])
	}
	return view
}

// Select returns a view of count channels, starting at first.
func (b Block) Select(first, count int) Block {
	b.Planes = b.Planes[first : first+count]
	return b
}

// CopyFrom overwrites b with the samples of a block of the same shape.
func (b Block) CopyFrom(src Block) {
	for c := range b.Planes {
		for y := range b.Height {
			copy(b.Row(c, y), src.Row(c, y))
		}
	}
}

// Equal reports whether two blocks have the same shape and samples.
func (b Block) Equal(other Block) bool {
	if b.Width != other.Width || b.Height != other.Height || b.Depth != other.Depth || b.Channels() != other.Channels() {
		return false
	}
	for c := range b.Planes {
		for y := range b.Height {
			if !slices.Equal(b.Row(c, y), other.Row(c, y)) {
				return false
			}
		}
	}
	return true
}
