package filter

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

const (
	// bitsPerWeight is about what an atom's weight takes to store.
	bitsPerWeight = 5
	// The precisions of the Gaussian priors on weights.
	baseRidge, seedRidge, atomRidge = 1, 100, 300
)

// baseRounds fit the base alone: one, on a quarter of the rows, to weigh the samples, and
// one to use the weights.
var baseRounds = [...]int{4, 1}

// shards is how many parts a round's crops are summed in. It is fixed so that the
// sums do not depend on the number of threads.
const shards = 8

// A shard codes its share of the crops and sums what the update needs.
type shard struct {
	*searcher
	patch            *moments
	filters          []*moments // by row of the bank
	savings          [maxAtoms]float64
	uses             [maxAtoms]float64
	overlap          [maxAtoms]float64
	patches, skipped int
}

// An atomLearner alternates between coding the crops and updating the filters,
// then prunes: the two stages of the paper's section 3.3.
type atomLearner struct {
	*learner
	n      int
	plane  *plane
	bank   *bank
	shards []*shard
	rng    *rand.Rand
}

// learnFilters fits the base filter and the atoms of the plane coded n-th, and
// leaves their errors in the crops.
func (l *learner) learnFilters(n int, p *plane) error {
	p.taps = tapSet{l.effort.ownTaps, l.effort.referenceTaps, l.effort.referenceTaps}[:1+min(n, maxReferences)]
	for _, c := range l.crops {
		c.codes[n].reset(&c.grid)
	}
	atoms := &atomLearner{learner: l, n: n, plane: p, rng: rand.New(rand.NewPCG(uint64(n), 0))}
	if err := atoms.learn(); err != nil {
		return err
	}
	p.compileFilters()
	return nil
}

func (l *atomLearner) learn() error {
	l.useBank(newBank(0, l.plane.taps.free()))
	l.bank.base()[0] = 0.5
	for _, rowStep := range baseRounds {
		if err := l.round(rowStep); err != nil {
			return err
		}
		l.update()
	}
	if atoms := min(l.effort.atoms, l.affordableAtoms()); atoms > 0 {
		seeded := newBank(atoms, l.bank.taps)
		copy(seeded.base(), l.bank.base())
		l.useBank(seeded)
		for k := range atoms {
			l.seed(k)
		}
		for round := range l.effort.rounds {
			if err := l.round(1); err != nil {
				return err
			}
			l.update()
			if round+1 < l.effort.rounds && round > 0 {
				l.prune(round < l.effort.rounds/2)
			}
		}
	}
	l.store()
	return nil
}

// affordableAtoms keeps small images from starting with atoms that they cannot pay for,
// since pruning undoes only part of the harm.
func (l *atomLearner) affordableAtoms() int {
	const pixelsPerAtom = 2000
	atoms := l.pixels / pixelsPerAtom
	if l.settings.MaxAtoms == 0 && !l.settings.Shared {
		atoms = min(atoms, max(11, math.Sqrt(l.pixels)/33))
	}
	return int(atoms)
}

func (l *atomLearner) useBank(b *bank) {
	l.bank, l.shards = b, make([]*shard, min(shards, len(l.crops)))
	for i := range l.shards {
		l.shards[i] = &shard{searcher: newSearcher(l.plane, b, l.settings, l.model.supports), patch: newMoments(b.taps)}
		for range b.atoms + 1 {
			l.shards[i].filters = append(l.shards[i].filters, newMoments(b.taps))
		}
	}
}

// seed starts an atom from the filter that a few adjacent patches would like,
// the more promising of two random places.
func (l *atomLearner) seed(k int) {
	s, atom := l.shards[0], l.bank.row(k)
	sum, best := newMoments(l.bank.taps), float32(-1)
	for range 2 {
		c := l.crops[l.rng.IntN(len(l.crops))]
		s.attach(&c.grid, l.n)
		sum.reset()
		firstRow, across := l.rng.IntN(c.grid.patchRows()), l.rng.IntN(c.grid.width)/patchSide
		for row := firstRow; row < min(firstRow+3, c.grid.patchRows()); row++ {
			first, end := c.grid.columnsOf(row)
			for column := first + across; column < min(first+across+3, end); column++ {
				s.load(column, row, l.bank)
				s.apply(c.codes[l.n].at(column, row), l.bank)
				s.reweigh()
				s.patch.measure(s.patchView)
				sum.add(s.patch, 1, 1)
			}
		}
		trial, saving := make([]float32, len(atom)), float32(0)
		sum.improve(trial, seedRidge, 1.3)
		for i, weight := range trial {
			saving += weight * sum.gradient[i]
		}
		if saving > best {
			best = saving
			copy(atom, trial)
		}
	}
}

