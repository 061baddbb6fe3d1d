package sparse

import (
	"context"

	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/model"
)

// A Grid is a rectangle of patches, numbered row by row. They may overlap.
type Grid struct {
	Columns, Rows int
	// Load fills in patch j. It is called from many goroutines.
	Load func(j int, dst *Patch)
}

// List returns patches that have no neighbours as a grid, for IID costs.
func List(patches []Patch) Grid {
	return Grid{Columns: 1, Rows: len(patches), Load: func(j int, dst *Patch) { *dst = patches[j] }}
}

// NeighboursOf returns the supports around patch j of a grid.
func NeighboursOf(codes []Code, j, columns int) (n model.Neighbours) {
	hasLeft, hasTop := j%columns > 0, j >= columns
	if hasLeft {
		n[0] = codes[j-1].Support
	}
	if hasTop {
		n[1] = codes[j-columns].Support
	}
	if hasLeft && hasTop {
		n[2] = codes[j-columns-1].Support
	}
	return n
}

// A batch, the unit of parallel work, has at least this many rows and patches.
const (
	batchRows    = 16
	batchPatches = 256
)

// CodeGrid codes every patch, and returns the codes and their total codelength,
// residuals included. The first row of each batch is coded as if it had no row
// above. If visit is not nil it sees each result, from many goroutines.
func CodeGrid(ctx context.Context, pool *parallel.Pool, d *Dictionary, costs Costs, g Grid,
	visit func(j int, r *Result),
) ([]Code, float64, error) {
	codes := make([]Code, g.Columns*g.Rows)
	batch := g.Columns * max(batchRows, batchPatches/max(1, g.Columns))
	sums, err := inBatches(ctx, pool, len(codes), batch, func(from, to int) (bits float64) {
		coder, y := NewCoder(d, costs), new(Patch)
		for j := from; j < to && ctx.Err() == nil; j++ {
			g.Load(j, y)
			r := coder.Code(y, NeighboursOf(codes[from:], j-from, g.Columns))
			codes[j] = r.Clone()
			bits += float64(r.Bits())
			if visit != nil {
				visit(j, r)
			}
		}
		return bits
	})
	total := 0.0
	for _, bits := range sums {
		total += bits
	}
	return codes, total, err
}

// inBatches cuts 0..n into batches that do not depend on the pool, and returns what
// work makes of each, in order.
func inBatches[T any](ctx context.Context, pool *parallel.Pool, n, batch int, work func(from, to int) T) ([]T, error) {
	if n == 0 {
		return nil, ctx.Err()
	}
	results := make([]T, (n+batch-1)/batch)
	err := pool.For(len(results), func(i int) error {
		results[i] = work(i*batch, min(n, (i+1)*batch))
		return ctx.Err()
	})
	return results, err
}
