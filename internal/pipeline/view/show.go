package view

import (
	"bufio"
	"context"
	"image"
	"io"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/spool"
)

// Holds says which steps the receiver of a page does without. Nil means none.
type Holds func(page raster.Info, meta raster.Metadata) source.Holding

// Unturned is the Holds of a receiver that wants plain pixels, as they are stored.
func Unturned(raster.Info, raster.Metadata) source.Holding { return source.Holding{Orientation: true} }

// An output is one selection on its way to the receiver.
type output struct {
	info raster.Info
	meta raster.Metadata
	// open starts the rows. Only one output is open at a time.
	open func() (raster.Rows, error)
}

// then adds a step to the rows.
func (o *output) then(step func(raster.Rows) (raster.Rows, error)) {
	before := o.open
	o.open = func() (raster.Rows, error) {
		rows, err := before()
		if err != nil {
			return nil, err
		}
		return step(rows)
	}
}

// A showing is the source.Pages of some selections.
type showing struct {
	*Document
	windows []decode.Window
	stored  source.Pages // of the windows
	outputs []output
	notes   []string

	current int
	rows    raster.Rows
	player  player
	scratch spool.Buffer
}

func (s *showing) Count() int                { return len(s.outputs) }
func (s *showing) Info(page int) raster.Info { return s.outputs[page].info }

func (s *showing) Row(page, y int) (_ [][]uint16, err error) {
	if s.rows == nil || s.current != page {
		s.current = page
		if s.rows, err = s.outputs[page].open(); err != nil {
			return nil, err
		}
	}
	return s.rows(y)
}

func (d *Document) plan(selections []Selection, holds Holds) *showing {
	s := &showing{Document: d}
	for _, selection := range selections {
		var held source.Holding
		if holds != nil {
			held = holds(d.Page(selection.Place).Info, d.Images[selection.Place].Metadata)
		}
		var o output
		// A first frame alone is its own picture, which is what a PNG decoder gives.
		if d.isPlayed(selection.Place) && (len(selections) > 1 || d.firstFrame(selection.Place) != selection.Place) {
			o = s.played(selection)
		} else {
			o = s.still(selection, held)
		}
		if o.meta.Geo != nil {
			o.meta.Geo = o.meta.Geo.Moved(selection.Region.Min)
		}
		if !held.Orientation {
			s.turnUpright(&o)
		}
		s.outputs = append(s.outputs, o)
	}
	return s
}

// still returns the output for a selection of one page.
func (s *showing) still(selection Selection, held source.Holding) output {
	page, m := s.Page(selection.Place), s.Images[selection.Place]
	o, window := output{info: page.Info, meta: m.Metadata}, len(s.windows)
	o.open = func() (raster.Rows, error) {
		return func(y int) ([][]uint16, error) { return s.stored.Row(window, y) }, nil
	}
	cells := page.CellsFor(selection.Region)
	s.windows = append(s.windows, decode.Window{Page: page, Bounds: cells})
	if page.Kind != nil && (!held.Kind || page.Cell() != image.Pt(1, 1)) {
		o.then(func(rows raster.Rows) (raster.Rows, error) {
			pixels, note, err := page.Kind.Render(raster.Rendering{Page: page.Info, Metadata: m.Metadata, Region: selection.Region, Cells: rows, Held: cells})
			s.note(note)
			return pixels, err
		})
		if o.info = page.Picture(); page.KindID() == raster.Wide {
			o.meta.NoData = "" // it is no longer among the samples
		}
	}
	o.info.Width, o.info.Height = selection.Region.Dx(), selection.Region.Dy()
	if m.TransparentColor != nil {
		o.info.TransparentColor = m.TransparentColor
	}
	if m.Palette != nil {
		o.info.Color, o.info.Palette = raster.Indexed, m.Palette
	}
	if !held.Space {
		s.toRGB(&o)
	}
	return o
}

// maxNotes bounds the notes on thousands of pages that are each mapped differently.
const maxNotes = 16

func (s *showing) note(phrase string) {
	if phrase != "" && len(s.notes) < maxNotes {
		s.notes = convert.Note(s.notes, phrase)
	}
}

// Describe describes the page that Show makes of a selection.
func (d *Document) Describe(selection Selection, holds Holds) (raster.Info, raster.Metadata) {
	o := d.plan([]Selection{selection}, holds).outputs[0]
	return o.info, o.meta
}

// Show gives use the selections as one page each, with their metadata. It
// returns a phrase for each thing that the steps did not keep.
func (d *Document) Show(ctx context.Context, selections []Selection, holds Holds, use func(source.Pages, []raster.Metadata) error) ([]string, error) {
	s := d.plan(selections, holds)
	defer s.scratch.Close()
	meta := make([]raster.Metadata, len(s.outputs))
	for i, o := range s.outputs {
		meta[i] = o.meta
	}
	err := d.Archive.View(ctx, s.windows, func(stored source.Pages) error {
		s.stored = stored
		return use(s, meta)
	})
	return s.notes, err
}

// Export writes selections as a new file, and returns what that does not hold.
func (d *Document) Export(ctx context.Context, w io.Writer, selections []Selection, to source.Target) (dropped []string, err error) {
	switch {
	case d.Unread == nil:
	case d.Archive.Forgiving() && fault.IsInvalid(d.Unread):
		dropped = []string{"any metadata, which the damage hides"}
	default:
		return nil, d.Unread
	}
	out := bufio.NewWriterSize(w, 256<<10)
	notes, err := d.Show(ctx, selections, to.Holds, func(pages source.Pages, meta []raster.Metadata) error {
		lost, err := to.Export(out, pages, meta)
		dropped = append(dropped, lost...)
		return err
	})
	if err != nil {
		return nil, err
	}
	return append(notes, dropped...), out.Flush()
}
