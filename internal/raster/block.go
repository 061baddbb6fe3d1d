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
	// Kind is nil for pixels. Otherwise Width, Height and Stride count cells, and
	// a cell has Span(c) consecutive samples in plane c.
	Kind Kind
	// first is the page's channel that Planes[0] is.
	first int
}

// NewBlock returns a block of zeros.
func NewBlock(width, height, channels, depth int) Block {
	return Info{Channels: channels, Depth: depth}.NewBlock(width, height)
}

// NewBlock returns a block of zeros for that many cells of the page.
func (i Info) NewBlock(width, height int) Block {
	b := i.emptyBlock(width, height)
	for c := range b.Planes {
		b.Planes[c] = make([]uint16, width*height*b.Span(c))
	}
	return b
}

func (i Info) emptyBlock(width, height int) Block {
	return Block{Width: width, Height: height, Depth: i.Depth, Stride: width, Planes: make([][]uint16, i.Channels), Kind: i.Kind}
}

// KindID returns the number of the kind of page that the block is from.
func (b Block) KindID() KindID { return idOf(b.Kind) }

// Span returns how many samples a cell has in a plane.
func (b Block) Span(channel int) int {
	if b.Kind == nil {
		return 1
	}
	return b.Kind.Span(b.first + channel)
}

// RowSamples returns the samples in a row, over all planes.
func (b Block) RowSamples() (samples int) {
	for c := range b.Planes {
		samples += b.Width * b.Span(c)
	}
	return samples
}

// Channels returns the number of planes.
func (b Block) Channels() int { return len(b.Planes) }

// MaxValue returns the largest sample the depth allows.
func (b Block) MaxValue() int { return 1<<b.Depth - 1 }

// Row returns row y of one channel.
func (b Block) Row(channel, y int) []uint16 {
	span := b.Span(channel)
	return b.Planes[channel][y*b.Stride*span:][:b.Width*span]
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
	view := b
	view.Width, view.Height, view.Planes = width, height, make([][]uint16, len(b.Planes))
	for c, plane := range b.Planes {
		view.Planes[c] = plane[(y*b.Stride+x)*b.Span(c):]
	}
	return view
}

// Select returns a view of count channels, starting at first.
func (b Block) Select(first, count int) Block {
	b.Planes, b.first = b.Planes[first:first+count], b.first+first
	return b
}

// Fill sets every sample to one value.
func (b Block) Fill(value uint16) {
	for c := range b.Planes {
		for y := range b.Height {
			if row := b.Row(c, y); y > 0 {
				copy(row, b.Row(c, 0))
			} else {
				for x := range row {
					row[x] = value
				}
			}
		}
	}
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
