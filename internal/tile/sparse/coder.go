package sparse

import (
	"math"
	"slices"

	"github.com/mdlz/mdlz/model"
)

// MaxSteps is the largest magnitude of a coefficient, in steps.
const MaxSteps = 1<<14 - 1

// A Code is a sparse code: atom Support[i] has coefficient Steps[i]·δ_a.
type Code struct {
	Support model.Support
	Steps   []int
}

// Clone returns a copy that shares nothing with c.
func (c Code) Clone() Code {
	both := slices.Concat(c.Support, c.Steps)
	n := len(c.Support)
	return Code{Support: both[:n:n], Steps: both[n:]}
}

// set gives an atom that many steps, adding or removing it as needed.
func (c *Code) set(atom, steps int) {
	switch i, used := slices.BinarySearch(c.Support, atom); {
	case !used:
		c.Support, c.Steps = slices.Insert(c.Support, i, atom), slices.Insert(c.Steps, i, steps)
	case steps == 0:
		c.Support, c.Steps = slices.Delete(c.Support, i, i+1), slices.Delete(c.Steps, i, i+1)
	default:
		c.Steps[i] = steps
	}
}

// A Result is the description of one patch y.
type Result struct {
	Code
	// Residual is y − Da.
	Residual Patch
	// CodeBits covers the support, signs and magnitudes.
	CodeBits, ResidualBits float32
}

// Bits returns the length of the whole description.
func (r *Result) Bits() float32 { return r.CodeBits + r.ResidualBits }

// selection is the state of forward selection on one patch.
type selection struct {
	Result
	energy       float32   // of the residual
	correlations []float32 // g = Dᵀe
	// open holds each atom's price, or unaffordable once it has been chosen.
	open []float32
}

// A Coder finds sparse codes. It serves one goroutine at a time.
type Coder struct {
	dictionary *Dictionary
	costs      Costs
	// What a support costs is sizeBits of its size plus its atoms' prices.
	sizeBits  []float32
	prices    []float32
	untried   []float32
	listed    [lanes]int32
	states    []uint8
	stepsBits [64]float32 // remembers coefficientBits
	selection
}

// NewCoder returns a coder. Costs.Markov must be for as many atoms as d has.
func NewCoder(d *Dictionary, costs Costs) *Coder {
	atoms := len(d.atoms)
	c := &Coder{
		dictionary: d,
		costs:      costs,
		sizeBits:   make([]float32, atoms+1),
		prices:     make([]float32, d.padded),
		untried:    make([]float32, d.padded),
		states:     make([]uint8, atoms),
	}
	c.correlations, c.open = make([]float32, d.padded), make([]float32, d.padded)
	for k := atoms; k < d.padded; k++ {
		c.prices[k] = unaffordable
	}
	if costs.Markov == nil {
		for size := range c.sizeBits {
			c.sizeBits[size] = float32(model.Enumerative{Atoms: atoms}.Bits(size))
		}
	}
	for steps := 1; steps < len(c.stepsBits); steps++ {
		c.stepsBits[steps] = 1 + float32(costs.Magnitude.Bits(steps-1))
	}
	return c
}

// Code describes y by codelength-based forward selection, the paper's
// Algorithm 1 in section 3.2. The neighbours matter only to Markov supports. The
// result is valid until the next call.
func (c *Coder) Code(y *Patch, n model.Neighbours) *Result {
	c.begin(y, n)
	c.selectAtoms()
	if c.costs.Refine && c.costs.Radius == 0 && c.refine() {
		c.selectAtoms()
	}
	return &c.Result
}

// begin starts from the empty code.
func (c *Coder) begin(y *Patch, n model.Neighbours) {
	c.Support, c.Steps = c.Support[:0], c.Steps[:0]
	c.Residual, c.energy = *y, energy(y)
	c.ResidualBits, c.CodeBits = c.costs.Residual.bits(y, y, 0), c.sizeBits[0]
	if c.costs.Markov != nil {
		c.CodeBits = c.costs.Markov.price(c.prices, c.states, n)
	}
	copy(c.open, c.prices)
	correlate(c.correlations, c.dictionary.columns, y)
}

// A move changes one coefficient, and holds the codelengths that would follow.
type move struct {
	atom, from, to         int
	codeBits, residualBits float32
}

func (m move) bits() float32 { return m.codeBits + m.residualBits }

func (c *Coder) selectAtoms() {
	for m, ok := c.next(); ok; m, ok = c.next() {
		c.apply(m)
	}
}

// next returns the atom to add, unless selection is over.
func (c *Coder) next() (m move, ok bool) {
	if !c.wantsMore() {
		return m, false
	}
	m = c.bestAddition()
	return m, m.to != 0 && (c.costs.Radius > 0 || m.bits() < c.Bits())
}

