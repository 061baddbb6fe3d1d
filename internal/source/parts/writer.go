package parts

import (
	"cmp"
	"fmt"
	"io"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
	"github.com/mdlz/mdlz/internal/source/recode/packbits"
)

// The encoder's limits, past which the rest of a file stays bytes.
const (
	// MaxNesting is how many bundles an image may be inside.
	MaxNesting = 4
	// MaxParts bounds a file's members and its runs of images, together.
	MaxParts = 1 << 19

	maxNotices = 100
)

// ownDictionary is the pixels from which a member gains more from dictionaries of
// its own than they cost.
const ownDictionary = 1 << 16

// A writer is what the Splitters of one file share.
type writer struct {
	file     *io.SectionReader
	sink     source.Sink
	options  source.Options
	listener source.Listener
	catalog  source.Catalog
	recipe   recipe.Writer
	held     heldFile
	packBits packbits.Model

	position             int64 // the records so far cover the file up to here
	parts, pages, images int
	samples              float64
	notices              map[string]bool
	// look has the notes for the next image, and written those now in force.
	look, written []byte
	// newMember says that the next page is the first of a member, and afterLarge
	// that the member before had dictionaries of its own.
	newMember, afterLarge bool

	// full says which limit was reached. err is the first error that is not the file's fault.
	full, err error
}

// stop ends the split, unless err is nil.
func (w *writer) stop(err error) error {
	if w.err = cmp.Or(w.err, err); w.err != nil {
		return errStopped
	}
	return nil
}

func (w *writer) notice(text string) {
	if w.notices[text] || len(w.notices) > maxNotices {
		return
	}
	if w.notices == nil {
		w.notices = map[string]bool{}
	}
	w.notices[text] = true
	w.listener.Notice(text)
	w.note(noticeNote, text)
}

// fill records that a limit is reached.
func (w *writer) fill(format string, limit int64) error {
	if w.full == nil {
		w.full = fault.Unsupported(format, limit)
		w.notice(fmt.Sprintf("the rest is only stored: %v", w.full))
	}
	return w.full
}

func (w *writer) countPart() error {
	if w.parts == MaxParts {
		return w.fill("the file has more than %d parts", MaxParts)
	}
	w.parts++
	return nil
}

func samplesIn(page raster.Info) float64 {
	return float64(page.Width) * float64(page.Height) * float64(page.CellSamples())
}

// room returns how many pages like this one the limits allow, up to count, after
// some that are held back. If that is none, it says why. No limit refuses the
// file, since its bytes can always be kept.
func (w *writer) room(page raster.Info, count int64, heldPages int, heldSamples float64) (int64, error) {
	if limit := w.options.MaxPages; limit > 0 {
		if count = min(count, limit-int64(w.pages+heldPages)); count < 1 {
			return 0, w.fill("the file exceeds the limit of %d pages", limit)
		}
	}
	if err := w.listener.Admit(page); isFault(err) {
		return 0, fault.Unsupported("%v", err)
	} else if err != nil {
		return 0, w.stop(err)
	}
	if limit := w.options.MaxSamples; limit > 0 {
		fit := (float64(limit) - w.samples - heldSamples) / samplesIn(page)
		if count = int64(min(float64(count), fit)); count < 1 {
			return 0, fault.Unsupported("the file exceeds the limit of %d samples", limit)
		}
	}
	return count, nil
}

// beginPart writes all that precedes a part of so many pixels at an offset in the
// outermost file.
func (w *writer) beginPart(offset int64, pixels float64, record int64) error {
	if err := w.countPart(); err != nil {
		return err
	}
	w.keepBytes(offset)
	w.writeLook()
	w.recipe.Number(record)
	if !w.newMember {
		return w.stop(nil)
	}
	large := pixels >= ownDictionary
	apart := large || w.afterLarge
	if w.newMember, w.afterLarge = false, large; !apart {
		return w.stop(nil)
	}
	return w.stop(w.listener.Boundary())
}

// writePage hands the sink a page, whose rows come from fill.
func (w *writer) writePage(page raster.Info, fill func(row [][]uint16) error) error {
	w.pages, w.images, w.samples = w.pages+1, w.images+1, w.samples+samplesIn(page)
	err := w.sink.BeginPage(page)
	for y := 0; y < page.Height && err == nil; y++ {
		var row [][]uint16
		if row, err = w.sink.NextRow(); err == nil {
			err = fill(row)
		}
	}
	return w.stop(err)
}

// keepBytes keeps the outermost file as it is, up to an offset.
func (w *writer) keepBytes(end int64) {
	if size := end - w.position; size > 0 {
		w.recipe.Number(bytesRecord)
		w.text(io.NewSectionReader(w.file, w.position, size))
		w.position = end
	}
}

// text writes bytes after their length.
func (w *writer) text(data *io.SectionReader) {
	w.recipe.Number(data.Size())
	_, err := io.CopyN(w.recipe, data, data.Size())
	_ = w.stop(err)
}
