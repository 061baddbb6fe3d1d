// Package compare checks that an archive was made from a given original.
package compare

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash"
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/pipeline/view"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/spool"
)

// ErrMismatch reports a sound file that does not hold the given original.
var ErrMismatch = errors.New("the file does not match the original")

// Original checks the bytes of original if the archive is exact. Otherwise it
// checks the samples of every page, and the bytes of every image that has none.
func Original(ctx context.Context, a *decode.Archive, original *io.SectionReader) error {
	if a.Header.Exact {
		hash, err := spool.Hash(ctx, original)
		if err == nil && hash != a.End.Hash {
			return ErrMismatch
		}
		return err
	}
	want, err := digestFile(ctx, original, a.Limits)
	if err != nil {
		return err
	}
	got, err := digestArchive(ctx, a)
	if err == nil && got != want {
		return ErrMismatch
	}
	return err
}

// digestArchive reads the equivalent file afresh if it has more than the pages
// show, since the release that wrote it may have modelled other images than this one.
func digestArchive(ctx context.Context, a *decode.Archive) (container.Hash, error) {
	document, err := view.Open(a)
	if err != nil {
		return container.Hash{}, err
	}
	format, _ := registry.Source(a.Header.Source)
	if !format.Retired && !slices.ContainsFunc(document.Images, func(m source.Image) bool { return m.Page == source.NoPage || m.TransparentColor != nil }) {
		d := newDigester(ctx, a.Limits)
		err := a.Replay(ctx, d)
		return d.sum(), err
	}
	var equivalent spool.Buffer
	defer equivalent.Close()
	if err := a.Restore(ctx, &equivalent); err != nil {
		return container.Hash{}, err
	}
	return digestFile(ctx, equivalent.Reader(), a.Limits)
}

func digestFile(ctx context.Context, file *io.SectionReader, limits container.Limits) (container.Hash, error) {
	var d *digester
	_, _, err := registry.Offer(file, true, func(format source.Descriptor) error {
		d = newDigester(ctx, limits)
		return format.Format.Split(spool.Rewind(file), d, source.Options{Pixels: true, MaxInflated: limits.Inflated, Listener: d})
	})
	if kind, bad := fault.KindOf(err); bad && kind != fault.KindLimit {
		return container.Hash{}, ErrMismatch
	} else if err != nil {
		return container.Hash{}, err
	}
	return d.sum(), nil
}

// A digester is a sink that hashes what its pages mean.
type digester struct {
	source.Deaf
	ctx           context.Context
	tally         container.Tally
	pages, stored hash.Hash
	row           raster.Block
	filled        bool
	packed        []byte
}

func newDigester(ctx context.Context, limits container.Limits) *digester {
	return &digester{ctx: ctx, tally: container.Tally{Limits: limits}, pages: sha256.New(), stored: sha256.New()}
}

func (d *digester) Recipe() io.Writer { return io.Discard }

func (d *digester) Admit(info raster.Info) error { return d.tally.Admit(info) }

func (d *digester) BeginPage(info raster.Info) error {
	d.takeRow()
	if err := d.tally.Add(info); err != nil {
		return err
	}
	d.row, d.packed = info.NewBlock(info.Width, 1), make([]byte, 2*info.Width*info.CellSamples())
	if info.MaxValue = info.FullScale(); info.Color != raster.Indexed {
		info.Palette = nil
	}
	_, err := d.pages.Write((&container.Page{Info: info}).Append(nil))
	return err
}

func (d *digester) NextRow() ([][]uint16, error) {
	d.takeRow()
	d.filled = true
	return d.row.Rows(nil, 0), d.ctx.Err()
}

func (d *digester) takeRow() {
	for c := 0; d.filled && c < d.row.Channels(); c++ {
		raster.Pack(d.packed, d.row.Planes[c:c+1], raster.MaxDepth, raster.BigEndian)
		d.pages.Write(d.packed[:2*len(d.row.Planes[c])])
	}
	d.filled = false
}

func (d *digester) StoredImage(number int, _ string, data io.Reader) error {
	size, err := io.Copy(d.stored, data)
	d.stored.Write(fmt.Appendf(nil, " %d %d ", number, size))
	return err
}

func (d *digester) sum() container.Hash {
	d.takeRow()
	return sha256.Sum256(d.stored.Sum(d.pages.Sum(nil)))
}