// wantsMore keeps a code to as many atoms as a patch has samples, and under the
// denoising rule to half that.
func (c *Coder) wantsMore() bool {
	if radius := c.costs.Radius; radius > 0 {
		return c.energy > radius*radius && len(c.Support) < Size/2
	}
	return len(c.Support) < Size
}

// bestAddition tries a shortlist of atoms. If none of them helps it looks
// further, since stopping early costs more than a poor choice. Its move has no
// steps if no atom is left.
func (c *Coder) bestAddition() move {
	const shortlistRounds = 4
	best := move{codeBits: unaffordable}
	if c.costs.hasty || c.costs.Radius > 0 {
		c.tryEach(c.shortlist(c.open), &best)
		return best
	}
	copy(c.untried, c.open)
	for range shortlistRounds {
		atoms := c.shortlist(c.untried)
		if c.tryEach(atoms, &best); len(atoms) == 0 || best.bits() < c.Bits() {
			break
		}
		for _, atom := range atoms {
			c.untried[atom] = unaffordable
		}
	}
	return best
}

// shortlist returns, from each eighth of the dictionary, the atom that a
// Gaussian approximation ranks best, unless its step would round to zero.
func (c *Coder) shortlist(prices []float32) []int32 {
	bitsPerEnergy := Size / (2 * math.Ln2) / (c.energy + 1)
	shortlist(&c.listed, c.correlations, prices, bitsPerEnergy)
	least := c.costs.Step / 2
	for lane, row := range c.listed {
		atom := row*lanes + int32(lane)
		c.listed[lane] = atom
		if c.costs.hasty && prices[atom] != unaffordable {
			least = max(least, hastyShare*abs(c.correlations[atom]))
		}
	}
	atoms := c.listed[:0]
	for _, atom := range c.listed {
		if abs(c.correlations[atom]) >= least && prices[atom] != unaffordable {
			atoms = append(atoms, atom)
		}
	}
	return atoms
}

// hastyShare is the share of the best correlation that a hasty search insists on.
const hastyShare = 0.9

func (c *Coder) tryEach(atoms []int32, best *move) {
	for _, atom := range atoms {
		if m := c.try(int(atom), 0, c.quantise(c.correlations[atom])); m.bits() < best.bits() {
			*best = m
		}
	}
}

// refine moves each coefficient by one step if that helps, and reports whether
// any moved.
func (c *Coder) refine() (moved bool) {
	for i := len(c.Support) - 1; i >= 0; i-- {
		atom, steps := c.Support[i], c.Steps[i]
		for _, to := range [...]int{steps - 1, steps + 1} {
			if m := c.try(atom, steps, to); m.bits() < c.Bits() && max(to, -to) <= MaxSteps {
				c.apply(m)
				moved = true
				break
			}
		}
	}
	return moved
}

func (c *Coder) quantise(correlation float32) int {
	steps := int(min(abs(correlation)/c.costs.Step+0.5, MaxSteps))
	if correlation < 0 {
		return -steps
	}
	return steps
}

func (c *Coder) try(atom, from, to int) move {
	bits := c.CodeBits + c.coefficientBits(to) - c.coefficientBits(from)
	switch size := len(c.Support); {
	case from == 0:
		bits += c.sizeBits[size+1] - c.sizeBits[size] + c.prices[atom]
	case to == 0:
		bits += c.sizeBits[size-1] - c.sizeBits[size] - c.prices[atom]
	}
	delta := float32(to-from) * c.costs.Step
	return move{atom, from, to, bits, c.costs.Residual.bits(&c.Residual, &c.dictionary.atoms[atom], delta)}
}

// coefficientBits returns the cost of a sign and a magnitude.
func (c *Coder) coefficientBits(steps int) float32 {
	if steps = max(steps, -steps); steps < len(c.stepsBits) {
		return c.stepsBits[steps]
	}
	return 1 + float32(c.costs.Magnitude.Bits(steps-1))
}

// apply makes a move. The correlations follow g ← g − Δ·Dᵀd_k; the paper prints
// this without Dᵀ.
func (c *Coder) apply(m move) {
	delta, gram := float32(m.to-m.from)*c.costs.Step, c.dictionary.Gram(m.atom)
	c.energy = max(0, c.energy-delta*(2*c.correlations[m.atom]-delta*gram[m.atom]))
	subtract(c.correlations, gram, delta)
	subtract(c.Residual[:], c.dictionary.atoms[m.atom][:], delta)
	c.set(m.atom, m.to)
	c.open[m.atom] = unaffordable
	c.CodeBits, c.ResidualBits = m.codeBits, m.residualBits
}
