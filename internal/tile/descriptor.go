package tile

import (
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
)

// Content is the sort of picture that a model is made for.
type Content int

// The sorts of content.
const (
	// NoContent marks a model that is used on request, or where it detects its case.
	NoContent Content = iota
	// Continuous is photographs, scans and measurements.
	Continuous
	// Discrete is screenshots, text, line art, palette indices and masks.
	Discrete
)

// A Verdict says how likely a specialist model is to code a tile best.
type Verdict int

// The verdicts.
const (
	Unlikely Verdict = iota // the model is not tried
	Possible                // it is tried beside the usual one, and the smaller is kept
	Certain                 // it is used in place of the usual one
)

// UsualHeight makes a tile of half a megapixel. That lets adaptive models settle, and
// still gives a photograph enough tiles for the cores.
const UsualHeight = 512

// A Descriptor is all that the rest of the program knows of a model.
type Descriptor struct {
	ID ID
	// Name is what users call the model. Where two numbers share a name, the
	// higher is written and the lower only read.
	Name  string
	Model Model
	// Kind is the kind of page that it codes.
	Kind raster.KindID
	// Shares says that it can learn a dictionary with Settings.Shared.
	Shares bool

	// For each content and effort, "auto" takes the highest number that lists both.
	// A model that does not list Ultra is given Best in its place.
	Content Content
	Efforts []Effort
	// Detect, if not nil, makes the model a specialist at its Efforts. It is given
	// the colour channels of every tile, so it must be quick to say Unlikely.
	Detect func(t raster.Block, page raster.Info) Verdict
	// TileHeight is the height in pixels of tiles 1024 wide that "auto" aims for.
	// Zero means UsualHeight.
	TileHeight int
}

// Serves reports whether "auto" may choose the model at an effort.
func (d Descriptor) Serves(e Effort) bool { return slices.Contains(d.Efforts, e) }

// Effort returns the effort that the model is given when e is asked for.
func (d Descriptor) Effort(e Effort) Effort {
	if e == Ultra && !d.Serves(Ultra) {
		return Best
	}
	return e
}

// Codes reports whether the model codes pages of a kind.
func (d Descriptor) Codes(kind raster.KindID) bool { return d.Kind == kind || d.ID == Raw }
