package parts

import (
	"errors"
	"io"
	"math"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// A walk reads the records of an untrusted recipe, which take the pages in order.
type walk struct {
	recipe  *recipe.Reader
	shapes  source.Shapes
	catalog source.Catalog
	used    int // pages
}

// A visitor reads the rest of each record, after the fields that a walk gives it.
type visitor interface {
	bytes(size int64)
	cards(size int64)
	samples(pages pageRange, s *shape, cut int) error
	packBits(page pageRange, s *shape) error
	nested(n nestedFile) error
	note(key int64, text []byte)
}

// A pageRange is the source.Shapes of some consecutive pages.
type pageRange struct {
	all          source.Shapes
	first, count int
}

func (r pageRange) Count() int                { return r.count }
func (r pageRange) Info(page int) raster.Info { return r.all.Info(r.first + page) }

type nestedFile struct {
	format source.Format
	pages  pageRange
	flip   bool
	gaps   []gap
	recipe io.Reader
}

// A gap is bytes that interrupt a nested file, some way after the gap before.
type gap struct {
	after int64
	bytes []byte
}

func (k *walk) run(v visitor) error {
	r := k.recipe
	for r.Err() == nil {
		if _, err := r.Rest().Peek(1); errors.Is(err, io.EOF) {
			break
		}
		if err := k.record(v); err != nil {
			return err
		}
	}
	if k.used < k.shapes.Count() {
		return r.Reject("leaves pages unused")
	}
	return r.Err()
}

func (k *walk) record(v visitor) error {
	r := k.recipe
	switch r.Int(cardsRecord) {
	case bytesRecord:
		v.bytes(r.Number(math.MaxInt64))
	case cardsRecord:
		v.cards(r.Number(math.MaxInt64))
	case samplesRecord:
		if pages, s := k.shapedPages(r.Int(math.MaxInt32)); s != nil {
			return v.samples(pages, s, r.Int(s.size))
		}
	case packBitsRecord:
		page, s := k.shapedPages(1)
		if s == nil || !s.fitsPackBits() {
			return r.Reject("has a layout that PackBits cannot take")
		}
		return v.packBits(page, s)
	case nestedRecord:
		return k.nested(v)
	case noteRecord:
		v.note(r.Number(math.MaxInt64), r.Text(maxNote))
	}
	return nil
}

func (k *walk) take(count int) pageRange {
	if count < 1 || count > k.shapes.Count()-k.used {
		_ = k.recipe.Reject("asks for pages that the file does not have")
		return pageRange{}
	}
	k.used += count
	return pageRange{k.shapes, k.used - count, count}
}

// shapedPages takes pages and reads their layout. The shape is nil after an error.
func (k *walk) shapedPages(count int) (pageRange, *shape) {
	pages := k.take(count)
	if k.recipe.Err() != nil {
		return pages, nil
	}
	a := pages.Info(0)
	for i := 1; i < count; i++ {
		b := pages.Info(i)
		if a.Width != b.Width || a.Height != b.Height || a.Channels != b.Channels || a.Depth != b.Depth || a.KindID() != b.KindID() || a.Span(0) != b.Span(0) {
			_ = k.recipe.Reject("has one layout for pages that differ")
		}
	}
	return pages, readShape(k.recipe, a)
}

func (k *walk) nested(v visitor) error {
	r := k.recipe
	id := source.ID(r.Int(math.MaxUint8))
	n := nestedFile{pages: k.take(r.Int(math.MaxInt32)), flip: r.Int(1) == 1}
	for count := r.Int(MaxExtents - 1); count > 0 && r.Err() == nil; count-- {
		n.gaps = append(n.gaps, gap{r.Number(math.MaxInt64), r.Text(maxGap)})
	}
	inner := &io.LimitedReader{R: r.Rest(), N: r.Number(math.MaxInt64)}
	if r.Err() != nil || id == source.None || id == source.Stored || id == ID {
		return r.Reject("nests a source that cannot be nested")
	}
	d, err := k.catalog.Source(id)
	if err != nil {
		return err
	}
	if err := d.CheckKinds(n.pages); err != nil {
		return err
	}
	n.format, n.recipe = d.Format, inner
	err = v.nested(n)
	if err == nil {
		r.Copy(io.Discard, inner.N)
	}
	return err
}
