package tile

import (
	"context"

	"github.com/mdlz/mdlz/internal/parallel"
)

type poolKey struct{}

// WithPool returns a context through which Decode may use a pool's idle threads.
func WithPool(ctx context.Context, pool *parallel.Pool) context.Context {
	return context.WithValue(ctx, poolKey{}, pool)
}

// PoolOf returns the pool that WithPool was given, or nil.
func PoolOf(ctx context.Context) *parallel.Pool {
	pool, _ := ctx.Value(poolKey{}).(*parallel.Pool)
	return pool
}
