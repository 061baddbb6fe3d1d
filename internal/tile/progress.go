package tile

import "context"

type progressKey struct{}

// WithProgress returns a context through which a slow model reports on one tile.
func WithProgress(ctx context.Context, report func(done float64)) context.Context {
	return context.WithValue(ctx, progressKey{}, report)
}

// Advance says what fraction of its tile Encode or Decode has done, and returns
// an error if the work is cancelled. Calls for one tile must not overlap.
func Advance(ctx context.Context, done float64) error {
	if report, ok := ctx.Value(progressKey{}).(func(float64)); ok {
		report(done)
	}
	return ctx.Err()
}
