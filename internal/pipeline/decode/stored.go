package decode

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/spool"
)

// ErrNoPixels reports a request for the pixels of a stored file that is no image.
var ErrNoPixels = errors.New("the file was only stored, and has no pixels")

// WithStored lets read parse a stored original as an image. If it is none, the
// error is ErrNoPixels.
func (a *Archive) WithStored(ctx context.Context, read func(original *io.SectionReader) error) error {
	if len(a.Problems) > 0 && (a.SourceSize != a.End.OriginalSize || a.End == container.End{}) {
		return fault.Invalid("the file was only stored, so it has no tiles to salvage: %s", a.Problems[0])
	}
	head, err := io.ReadAll(io.LimitReader(a.SourceReader(), source.SniffSize))
	if err != nil {
		return err
	}
	// A search of all the bytes is not worth it: it found nothing when they were stored.
	if !slices.ContainsFunc(registry.Claiming(head), func(d source.Descriptor) bool { return !d.Fallback }) {
		return noPixels(source.ErrDeclined)
	}
	var original spool.Buffer
	defer original.Close()
	if err := a.Restore(ctx, &original); err != nil {
		return err
	}
	return noPixels(read(original.Reader()))
}

func noPixels(err error) error {
	if kind, bad := fault.KindOf(err); bad && kind != fault.KindLimit {
		// The cause is only quoted, since the mdlz file itself is sound.
		return fmt.Errorf("%w: %s", ErrNoPixels, err.Error())
	}
	return err
}
