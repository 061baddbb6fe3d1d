package pnm

import (
	"bufio"
	"io"
	"strconv"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

type joiner struct {
	out    *bufio.Writer
	recipe *recipe.Reader
	pages  source.Pages
	layout *layout
}

// Join implements source.Format.
func (Format) Join(w io.Writer, from io.Reader, pages source.Pages) error {
	j := joiner{out: bufio.NewWriterSize(w, bufferSize), recipe: recipe.NewReader(from), pages: pages}
	for page := range pages.Count() {
		if err := j.page(page); err != nil {
			return err
		}
	}
	j.recipe.CopyRest(j.out)
	if err := j.recipe.Err(); err != nil {
		return err
	}
	return j.out.Flush()
}

// readPageStart returns a page's kind, and its header unless that is the usual one.
func readPageStart(r *recipe.Reader, info raster.Info) (kind, []byte, error) {
	v := r.Int(int(pam) + ownHeader)
	k := kind(v % ownHeader)
	switch {
	case k == 0 || k.bitmap() && (info.Depth != 1 || info.Channels != 1) || info.Width > maxRowSamples/info.Channels:
		return 0, nil, r.Reject("has a kind of PNM that does not fit the page")
	case v >= ownHeader:
		return k, r.Text(maxText), r.Err()
	default:
		return k, nil, nil
	}
}

func (j *joiner) page(page int) error {
	info := j.pages.Info(page)
	k, header, err := readPageStart(j.recipe, info)
	if err != nil {
		return err
	}
	if len(header) == 0 {
		header = k.header(info)
	}
	_, _ = j.out.Write(header) // the next write reports an error
	guesses := &recipe.GuessReader{Reader: j.recipe}
	text, padding := make([]byte, k.rowSize(info)), k.padding(info)
	for y := range info.Height {
		rows, err := j.pages.Row(page, y)
		if err != nil {
			return err
		}
		if k.plain() {
			err = j.plainRow(rows, guesses)
		} else {
			raster.Pack(text, rows, k.storedDepth(info), raster.BigEndian)
			padding.Restore(guesses, text)
			_, err = j.out.Write(text)
		}
		if err != nil {
			return err
		}
		if err := j.recipe.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (j *joiner) plainRow(rows [][]uint16, guesses *recipe.GuessReader) error {
	if j.layout == nil {
		j.layout = new(layout)
	}
	var text []byte
	for x := range rows[0] {
		for c, row := range rows {
			var buffer [maxDigits]byte
			digits := strconv.AppendInt(buffer[:0], int64(row[x]), 10)
			shape := shape(x == 0 && c == 0, len(digits))
			if guesses.Hit() {
				text = append(text[:0], j.layout.guess(shape)...)
			} else {
				text = guesses.Text(maxText)
			}
			j.layout.learn(shape, text, len(digits))
			text = append(text, digits...)
			if _, err := j.out.Write(text); err != nil {
				return err
			}
		}
	}
	return nil
}
