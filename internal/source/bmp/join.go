package bmp

import (
	"bufio"
	"cmp"
	"io"

	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// Join implements source.Format.
func (Format) Join(w io.Writer, from io.Reader, pages source.Pages) error {
	r := recipe.NewReader(from)
	if pages.Count() != 1 {
		return r.Reject("for BMP needs one page")
	}
	l, p, err := readLayout(r, pages.Info(0))
	if err != nil {
		return err
	}
	out, row := bufio.NewWriterSize(w, bufferSize), make([]byte, l.rowSize())
	_, _ = out.Write(p) // the next write reports an error
	padding, guesses := recipe.NewPadding(l.sampleBits(), len(row)), &recipe.GuessReader{Reader: r}
	for y := range l.info.Height {
		rows, err := pages.Row(0, l.flip(y))
		if err != nil {
			return err
		}
		l.pack(row, rows)
		padding.Restore(guesses, row)
		if _, err := out.Write(row); err != nil {
			return err
		}
	}
	r.CopyRest(out)
	return cmp.Or(r.Err(), out.Flush())
}
