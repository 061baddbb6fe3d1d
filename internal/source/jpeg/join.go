package jpeg

import (
	"image"
	"io"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
	codes "github.com/mdlz/mdlz/internal/source/recode/jpeg"
)

// Join implements source.Format.
func (Format) Join(w io.Writer, r io.Reader, pages source.Pages) error {
	j := joiner{walk{recipe: recipe.NewReader(r), shapes: pages}, pages}
	if err := j.join(w, 0); err != nil {
		return err
	}
	return j.finish()
}

// A walk goes through the streams of a recipe, which take the pages in order.
type walk struct {
	recipe *recipe.Reader
	shapes source.Shapes
	used   int
}

// begin starts on the next stream, and returns its page.
func (k *walk) begin(w io.Writer, depth int, inner func(io.Writer, int64) error) (*codes.Encoder, int, error) {
	page := k.used
	if k.used++; page >= k.shapes.Count() || depth > maxDepth {
		return nil, 0, k.recipe.Reject("has too many JPEG streams")
	}
	info := k.shapes.Info(page)
	frame, _ := info.Kind.(*cosine.Frame)
	e, err := codes.NewEncoder(w, k.recipe, codes.Context{Frame: frame, Inner: inner})
	if err != nil {
		return nil, 0, err
	}
	if !fits(&e.Layout, info) {
		e.Close()
		return nil, 0, k.recipe.Reject("has a JPEG frame that does not fit its page")
	}
	return e, page, nil
}

func fits(l *codes.Layout, page raster.Info) bool {
	kind := raster.Coefficients
	if l.Process == codes.Lossless {
		kind = raster.Picture
	}
	ok := page.KindID() == kind && page.Channels == len(l.Sampling) && l.Cells() == image.Pt(page.Width, page.Height)
	if frame, is := page.Kind.(*cosine.Frame); ok && is {
		for c, component := range frame.Components {
			ok = ok && l.Sampling[c] == image.Pt(component.H, component.V)
		}
	}
	return ok
}

func (k *walk) finish() error {
	if _, err := k.recipe.Rest().Peek(1); err == nil || k.used < k.shapes.Count() {
		return k.recipe.Reject("has bytes or pages left over")
	} else if err != io.EOF {
		return err
	}
	return nil
}

type joiner struct {
	walk
	pages source.Pages
}

func (j *joiner) join(w io.Writer, depth int) error {
	e, page, err := j.begin(w, depth, func(w io.Writer, length int64) error {
		counted := &counter{Writer: w}
		if err := j.join(counted, depth+1); err != nil || counted.bytes == length {
			return err
		}
		return j.recipe.Reject("gives an inner JPEG the wrong length")
	})
	if err != nil {
		return err
	}
	defer e.Close()
	for y := range e.Cells().Y {
		row, err := j.pages.Row(page, y)
		if err == nil {
			err = e.WriteRow(row)
		}
		if err != nil {
			return err
		}
	}
	return e.Finish()
}

type counter struct {
	io.Writer
	bytes int64
}

func (c *counter) Write(b []byte) (int, error) {
	c.bytes += int64(len(b))
	return c.Writer.Write(b)
}
