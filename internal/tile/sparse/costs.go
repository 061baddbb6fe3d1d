package sparse

import (
	"math"

	"github.com/mdlz/mdlz/model"
)

// unaffordable is the price of an atom that must not be chosen.
var unaffordable = float32(math.Inf(1))

// Costs says how long the description of a patch is, and when to stop adding
// atoms to it.
type Costs struct {
	// Step is δ_a, the spacing of coefficients.
	Step float32
	// Magnitude prices a coefficient's size in steps, less one.
	Magnitude model.MOE
	// Residual prices what the atoms leave over.
	Residual ResidualCost
	// Markov prices supports. If it is nil, the enumerative code does.
	Markov *Markov
	// Radius, if not zero, gives the denoising rule: atoms are added until the
	// residual's norm is within it, whether or not they shorten the description,
	// or until there are Size/2 of them.
	Radius float32
	// Refine goes beyond Algorithm 1: once no atom helps, coefficients are
	// adjusted or dropped, and selection resumes. It is ignored under Radius.
	Refine bool
	// hasty shortens the search, for codes that are only used to learn from.
	hasty bool
}

// PaperCosts returns the paper's IID model for a step δ_a and noise of deviation
// sigma: MOE magnitudes and a MOEG residual, both with β = δ_a.
func PaperCosts(step, sigma model.Fixed) Costs {
	return Costs{
		Step:      float32(step.Float()),
		Magnitude: model.MOE{Beta: model.One},
		Residual:  IID(model.MOEG{Sigma: sigma, Beta: step}),
	}
}

// A ResidualCost prices residuals. It is safe for concurrent use.
type ResidualCost interface {
	// bits returns the codelength of e − scale·atom.
	bits(e, atom *Patch, scale float32) float32
	// spread returns the mean magnitude expected of e, given that of all residuals.
	spread(e *Patch, overall float32) float32
}

// IID prices every residual sample, once rounded, by one distribution.
func IID(d model.Distribution) ResidualCost {
	table := new(iidCost)
	for cell := range table {
		middle := math.Float32frombits(uint32(cell+firstCell)<<cellShift | 1<<(cellShift-1))
		table[cell] = float32(d.Bits(int(middle - cellOffset + 0.5)))
	}
	return table
}

type iidCost [cells]float32

func (t *iidCost) bits(e, atom *Patch, scale float32) float32 {
	return tableSum(e, atom, scale, (*[cells]float32)(t))
}

func (*iidCost) spread(_ *Patch, overall float32) float32 { return overall }

// LocalScale prices a residual by the Laplacian that fits it best. It stands
// for a coder that learns the scale from the samples nearby.
type LocalScale struct{}

// leastSpread keeps the cost of a residual of zeros finite.
const leastSpread = 0.25

func (LocalScale) bits(e, atom *Patch, scale float32) float32 {
	theta := absoluteSum(e, atom, scale)/Size + leastSpread
	return Size * roughLog2(2*math.E*theta)
}

// roughLog2 is within 0.0002 of log2: the exponent plus a quartic in the mantissa.
func roughLog2(x float32) float32 {
	bits := math.Float32bits(x)
	m := float32(bits&(1<<23-1)) / (1 << 23)
	return float32(int32(bits>>23)-127) + m*(1.4380676+m*(-0.6746666+m*(0.3179699-0.0813709*m)))
}

func (LocalScale) spread(e *Patch, _ float32) float32 { return meanMagnitude(e) + leastSpread }

func meanMagnitude(e *Patch) float32 { return absoluteSum(e, e, 0) / Size }

// Markov holds the prices of a model.Markov as it stood at one moment.
type Markov struct {
	// unused is the cost of leaving an atom out, and extra what using it adds.
	unused, extra [][model.MarkovStates]float32
	// alone is extra, and empty the sum of unused, when no neighbour has atoms.
	alone []float32
	empty float32
}

// FitMarkov learns Markov supports from the codes of a grid of patches, given
// row by row.
func FitMarkov(atoms int, codes []Code, columns int) *Markov {
	learned := model.NewMarkov(atoms)
	for j, code := range codes {
		learned.Update(code.Support, NeighboursOf(codes, j, columns))
	}
	m := &Markov{
		unused: make([][model.MarkovStates]float32, atoms),
		extra:  make([][model.MarkovStates]float32, atoms),
		alone:  make([]float32, atoms),
	}
	for k := range atoms {
		for state := range model.MarkovStates {
			p := learned.Probability(k, state)
			m.unused[k][state] = float32(-math.Log2(1 - p))
			m.extra[k][state] = float32(math.Log2((1 - p) / p))
		}
		m.alone[k] = m.extra[k][0]
		m.empty += m.unused[k][0]
	}
	return m
}

// price sets what each atom adds to a support, and returns the cost of the empty
// support. states is scratch space, all zero before and after.
func (m *Markov) price(prices []float32, states []uint8, n model.Neighbours) float32 {
	copy(prices, m.alone)
	empty := m.empty
	for i, support := range n {
		for _, k := range support {
			empty -= m.unused[k][states[k]]
			states[k] |= 1 << i
			empty += m.unused[k][states[k]]
			prices[k] = m.extra[k][states[k]]
		}
	}
	clear(states)
	return empty
}
