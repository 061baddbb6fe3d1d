package patch

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/sparse"
)

// A budget bounds the work of learning.
type budget struct {
	atoms, patches, rounds int
}

func (v variant) budget(s tile.Settings) budget {
	b := budget{atoms: v.startingAtoms, patches: 8192, rounds: v.rounds}
	if s.Shared {
		b.atoms, b.patches = 512, 49152
	}
	switch s.Effort {
	case tile.Fast:
		b.patches, b.rounds = b.patches/2, b.rounds/3
	case tile.Best:
		b.patches, b.rounds = b.patches*2, b.rounds*3
	}
	if s.MaxAtoms > 0 {
		b.atoms = min(s.MaxAtoms, maxAtoms)
	}
	return b
}

// learn makes a dictionary as the paper's section 3.3 does.
func (v variant) learn(ctx context.Context, tiles []raster.Block, s tile.Settings) ([]byte, error) {
	b := v.budget(s)
	sample, population, err := samplePatches(ctx, tiles, b.patches)
	if err != nil || len(sample) == 0 {
		return nil, err
	}
	start := sparse.StartingAtoms(sample, b.atoms)
	step, err := v.chooseStep(ctx, s.Pool, sparse.NewDictionary(start), sparse.List(sample))
	if err != nil {
		return nil, err
	}
	// The paper's precision is δ_d = n^−1/2. Below 8 levels an atom rounds to nothing.
	levels := min(max(int(math.Round(math.Sqrt(population))), side), maxLevels)
	// Atoms take shape sooner under a coarser step, which gives sparser codes.
	costs := v.costs(min(step+2, rungs-1))
	costs.Refine = false
	atoms, err := sparse.Learn(ctx, sample, start, sparse.Learning{
		Pool:     s.Pool,
		Costs:    costs,
		Rounds:   b.rounds,
		L2:       s.Loss == tile.L2,
		AtomBits: v.atomBits(levels) * float64(len(sample)) / population,
	})
	if err != nil {
		return nil, err
	}
	return v.store(atoms, levels)
}

// atomBits returns the cost of storing an atom: exact for uniform elements, and
// for predicted ones that of errors about 1/16 in size.
func (v variant) atomBits(levels int) float64 {
	if v.adapts {
		return sparse.Size * math.Log2(1+float64(levels)/3)
	}
	return sparse.Size * math.Log2(float64(2*levels+1))
}

// samplePatches returns at most limit patches from the planes that are not
// flat, and how many patches those planes have.
func samplePatches(ctx context.Context, tiles []raster.Block, limit int) (sample []sparse.Patch, population float64, err error) {
	total := 0
	for _, t := range tiles {
		p := plane{width: t.Width, height: t.Height}
		total += p.columns() * p.rows() * t.Channels()
	}
	picks, first := pick(total, limit), 0
	for _, t := range tiles {
		for _, group := range channelGroups(t, suitsYCoCg(t)) {
			if err := ctx.Err(); err != nil {
				return nil, 0, err
			}
			for _, p := range split(group) {
				count := p.columns() * p.rows()
				inPlane, _ := slices.BinarySearch(picks, first+count)
				if p.span > 0 {
					sample = p.appendPatches(sample, picks[:inPlane], first)
					population += float64(count)
				}
				picks, first = picks[inPlane:], first+count
			}
		}
	}
	return sample, population, nil
}

func (p *plane) appendPatches(dst []sparse.Patch, picks []int, first int) []sparse.Patch {
	for _, j := range picks {
		dst = append(dst, sparse.Patch{})
		p.load(j-first, &dst[len(dst)-1])
	}
	return dst
}

// pick returns up to limit of the numbers below n in order, one from each of
// as many equal runs, by a seeded choice that no period in an image can match.
func pick(n, limit int) []int {
	random := rand.New(rand.NewPCG(1, 1))
	picks := make([]int, min(n, limit))
	boundary := func(i int) int { return int(int64(i) * int64(n) / int64(len(picks))) }
	for i := range picks {
		picks[i] = boundary(i) + random.IntN(boundary(i+1)-boundary(i))
	}
	return picks
}
