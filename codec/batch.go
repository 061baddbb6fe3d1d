package codec

import (
	"context"

	"github.com/mdlz/mdlz/internal/parallel"
)

type poolKey struct{}

// Batch calls job for 0 to n-1, several at a time and starting in order. Work
// done with the context that job is given shares the threads (zero means all
// cores). After a job fails no more are started, and its error is returned.
func Batch(ctx context.Context, threads, n int, job func(ctx context.Context, i int) error) error {
	pool := poolFor(ctx, threads)
	ctx = context.WithValue(ctx, poolKey{}, pool)
	return pool.For(n, func(i int) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		return job(ctx, i)
	})
}

func poolFor(ctx context.Context, threads int) *parallel.Pool {
	if pool, ok := ctx.Value(poolKey{}).(*parallel.Pool); ok {
		return pool
	}
	// Far more threads than any machine has would only cost memory.
	return parallel.NewPool(min(threads, 1024))
}
