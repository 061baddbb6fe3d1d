package decode

import (
	"context"

	"github.com/mdlz/mdlz/internal/source"
)

// Replay hands every page to a sink, as splitting the original did.
func (a *Archive) Replay(ctx context.Context, sink source.Sink) error {
	return a.View(ctx, a.WholePages(), func(p source.Pages) error { return source.Copy(sink, p) })
}
