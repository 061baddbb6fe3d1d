package raster

import "image"

// Metadata is what a file says of an image besides its samples, in the forms
// that a conversion carries from one format to another. A zero field is absent.
type Metadata struct {
	// Preview marks a thumbnail or other lesser form of another image.
	Preview bool
	// PackedDepth says that the original is a TIFF, so that whoever reads it can read
	// another TIFF of its depth, however odd.
	PackedDepth bool
	ICCProfile  []byte
	// DPIX and DPIY are dots per inch.
	DPIX, DPIY float64
	// Orientation is Exif's and TIFF's, from 1 to 8: where the first row and column lie.
	Orientation int
	// Space, if not nil, says that the first three channels are not what the
	// page's Color calls them.
	Space *Space
	// StreamCells, if not zero, is the size of the separate JPEG streams that a page
	// of coefficients came from: a TIFF's tiles, or with an X of zero its strips.
	StreamCells image.Point

	// Gamma is PNG's: a sample is the light's intensity to this power.
	Gamma float64
	// Chromaticities are x and y of white, red, green and blue.
	Chromaticities [8]float64
	// SRGB is PNG's sRGB chunk, and CICP its cICP chunk: ITU-T H.273 code points.
	SRGB, CICP []byte
	// MasteringDisplay and LightLevel are PNG's mDCV and cLLI chunks.
	MasteringDisplay, LightLevel []byte

	// Exif is a TIFF structure, from its byte-order mark on. Its first directory
	// has no pixels, and leads to the Exif and GPS directories.
	Exif []byte
	// XMP is a packet, and IPTC the records of an IIM block.
	XMP, IPTC []byte
	Text      []Text
	Geo       *Georeference
	// NoData is the sample that marks a gap, as text, since it may be "nan".
	NoData string
	// Delay is the seconds for which a frame of an animation shows, as a fraction.
	Delay [2]uint16
	// Plays is how often an animation runs; zero is for ever.
	Plays uint32

	// Other names metadata that the source has and no conversion carries, such
	// as "other TIFF tags".
	Other []string
}

// Text is a keyword and its value, in UTF-8. The keywords are PNG's where it has
// one: Title, Author, Description, Copyright, Creation Time, Software, Comment.
type Text struct{ Keyword, Value string }

// A SpaceKind is a colour space of three channels other than RGB.
type SpaceKind int

// The colour spaces, as TIFF 6.0 defines them in sections 21 and 23.
const (
	YCbCr  SpaceKind = iota
	CIELab           // a* and b* are in two's complement
	ICCLab           // a* and b* are offset by half the range
)

// A Space says how three channels become RGB.
type Space struct {
	Kind SpaceKind
	// Alpha says what a fourth channel is.
	Alpha Alpha
	// Luma has YCbCr's shares of red, green and blue, and Reference the samples
	// of black and white for each channel. Zeros mean TIFF's defaults.
	Luma      [3]float64
	Reference [6]float64
}
