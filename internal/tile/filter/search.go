package filter

import (
	"context"
	"math"

	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

// A searcher does the paper's codelength-based forward selection (section 3.2,
// Algorithm 1) for one patch at a time. It may also change or drop an atom that
// it chose before.
type searcher struct {
	*patchView
	bank   *bank
	prices *priceList

	around       neighbours
	weighted     []float32 // each atom's response, weighted
	energies     [maxAtoms]float32
	correlations [maxAtoms]float32
	entry        [maxAtoms]float32 // the price of being in the support
}

func newSearcher(p *plane, b *bank, settings tile.Settings, supports supportCode) *searcher {
	return &searcher{
		patchView: newPatchView(p, b.atoms, settings.Loss == tile.Huber),
		bank:      b, prices: newPriceList(b.atoms, supports),
		weighted: make([]float32, roundUp(b.atoms, 4)*patchSamples),
	}
}

// rate returns the price of giving an atom a coefficient.
func (s *searcher) rate(k int, coefficient int8) float32 {
	if coefficient == 0 {
		return 0
	}
	return s.entry[k] + s.prices.coefficient(k, coefficient, s.around)
}

// choose improves a patch's code, and leaves the view holding its errors.
func (s *searcher) choose(codes *codeMap, column, row, passes int) *code {
	c := codes.at(column, row)
	s.load(column, row, s.bank)
	s.apply(c, s.bank)
	if s.bank.atoms == 0 {
		s.reweigh()
		return c
	}
	s.around = codes.neighbours(column, row)
	s.priceSupport(codes, column, row)
	count := roundUp(s.bank.atoms, 4)
	for range passes {
		s.reweigh()
		kernel.ScaleRows(s.weighted[:count*patchSamples], s.responses, &s.rootWeights)
		kernel.Energies(s.energies[:count], s.weighted)
		best, least := *c, float32(math.MaxFloat32)
		starts := [...]*code{c, s.around.left, s.around.top}
		for i, start := range starts {
			if seen(starts[:i], start) {
				continue
			}
			trial := *start
			if cost := s.descend(&trial); cost < least {
				best, least = trial, cost
			}
		}
		*c = best
		s.apply(c, s.bank)
	}
	s.prices.learn(c, s.around)
	return c
}

func seen(earlier []*code, c *code) bool {
	for _, e := range earlier {
		if e.support == c.support {
			return true
		}
	}
	return false
}

// priceSupport prices each atom's flag. Where the patches after this one have
// codes from an earlier pass, agreeing with them makes those cheaper too.
func (s *searcher) priceSupport(codes *codeMap, column, row int) {
	for k := range s.bank.atoms {
		row, state := s.prices.supportState(k, s.around)
		s.entry[k] = s.prices.entry[row][state]
	}
	if s.prices.enumerative {
		return
	}
	for _, later := range [...]*code{codes.at(column+1, row), codes.at(column, row+1)} {
		for k := range atomsOf(later.support) {
			s.entry[k] -= 0.3 * price
		}
	}
}

// descend makes the best single change to a code until none helps, and returns
// the weighted squared error plus the price of the code.
func (s *searcher) descend(c *code) float32 {
	var errors kernel.Patch
	var rates [maxAtoms]float32
	s.apply(c, s.bank)
	kernel.ScaleRows(errors[:], s.errors[:], &s.rootWeights)
	cost := float32(0)
	for k := range atomsOf(c.support) {
		rates[k] = s.rate(k, c.coefficients[k])
		cost += rates[k]
	}
	for range 4 * maxAtoms {
		kernel.Correlate(s.correlations[:roundUp(s.bank.atoms, 4)], s.weighted, &errors)
		atom, coefficient, rate := s.bestChange(c, &rates)
		if atom < 0 {
			break
		}
		kernel.Accumulate(errors[:], s.weighted[atom*patchSamples:], float32(c.coefficients[atom]-coefficient))
		cost += rate - rates[atom]
		rates[atom] = rate
		c.set(atom, coefficient)
	}
	for _, e := range errors {
		cost += e * e
	}
	return cost
}

// bestChange returns atom -1 if no change of one coefficient shortens the description.
func (s *searcher) bestChange(c *code, rates *[maxAtoms]float32) (atom int, coefficient int8, rate float32) {
	atom, most := -1, float32(0.01)
	for k, g := range s.correlations[:s.bank.atoms] {
		old, energy := c.coefficients[k], s.energies[k]+1e-6
		if old == 0 && g*g <= (s.entry[k]+most)*energy {
			continue
		}
		nearest := int8(math.RoundToEven(float64(min(max(float32(old)+g/energy, -maxCoefficient), maxCoefficient))))
		for _, candidate := range [...]int8{nearest, nearest - signOf(nearest), 0} {
			// A step Δ lowers the squared error by 2Δg − Δ²·energy.
			step := float32(candidate - old)
			saving := step*(2*g-step*energy) + rates[k]
			if candidate == old || (candidate != 0 && saving-s.entry[k] <= most) {
				continue
			}
			if r := s.rate(k, candidate); saving-r > most {
				atom, coefficient, rate, most = k, candidate, r, saving-r
			}
		}
	}
	return atom, coefficient, rate
}

// chooseCodes finds the codes of the plane coded n-th in g.
func (m Model) chooseCodes(ctx context.Context, g *grid, n int, p *plane, codes *codeMap, settings tile.Settings) error {
	if len(p.atoms) == 0 {
		return ctx.Err()
	}
	s := newSearcher(p, p.bank(), settings, m.supports)
	s.attach(g, n)
	for range effortFor(settings).sweeps {
		for column, row := range g.patches {
			if column == slope*row && ctx.Err() != nil {
				return ctx.Err()
			}
			// The second pass weighs the samples by the errors that the first leaves.
			s.choose(codes, column, row, 2)
		}
	}
	return nil
}
