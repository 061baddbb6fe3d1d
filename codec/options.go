package codec

import "image"

// A Model is a way of coding samples.
type Model string

// The models.
const (
	Auto    Model = "auto"    // chooses for each tile
	Paper   Model = "paper"   // pixel atoms with the paper's fixed probabilities
	Patch   Model = "patch"   // pixel atoms with adaptive probabilities
	Filter  Model = "filter"  // atoms that are predictors, for photographs and scans
	Graphic Model = "graphic" // for screenshots, text, line art and masks
	Raw     Model = "raw"     // packs samples as they are

	Quick    Model = "quick"     // what Auto takes for photographs at Fast
	Screen   Model = "screen"    // and for graphics
	Learning Model = "learner"   // goes on learning as it codes; what Auto tries at Ultra
	OnceJPEG Model = "once-jpeg" // for pixels that were decoded from a JPEG file
	// These two code pages that are not pixels, whatever model is asked for.
	Coefficient Model = "coefficient" // a JPEG frame
	Wide        Model = "wide"        // floats, and integers of over 16 bits
)

// Effort trades time for size.
type Effort int

// The efforts.
const (
	DefaultEffort Effort = iota
	Fast
	Best
	// Ultra is for what is written once and kept: far slower, in decoding too.
	Ultra
)

// A Format is a kind of image file.
type Format string

// Some formats that Compress reads as images. Of these, all but BMP can be converted to.
const (
	PNG  Format = "png"
	TIFF Format = "tiff"
	PNM  Format = "pnm"
	BMP  Format = "bmp"
	JPEG Format = "jpeg"
)

// One kind of PNM each, to convert to. [PNM] picks the kind that loses least.
const (
	PBM Format = "pbm"
	PGM Format = "pgm"
	PPM Format = "ppm"
	PAM Format = "pam"
)

// Options steer reading and writing. A nil pointer or a zero field means the
// default.
type Options struct {
	// Threads is how many cores to use; the default is all. It never changes
	// the output. Inside a [Batch] it is ignored.
	Threads int
	// Limits bound what is accepted.
	Limits Limits
	// Progress is told the fraction of the work that is done. Calls may come
	// from any goroutine, but never overlap.
	Progress func(done float64)
	// Dictionary is a shared dictionary. A writer codes every tile with it,
	// and a reader uses it if the file holds only its hash.
	Dictionary *Dictionary

	// The fields below matter only for writing.

	// Model defaults to the Dictionary's, or else Auto. Any model but Auto is
	// used even if storing the file would be smaller.
	Model  Model
	Effort Effort
	// External writes the Dictionary's hash in place of the dictionary.
	External bool
	// Pixels keeps samples and metadata but not the source's own compression,
	// so Decompress gives an equivalent file and not the same bytes.
	Pixels bool
	// Strict refuses a file that cannot be read as an image, where the default
	// is to store it.
	Strict bool
	// NoVerify skips decoding the output and comparing its hash.
	NoVerify bool
	// Recovery adds about that many percent of parity, from 0 to 100, for
	// [File.Repair].
	Recovery int
}

// A Part selects pixels. The zero value selects all of every page.
type Part struct {
	// Page counts from 1, as the original does. Where one page is needed, as with
	// a Region, zero means the main one: the first that is no thumbnail.
	Page int
	// Region counts pixels as they are stored, before any orientation is applied,
	// and must lie inside the page. The zero rectangle means all of it.
	Region image.Rectangle
}
