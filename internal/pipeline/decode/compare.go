package decode

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/spool"
)

// ErrMismatch reports a sound file that does not hold the given original.
var ErrMismatch = errors.New("the file does not match the original")

// Compare checks that the file was made from original: from its bytes if the
// file is exact, and otherwise from its samples.
func (a *Archive) Compare(ctx context.Context, original *io.SectionReader) error {
	if a.Header.Exact {
		hash, err := spool.Hash(ctx, original)
		if err == nil && hash != a.End.Hash {
			return ErrMismatch
		}
		return err
	}
	return a.View(ctx, a.WholePages(), func(p source.Pages) error {
		sink := &comparer{pages: p, page: -1}
		err := registry.Split(original, sink, a.Limits)
		if kind, bad := fault.KindOf(err); bad && kind != fault.KindLimit {
			return ErrMismatch
		} else if err != nil {
			return err
		}
		if sink.page != p.Count()-1 {
			return ErrMismatch
		}
		return sink.checkRow()
	})
}

// A comparer is a sink that holds its rows against pages.
type comparer struct {
	pages source.Pages
	page  int
	y     int // rows handed out
	row   [][]uint16
}

func (c *comparer) Recipe() io.Writer { return io.Discard }

func (c *comparer) BeginPage(info raster.Info) error {
	if err := c.checkRow(); err != nil {
		return err
	}
	if c.page++; c.page == c.pages.Count() || !sameMeaning(info, c.pages.Info(c.page)) {
		return ErrMismatch
	}
	c.row, c.y = raster.NewBlock(info.Width, 1, info.Channels, info.Depth).Planes, 0
	return nil
}

func (c *comparer) NextRow() ([][]uint16, error) {
	err := c.checkRow()
	c.y++
	return c.row, err
}

func (c *comparer) checkRow() error {
	if c.y == 0 {
		return nil
	}
	want, err := c.pages.Row(c.page, c.y-1)
	if err == nil && !slices.EqualFunc(c.row, want, slices.Equal) {
		return ErrMismatch
	}
	return err
}

func sameMeaning(a, b raster.Info) bool {
	return a.Width == b.Width && a.Height == b.Height && a.Channels == b.Channels && a.Depth == b.Depth &&
		a.Color == b.Color && a.Alpha == b.Alpha && a.Signed == b.Signed && a.FullScale() == b.FullScale() &&
		slices.Equal(a.TransparentColor, b.TransparentColor) && (a.Color != raster.Indexed || slices.Equal(a.Palette, b.Palette))
}
