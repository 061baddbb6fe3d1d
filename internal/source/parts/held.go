package parts

import (
	"bufio"
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/spool"
)

// A heldFile is the Sink and Listener of a nested file. A sink cannot take pages
// back, so all is held here until the file has been split to its end.
type heldFile struct {
	writer       *writer
	rows, recipe spool.Buffer
	out          *bufio.Writer // to rows
	in           *bufio.Reader
	packed       []byte

	pages           []raster.Info
	samples, pixels float64
	row             [][]uint16
	y               int // rows handed out
	notices         []string
	stored          []storedImage
}

type storedImage struct {
	number int
	reason string
}

func (h *heldFile) reset(w *writer) error {
	if h.out == nil {
		h.out, h.in = bufio.NewWriterSize(nil, 1<<18), bufio.NewReaderSize(nil, 1<<18)
	}
	h.out.Reset(&h.rows)
	h.writer, h.pages, h.notices, h.stored, h.samples, h.pixels = w, h.pages[:0], nil, nil, 0, 0
	if err := h.rows.Reset(); err != nil {
		return err
	}
	return h.recipe.Reset()
}

func (h *heldFile) close() {
	h.rows.Close()
	h.recipe.Close()
}

// BeginPage implements source.Sink.
func (h *heldFile) BeginPage(page raster.Info) error {
	if err := h.endPage(); err != nil {
		return err
	}
	if min(page.Width, page.Height, page.Channels) < 1 {
		return fault.Invalid("the image is empty")
	}
	if err := h.Admit(page); err != nil {
		return err
	}
	page.Palette = slices.Clone(page.Palette)
	h.pages, h.row, h.y = append(h.pages, page), page.NewBlock(page.Width, 1).Planes, 0
	h.samples += samplesIn(page)
	h.pixels += float64(page.Width) * float64(page.Height) * float64(page.CellPixels())
	return nil
}

// NextRow implements source.Sink.
func (h *heldFile) NextRow() ([][]uint16, error) {
	if len(h.pages) == 0 || h.y == h.pages[len(h.pages)-1].Height {
		return nil, fault.Invalid("a page has too many rows")
	}
	err := h.keepRow()
	h.y++
	return h.row, err
}

func (h *heldFile) endPage() error {
	if len(h.pages) == 0 {
		return nil
	}
	if h.y < h.pages[len(h.pages)-1].Height {
		return fault.Invalid("a page has too few rows")
	}
	return h.keepRow()
}

// buffer returns room for a channel's row, and the depth that it is held at.
func (h *heldFile) buffer(page raster.Info, samples int) ([]byte, int) {
	size := (page.Depth + 7) / 8
	h.packed = slices.Grow(h.packed[:0], size*samples)[:size*samples]
	return h.packed, 8 * size
}

// keepRow spools the row that was last handed out.
func (h *heldFile) keepRow() (err error) {
	for c := 0; h.y > 0 && c < len(h.row) && err == nil; c++ {
		packed, depth := h.buffer(h.pages[len(h.pages)-1], len(h.row[c]))
		raster.Pack(packed, h.row[c:c+1], depth, raster.LittleEndian)
		_, err = h.out.Write(packed)
	}
	return err
}

// finish gets ready for readRow.
func (h *heldFile) finish() error {
	if len(h.pages) == 0 {
		return fault.Invalid("the file has no image")
	}
	if err := h.endPage(); err != nil {
		return err
	}
	err := h.out.Flush()
	h.in.Reset(h.rows.Reader())
	return err
}

// readRow gives back the next row, which is of this page.
func (h *heldFile) readRow(page raster.Info, row [][]uint16) error {
	for c := range row {
		packed, depth := h.buffer(page, len(row[c]))
		if _, err := io.ReadFull(h.in, packed); err != nil {
			return err
		}
		raster.Unpack(row[c:c+1], packed, depth, raster.LittleEndian)
	}
	return nil
}

// Recipe implements source.Sink.
func (h *heldFile) Recipe() io.Writer { return &h.recipe }

// Notice implements source.Listener.
func (h *heldFile) Notice(text string) {
	if len(h.notices) < maxNotices {
		h.notices = append(h.notices, text)
	}
}

// StoredImage implements source.Listener.
func (h *heldFile) StoredImage(number int, reason string, _ io.Reader) error {
	h.stored = append(h.stored, storedImage{number, reason})
	return nil
}

// Boundary implements source.Listener.
func (*heldFile) Boundary() error { return nil }

// Admit implements source.Listener.
func (h *heldFile) Admit(page raster.Info) error {
	_, err := h.writer.room(page, 1, len(h.pages), h.samples)
	return err
}

var _ source.Listener = (*heldFile)(nil)
