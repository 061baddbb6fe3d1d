package codec

import (
	"context"
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/container/recovery"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/pipeline/compare"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/pipeline/view"
	"github.com/mdlz/mdlz/internal/spool"
)

// Verify checks every checksum, decodes the file and checks its hash. For a
// damaged file the error is a *[Damage]. If original is not nil the file must
// also hold it, or the error is [ErrMismatch]: its bytes if the file is exact,
// and otherwise its samples.
func (f *File) Verify(ctx context.Context, original io.Reader) error {
	f.checked = nil
	return f.with(ctx, container.Forgive, func(a *decode.Archive) error {
		if len(a.Problems) == 0 {
			if err := a.Restore(ctx, io.Discard); fault.IsInvalid(err) {
				a.Note("%v", err)
			} else if err != nil {
				return err
			}
		}
		if damage := damageOf(a); damage != nil {
			return damage
		}
		if original == nil {
			return nil
		}
		in, err := spool.Read(ctx, original, a.Limits.FileSize)
		if err != nil {
			return err
		}
		defer in.Close()
		return compare.Original(ctx, a, in.SectionReader)
	})
}

// Salvage is like Convert, but carries on past damage and leaves lost tiles
// zero. If the error is nil an image was written, and damage is nil only if the
// file was sound.
func (f *File) Salvage(ctx context.Context, w io.Writer, to Format, part Part) (damage *Damage, dropped []string, err error) {
	f.checked = nil
	err = f.withPixels(ctx, container.Forgive, func(d *view.Document) error {
		dropped, err = export(ctx, w, d, to, part)
		damage = damageOf(d.Archive)
		return err
	})
	return damage, dropped, err
}

func damageOf(a *decode.Archive) *Damage {
	tiles, lostPixels := a.Lost()
	d := &Damage{Problems: slices.Concat(a.Problems, a.Failures()), LostPixels: lostPixels, Pixels: a.Pixels()}
	if len(d.Problems) == 0 {
		return nil
	}
	document, err := view.Open(a)
	for _, t := range tiles {
		if err == nil {
			t.Page = document.Number(t.Page - 1)
		}
		d.Tiles = append(d.Tiles, LostTile(t))
	}
	return d
}

// Repair writes the mdlz file as it was first written, and returns how many
// damaged places it mended; zero means that the file was sound. It treats w as
// [Compress] does.
func (f *File) Repair(ctx context.Context, w io.Writer) (mended int, err error) {
	err = writeGuarded(ctx, w, func(out *spool.Buffer) error {
		mended, err = recovery.Repair(ctx, out, f.input.SectionReader, f.options.Limits.filled())
		return err
	})
	return mended, err
}
