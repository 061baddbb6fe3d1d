package decode

import (
	"context"
	"crypto/sha256"
	"io"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/spool"
)

// Restore writes the original file, or its equivalent, and checks the hash. For
// a file that has no original it writes nothing, and only checks.
func (a *Archive) Restore(ctx context.Context, w io.Writer) error {
	return a.withPages(ctx, a.WholePages(), func(p *pages) error {
		out := newOutput(w, a, p.queue)
		if err := a.join(ctx, out, p); err != nil {
			return err
		}
		return out.finish()
	})
}

func (a *Archive) join(ctx context.Context, w io.Writer, p *pages) error {
	switch a.Header.Source {
	case source.None:
		return nil
	case source.Stored:
		return spool.Copy(ctx, w, a.SourceReader())
	}
	d, err := registry.Source(a.Header.Source)
	if err != nil {
		return err
	}
	if err := d.CheckKinds(p); err != nil {
		return err
	}
	p.onePass = !d.Rereads
	return d.Format.Join(w, a.SourceReader(), p)
}

// checkSamples checks the hash of a file that is not exact, given the hashes of
// the tiles that have been decoded.
func (a *Archive) checkSamples(ctx context.Context, hashes []*container.Hash) error {
	var missing []int
	for place, hash := range hashes {
		if hash == nil {
			missing = append(missing, place)
		}
	}
	err := a.eachTile(ctx, missing, func(i int, entry container.TileEntry, dst raster.Block) error {
		_, err := a.fillTile(ctx, entry.Page, entry.Index, dst)
		hashes[missing[i]] = new(container.HashSamples(dst))
		return err
	})
	if err != nil || len(a.failed) > 0 {
		return err // lost tiles are reported as such
	}
	whole := sha256.New()
	for place, t := range a.Tiles {
		if t.Index == 0 {
			whole.Write(a.Pages[t.Page].Payload())
		}
		whole.Write(hashes[place][:])
	}
	if err := spool.Copy(ctx, whole, a.SourceReader()); err != nil {
		return err
	}
	if container.Hash(whole.Sum(nil)) != a.End.Hash {
		return fault.Invalid("the decoded samples do not match the stored SHA-256")
	}
	return nil
}
