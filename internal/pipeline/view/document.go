// Package view shows an archive's pages as users know them: by the original's
// numbers, and looking as the original looks in another program.
//
// Read document.go for the numbering, then show.go, which chains the steps that
// lead from stored samples to pixels: the rendering of a page's kind, colour
// spaces (space.go), animation (play.go) and orientation (orient.go).
package view

import (
	"fmt"
	"image"
	"slices"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
)

// A Document is an archive with what its recipe says of the pages.
type Document struct {
	Archive *decode.Archive
	source.Contents
	// Unread, if not nil, says why the recipe could not be read. The images are
	// then the container's pages, with no metadata.
	Unread error

	animations []*animation
}

// A RequestError reports a request for something that the file does not have.
type RequestError string

func (e RequestError) Error() string { return string(e) }

// Open reads the recipe of an archive that has pages.
func Open(a *decode.Archive) (*Document, error) {
	d := &Document{Archive: a}
	if d.Contents, d.Unread = describe(a); d.Unread == nil {
		d.animations = d.findAnimations()
		return d, nil
	}
	if _, badInput := fault.KindOf(d.Unread); !badInput {
		return nil, d.Unread
	}
	d.Contents = source.Contents{}
	for _, page := range a.Pages {
		// A lost page keeps its number, unless that would take a list of no use.
		for n := len(d.Images); n < page.Number && page.Number < int(a.Limits.Pages); n++ {
			d.Images = append(d.Images, source.Image{Page: n})
		}
		d.Images = append(d.Images, source.Image{Page: page.Number})
	}
	return d, nil
}

func describe(a *decode.Archive) (source.Contents, error) {
	if len(a.Problems) > 0 && (a.Header.Source == source.None && len(a.Sources) > 0 || len(a.Pages) != a.End.Pages) || len(a.Pages) == 0 {
		return source.Contents{}, fault.Invalid("the header or a page is lost")
	}
	if a.Header.Source == source.None {
		return source.PlainContents(len(a.Pages)), nil
	}
	format, err := registry.Source(a.Header.Source)
	if err != nil {
		return source.Contents{}, err
	}
	if err := format.CheckKinds(shapes(a.Pages)); err != nil {
		return source.Contents{}, err
	}
	contents, err := format.Format.Describe(a.SourceReader(), shapes(a.Pages))
	if err != nil {
		return contents, err
	}
	if contents.Name == "" {
		contents.Name = format.Name
	}
	return contents, contents.Check(len(a.Pages))
}

type shapes []*container.Page

func (s shapes) Count() int                { return len(s) }
func (s shapes) Info(page int) raster.Info { return s[page].Info }

// Page returns the page of the image at a place in Images, or nil if it has none.
func (d *Document) Page(place int) *container.Page { return d.Archive.FindPage(d.Images[place].Page) }

// Number returns the number that users know a container's page by, from 1.
func (d *Document) Number(page int) int {
	if page < len(d.Images) && d.Images[page].Page == page {
		return page + 1
	}
	if place := slices.IndexFunc(d.Images, func(m source.Image) bool { return m.Page == page }); place >= 0 {
		return place + 1
	}
	return page + 1
}

// A Selection is a region of one image, before it is turned upright.
type Selection struct {
	// Place is in Images.
	Place  int
	Region image.Rectangle
}

// Select checks a request. A number of zero means the main image, and the zero
// rectangle all of it.
func (d *Document) Select(number int, region image.Rectangle) (Selection, error) {
	place := number - 1
	if number == 0 {
		place = d.Main()
	}
	inRange := 0 <= place && place < len(d.Images)
	switch {
	case inRange && d.Images[place].Page == source.NoPage:
		return Selection{}, &storedError{place + 1, d.Images[place].Stored}
	case number >= 0 && len(d.Archive.Problems) > 0 && (!inRange || d.Page(place) == nil):
		return Selection{}, fault.Invalid("page %d is lost, or was never there", place+1)
	case !inRange:
		return Selection{}, RequestError(fmt.Sprintf("there is no page %d: the file has %d", number, len(d.Images)))
	}
	whole := d.Bounds(place)
	if region == (image.Rectangle{}) {
		return Selection{place, whole}, nil
	}
	if region.Empty() || !region.In(whole) {
		return Selection{}, RequestError(fmt.Sprintf("the region %d,%d,%d,%d is not inside the page, which is %dx%d",
			region.Min.X, region.Min.Y, region.Dx(), region.Dy(), whole.Dx(), whole.Dy()))
	}
	return Selection{place, region}, nil
}

// SelectAll returns every image that has pixels, with the previews last, and a
// phrase for those that are left out.
func (d *Document) SelectAll() (all []Selection, leftOut []string, err error) {
	var previews []Selection
	for place, m := range d.Images {
		switch {
		case m.Page == source.NoPage:
			leftOut = append(leftOut, fmt.Sprintf("page %d, which is only stored (%s)", place+1, m.Stored))
		case len(d.Archive.PageTiles(m.Page)) == 0:
		case m.Preview:
			previews = append(previews, Selection{place, d.Bounds(place)})
		default:
			all = append(all, Selection{place, d.Bounds(place)})
		}
	}
	switch {
	case len(all) > 0:
	case len(leftOut) > 0: // a thumbnail must not pass for the image
		if _, err := d.Select(0, image.Rectangle{}); err != nil {
			return nil, nil, err
		}
	case len(previews) == 0:
		return nil, nil, fault.Invalid("no tile survives: %s", d.Archive.Problems[0])
	}
	return append(all, previews...), leftOut, nil
}

// Bounds returns all of an image that has a page. For a frame that is its canvas.
func (d *Document) Bounds(place int) image.Rectangle {
	if d.isPlayed(place) {
		place = d.firstFrame(place)
	}
	picture := d.Page(place).Picture()
	return image.Rect(0, 0, picture.Width, picture.Height)
}

// A storedError is decode.ErrNoPixels for one page.
type storedError struct {
	number int
	reason string
}

func (e *storedError) Error() string {
	return fmt.Sprintf("page %d was only stored, and has no pixels: %s", e.number, e.reason)
}

func (e *storedError) Unwrap() error { return decode.ErrNoPixels }