// round codes one in rowStep of every crop's rows of patches, and leaves the sums over
// all of them in the first shard.
func (l *atomLearner) round(rowStep int) error {
	err := l.settings.Pool.For(len(l.shards), func(i int) error {
		s := l.shards[i]
		s.reset()
		for ; i < len(l.crops) && l.ctx.Err() == nil; i += len(l.shards) {
			c := l.crops[i]
			s.attach(&c.grid, l.n)
			for column, row := range c.grid.patches {
				if row%rowStep == 0 {
					s.record(s.choose(&c.codes[l.n], column, row, 1))
				}
			}
		}
		return l.ctx.Err()
	})
	total := l.shards[0]
	for _, s := range l.shards[1:] {
		for k, m := range s.filters {
			total.filters[k].add(m, 1, 1)
		}
		for k := range l.bank.atoms {
			total.savings[k] += s.savings[k]
			total.uses[k] += s.uses[k]
			total.overlap[k] += s.overlap[k]
		}
	}
	return err
}

func (s *shard) reset() {
	s.patches = 0
	for _, m := range s.filters {
		m.reset()
	}
	s.savings, s.uses, s.overlap = [maxAtoms]float64{}, [maxAtoms]float64{}, [maxAtoms]float64{}
}

func (s *shard) record(c *code) {
	if c.support != 0 {
		var errors kernel.Patch
		kernel.ScaleRows(errors[:], s.errors[:], &s.rootWeights)
		kernel.Correlate(s.correlations[:roundUp(s.bank.atoms, 4)], s.weighted, &errors)
	}
	share := s.hessianShare(c)
	if share > 0 {
		s.patch.measure(s.patchView)
	} else {
		s.patch.measureGradient(s.patchView)
	}
	s.filters[s.bank.atoms].add(s.patch, share, 1)
	for k := range atomsOf(c.support) {
		a := float32(c.coefficients[k])
		s.filters[k].add(s.patch, share*a*a, a)
		s.savings[k] += float64((a*(2*s.correlations[k]+a*s.energies[k]) - s.rate(k, c.coefficients[k])) / price)
		s.uses[k]++
		s.overlap[k] += float64(c.size())
	}
}

// hessianShare returns how many patches this one stands for in the Hessians, which only
// shape the steps. Once its filters have seen enough patches, one in a few will do.
func (s *shard) hessianShare(c *code) float32 {
	const enough, period = 12, 4
	s.patches++
	for k := range atomsOf(c.support) {
		if s.uses[k] < enough {
			return 1
		}
	}
	if s.patches <= enough {
		return 1
	}
	if s.skipped++; s.skipped < period {
		return 0
	}
	s.skipped = 0
	return period
}

// update takes a Newton step for every filter at once. Filters that share patches
// would correct the same errors twice, so the steps are shortened to match.
func (l *atomLearner) update() {
	total := l.shards[0]
	_ = l.settings.Pool.For(l.bank.atoms+1, func(k int) error {
		switch {
		case l.bank.atoms == 0:
			total.filters[k].improve(l.bank.base(), baseRidge, 1)
		case k == l.bank.atoms:
			total.filters[k].improve(l.bank.base(), baseRidge, 0.5)
		case total.uses[k] > 0:
			rate := 1.3 / math.Pow(total.overlap[k]/total.uses[k], 0.3)
			total.filters[k].improve(l.bank.row(k), atomRidge/l.weight, rate)
		}
		return nil
	})
}

// profit estimates the bits that an atom saves, less those that it takes to store.
func (l *atomLearner) profit(k int) float64 {
	return l.shards[0].savings[k]*l.weight - bitsPerWeight*float64(l.bank.taps)
}

// prune drops the atoms that do not pay for themselves, or starts them afresh.
func (l *atomLearner) prune(reseed bool) {
	for k := range l.bank.atoms {
		if l.profit(k) > 0 {
			continue
		}
		clear(l.bank.row(k))
		for _, c := range l.crops {
			for column, row := range c.grid.patches {
				c.codes[l.n].at(column, row).set(k, 0)
			}
		}
		if reseed {
			l.seed(k)
		}
	}
}

// store quantises the filters that pay, the most used first, and renumbers the
// crops' codes to match.
func (l *atomLearner) store() {
	total := l.shards[0]
	var kept []int
	for k := range l.bank.atoms {
		if l.profit(k) > 0 {
			kept = append(kept, k)
		}
	}
	slices.SortStableFunc(kept, func(a, b int) int { return cmp.Compare(total.uses[b], total.uses[a]) })
	l.plane.base = total.filters[l.bank.atoms].quantize(l.bank.base(), l.weight, baseRidge)
	for _, k := range kept {
		l.plane.atoms = append(l.plane.atoms, total.filters[k].quantize(l.bank.row(k), l.weight, atomRidge))
	}
	for _, c := range l.crops {
		for column, row := range c.grid.patches {
			old, renumbered := c.codes[l.n].at(column, row), code{}
			for k, from := range kept {
				renumbered.set(k, old.coefficients[from])
			}
			*old = renumbered
		}
	}
}
