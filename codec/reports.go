package codec

import (
	"encoding/hex"
	"image"
	"strings"
)

// A Hash is a SHA-256 digest.
type Hash [32]byte

// String returns the hash in hexadecimal, as sha256sum prints it.
func (h Hash) String() string { return hex.EncodeToString(h[:]) }

// A Result says what Compress did.
type Result struct {
	OriginalSize, Size int64
	// Source is the format that the input was read as, or empty if none.
	Source Format
	// Pixels counts the pixels of all pages; it is zero if Source is empty.
	Pixels int64
	// Stored, if not empty, says why the file was stored and not modelled.
	Stored string
	// Exact says that Hash is the SHA-256 of the input, which Decompress
	// returns byte for byte. Otherwise Hash covers the samples and metadata.
	Exact bool
	Hash  Hash

	notices string // joined, so that a Result stays comparable
}

// Notices returns a line for each thing in a modelled file that is kept but not
// modelled, such as a page with an unknown compression.
func (r *Result) Notices() []string {
	return strings.FieldsFunc(r.notices, func(c rune) bool { return c == 0 })
}

// Info describes an mdlz file.
type Info struct {
	Version int
	Size    int64
	// Source is the format of the original. It is empty for a file from Encode
	// and for a stored file that is no image.
	Source Format
	// Stored says that the original is kept whole, without an image model.
	Stored bool
	// Exact says that Hash and OriginalSize are those of the original file.
	// Otherwise Hash covers the samples and metadata, and OriginalSize is zero.
	Exact        bool
	Hash         Hash
	OriginalSize int64
	// Recovery is the percentage of parity.
	Recovery int
	// Pages are numbered as in the original, those that are only stored included.
	Pages        []PageInfo
	Dictionaries []DictionaryInfo
	// Chunks has an entry for each kind of chunk, in order of first appearance.
	Chunks []ChunkInfo
	// Members lists the files in a bundle, such as a tar file.
	Members []Member
	// Notices has a line for anything else that users should know.
	Notices []string
}

// A Member is a file inside a bundle.
type Member struct {
	Name string
	Size int64
	// Format is what it was read as, or empty if it is only stored.
	Format Format
}

// PageInfo describes one image of a file.
type PageInfo struct {
	Width, Height   int
	Channels, Depth int
	// Color is "grey", "rgb", "palette", "cmyk", "inverted grey", "ycbcr" or "lab".
	Color  string
	Alpha  bool
	Signed bool
	// The tile fields are zero in a stored file.
	TileWidth, TileHeight, Tiles int
	// Models counts the tiles that use each model. A tile may use several.
	Models map[Model]int
	// Numbers is empty for integers of up to 16 bits. Otherwise it is
	// "coefficients" for a JPEG frame, or a type such as "float32" or "int64".
	Numbers string
	// Orientation is Exif's, from 1 to 8, where 1 is upright. Width and Height
	// are as stored, before it is applied.
	Orientation int
	// Preview marks a thumbnail or other lesser form of another page.
	Preview bool
	// Member names the member of a bundle that the page is in.
	Member string
	// Stored, if not empty, says why the page has no pixels. Its size and
	// samples are then not described.
	Stored string
}

// DictionaryInfo describes a dictionary that a file uses.
type DictionaryInfo struct {
	Model Model
	// Atoms is zero for an external dictionary that was not given.
	Atoms int
	// Size is the bytes that it takes in the file.
	Size int64
	// External says that the file holds only Hash, which is otherwise zero.
	External bool
	Hash     Hash
}

// ChunkInfo sums up the chunks of one kind.
type ChunkInfo struct {
	Name  string
	Count int
	Size  int64 // bytes, framing included
}

// Cost says where a file's bits went. ActualBits + ContainerBits = FileBits.
type Cost struct {
	FileBits int64
	// ContainerBits is all that no model wrote: framing, checksums, the hash,
	// parity and SourceBits.
	ContainerBits int64
	// SourceBits is what it takes to rebuild the original from its samples:
	// metadata and compression choices, or all of a stored file.
	SourceBits int64
	// IdealBits and ActualBits are the sums over Components.
	IdealBits  float64
	ActualBits int64
	// Components are dictionary, means, supports, signs, magnitudes and residual.
	Components []Component
	// CodersOwn names the components whose ideal bits come, in whole or in part,
	// from the coder's own integer probabilities. Those check no formula.
	CodersOwn []string
	// PaperBits is what the paper would charge for the pixel atoms.
	PaperBits float64
	// Pixels counts the pixels of all pages.
	Pixels int64
	// Detail is set only on request.
	Detail *Detail
}

// A Component sets the codelength from the model's floating-point formulas
// against the bits that were written.
type Component struct {
	Name                  string
	IdealBits, ActualBits float64
}

// Detail holds the makings of pictures of a page's cost.
type Detail struct {
	// Image is the page, reduced by Scale so that no side exceeds 2048.
	Image *image.RGBA64
	Scale int
	// PixelBits has the mean ideal bits a pixel under each pixel of Image, row
	// by row.
	PixelBits []float32
	// AtomsPerPatch[n] counts the patches that use n atoms.
	AtomsPerPatch []int
	// Observed counts residuals, and Expected sums the probabilities that the
	// model gave them. The middle element is for a residual of zero.
	Observed, Expected []float64
}

// An Atom is a dictionary entry laid out as a picture, row by row. NaN marks a
// cell that is no part of it.
type Atom struct {
	Width, Height int
	Values        []float32
}

// Damage lists what is wrong with a file.
type Damage struct {
	// Problems has a line for each fault found. There is at least one.
	Problems []string
	// Tiles are the tiles that cannot be decoded, up to the first 65536.
	Tiles []LostTile
	// LostPixels counts the pixels of Tiles, and Pixels those of all pages whose
	// size is still known.
	LostPixels, Pixels int64
}

// Error returns the first problem.
func (d *Damage) Error() string { return d.Problems[0] }

// Unwrap makes Damage a [FormatError] too.
func (d *Damage) Unwrap() error { return FormatError(d.Error()) }

// A LostTile is a tile that cannot be decoded.
type LostTile struct {
	Page   int // from 1
	Index  int // from 0, row by row
	Bounds image.Rectangle
}
