package source

import (
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
)

// NoPage is the Page of an image that is only stored.
const NoPage = -1

// Contents is what a recipe says of the original file.
type Contents struct {
	// Name, if not empty, names the kind of file in place of the descriptor.
	Name string
	// Images are in the order that the original numbers them, which is the order
	// that users see.
	Images []Image
	// Members lists the files of a bundle.
	Members []Member
	// Notices has a line for anything else that users should know.
	Notices []string
}

// An Image is what users call a page.
type Image struct {
	// Page is the container's page that holds it, or NoPage.
	Page int
	// Stored says why it has no page.
	Stored string
	// Member is the name of the member of a bundle that it is in.
	Member string
	// Frame is nil unless it is part of an animation.
	Frame *Frame
	// TransparentColor, if not nil, takes the place of the page's.
	TransparentColor []uint16
	// Palette, if not nil, makes a picture of one channel Indexed.
	Palette [][4]uint16
	raster.Metadata
}

// A Member is a file inside a bundle.
type Member struct {
	Name string
	Size int64
	// Format is the name of the format that it was read as, or empty if it is only stored.
	Format string
}

// A Frame places an image on the canvas of an animation, as APNG's fcTL does.
// The canvas starts transparent, and has the size of the animation's first frame.
type Frame struct {
	First bool
	X, Y  int
	// Over blends the frame with the canvas, in place of overwriting it.
	Over    bool
	Dispose Disposal
}

// A Disposal says what becomes of a frame's area before the next frame.
type Disposal uint8

// The disposals, by APNG's numbers.
const (
	Keep Disposal = iota
	Clear
	Revert
)

// PlainContents returns one image for each page, with no metadata.
func PlainContents(pages int) Contents {
	images := make([]Image, pages)
	for i := range images {
		images[i].Page = i
	}
	return Contents{Images: images}
}

// Check reports contents that do not fit a file of that many pages.
func (c Contents) Check(pages int) error {
	for _, image := range c.Images {
		if image.Page < NoPage || image.Page >= pages {
			return fault.Invalid("the recipe describes a page that the file does not have")
		}
	}
	if len(c.Images) == 0 {
		return fault.Invalid("the recipe describes no image")
	}
	return nil
}

// Main returns the place in Images of the one to show if none is asked for: the
// first that is no preview.
func (c Contents) Main() int {
	for i, image := range c.Images {
		if !image.Preview {
			return i
		}
	}
	return 0
}
