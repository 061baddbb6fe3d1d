package patch

import (
	"context"
	"math"
	"sync"

	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/tile/sparse"
	"github.com/mdlz/mdlz/model"
)

// paperCosts keeps the costs of each step, which take a while to work out.
var paperCosts = func() (costs [rungs]func() sparse.Costs) {
	for rung := range costs {
		costs[rung] = sync.OnceValue(func() sparse.Costs { return sparse.PaperCosts(fixedAt(rung), model.RoundingNoise) })
	}
	return costs
}()

// costs returns what the encoder chooses by. For the adaptive model, fixed costs
// stand in for the ones that the stream will learn.
func (v variant) costs(step int) sparse.Costs {
	if !v.adapts {
		return paperCosts[step]()
	}
	return sparse.Costs{
		Step:      float32(fixedAt(step).Float()),
		Magnitude: model.MOE{Beta: 16 * model.One},
		Residual:  sparse.LocalScale{},
		Refine:    true,
	}
}

// plan chooses a plane's step and codes its patches.
func (c *coder) plan(ctx context.Context, pool *parallel.Pool, p *plane) (choices plan, err error) {
	if p.span == 0 {
		return choices, ctx.Err()
	}
	choices.means = make([]float32, p.columns()*p.rows())
	grid := sparse.Grid{Columns: p.columns(), Rows: p.rows(), Load: func(j int, dst *sparse.Patch) {
		choices.means[j] = p.load(j, dst)
	}}
	if choices.step, err = c.chooseStep(ctx, pool, c.prepared(), grid); err != nil {
		return choices, err
	}
	costs := c.costs(choices.step)
	choices.codes, _, err = sparse.CodeGrid(ctx, pool, c.prepared(), costs, grid, nil)
	if err != nil || !c.adapts {
		return choices, err
	}
	costs.Markov = sparse.FitMarkov(len(c.atoms), choices.codes, grid.Columns)
	choices.codes, _, err = sparse.CodeGrid(ctx, pool, c.prepared(), costs, grid, nil)
	return choices, err
}

// chooseStep walks the ladder to the step that describes a sample of the
// patches most briefly.
func (v variant) chooseStep(ctx context.Context, pool *parallel.Pool, d *sparse.Dictionary, g sparse.Grid) (int, error) {
	const sampleSize = 768
	var sample []sparse.Patch
	for _, j := range pick(g.Columns*g.Rows, sampleSize) {
		sample = append(sample, sparse.Patch{})
		g.Load(j, &sample[len(sample)-1])
	}
	best, bestBits, tried := firstStep(sample), math.Inf(1), map[int]bool{}
	for _, stride := range [...]int{0, 2, -2, 1, -1} {
		for step := best + stride; step >= 0 && step < rungs && !tried[step]; step += stride {
			_, bits, err := sparse.CodeGrid(ctx, pool, d, v.costs(step), sparse.List(sample), nil)
			if tried[step] = true; err != nil {
				return 0, err
			} else if bits >= bestBits {
				break
			}
			best, bestBits = step, bits
		}
	}
	return best, nil
}

// firstStep guesses the step from the patches' mean magnitude.
func firstStep(patches []sparse.Patch) int {
	sum := 0.0
	for j := range patches {
		for _, v := range &patches[j] {
			sum += math.Abs(float64(v))
		}
	}
	return rungOf(uint32(1.5 * (1 << ladderBits) * sum / float64(sparse.Size*max(1, len(patches)))))
}
