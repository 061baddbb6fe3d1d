package raster

// Color says what an image's first channels are. The values are stored.
type Color uint8

// The colour kinds. Channels after the colour ones are alpha, then extras.
const (
	Grey         Color = iota // one channel, zero is black
	RGB                       // three channels
	Indexed                   // one channel of indices into Info.Palette
	CMYK                      // four channels, zero is no ink
	InvertedGrey              // one channel, zero is white
)

// Channels returns how many channels hold the colour.
func (c Color) Channels() int {
	switch c {
	case RGB:
		return 3
	case CMYK:
		return 4
	default:
		return 1
	}
}

// Alpha says whether the channel after the colour is opacity. The values are stored.
type Alpha uint8

// The kinds of alpha channel.
const (
	NoAlpha Alpha = iota
	StraightAlpha
	PremultipliedAlpha
)

// Info is what it takes to show an image's samples.
type Info struct {
	Width, Height int
	Channels      int
	Depth         int
	Color         Color
	Alpha         Alpha
	// MaxValue is the sample for full intensity; zero means 1<<Depth - 1.
	MaxValue int
	// Signed samples are held with 1<<(Depth-1) added.
	Signed bool
	// Palette holds 16-bit red, green, blue and straight alpha for Indexed.
	// An index past its end shows as opaque black.
	Palette [][4]uint16
	// TransparentColor, if set, has a sample for each colour channel, and
	// pixels equal to it are fully transparent.
	TransparentColor []uint16
	// Kind is nil for a picture. Otherwise Width and Height count cells, Depth is
	// 16, and Color and Alpha describe the picture that the page shows.
	Kind Kind
}

// FullScale returns the sample value for full intensity.
func (i Info) FullScale() int {
	if i.MaxValue != 0 {
		return i.MaxValue
	}
	return 1<<i.Depth - 1
}
