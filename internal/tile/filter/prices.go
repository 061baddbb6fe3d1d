package filter

import (
	"math"
	"sync"

	"github.com/mdlz/mdlz/model"
)

const (
	// price is the squared, weighted error that takes a bit to code.
	price = 2 * math.Ln2
	// The search sees one patch at a time, but later patches copy its choice. These charges,
	// fitted on the training images, keep it from passing on atoms and large magnitudes
	// that barely pay.
	inheritedAtomBits, magnitudeMarkup = 0.5, 1.6
)

// distanceCounts counts, in each context, how far magnitudes are from their guesses.
type distanceCounts [magnitudeContexts][maxCoefficient]float32

func (d *distanceCounts) add(c *code, around neighbours) {
	for k := range atomsOf(c.support) {
		sign := signOf(c.coefficients[k])
		guess, context := around.guess(k, sign)
		change := sign*c.coefficients[k] - guess
		d[context][max(change, -change)]++
	}
}

func signOf(coefficient int8) int8 { return min(max(coefficient, -1), 1) }

// distanceBits holds the codelength of each distance under the MOE of each rung.
var distanceBits = sync.OnceValue(func() *[1 << rungBits][maxCoefficient]float32 {
	table := new([1 << rungBits][maxCoefficient]float32)
	for rung := range table {
		for distance := range table[rung] {
			table[rung][distance] = float32(moeAt(rung).Bits(distance))
		}
	}
	return table
})

// bestRung returns the rung of the MOE that codes a context's distances most briefly.
func (d *distanceCounts) bestRung(context int) (best int) {
	least := float32(math.MaxFloat32)
	for rung, bits := range distanceBits() {
		total := float32(0)
		for distance, count := range &d[context] {
			total += count * bits[distance]
		}
		if total < least {
			best, least = rung, total
		}
	}
	return best
}

// A priceList learns from the codes chosen so far what a markovCoder would spend on the next.
type priceList struct {
	atoms           int
	enumerative     bool
	supports, signs *model.Markov
	distances       distanceCounts
	// Logarithms are costly, so the prices are renewed at ever longer intervals.
	patches, renewal int

	entry      [maxAtoms][model.MarkovStates]float32 // of using an atom, less that of not using it
	sign       [maxAtoms][model.MarkovStates][2]float32
	magnitudes [magnitudeContexts]*[maxCoefficient]float32
}

func newPriceList(atoms int, supports supportCode) *priceList {
	p := &priceList{atoms: atoms, enumerative: supports == enumerativeSupports, supports: model.NewMarkov(atoms), signs: model.NewMarkov(atoms)}
	// Even odds at the start would fill the first codes with atoms, which their neighbours would copy.
	for k := range atoms {
		for range 30 {
			p.supports.Observe(k, 0, 0)
		}
	}
	for context := range p.distances {
		p.distances[context] = [maxCoefficient]float32{8, 3, 1}
	}
	p.renew()
	return p
}

func (p *priceList) learn(c *code, around neighbours) {
	for k := range p.atoms {
		row, state := p.supportState(k, around)
		p.supports.Observe(row, state, int(c.support>>k&1))
	}
	for k := range atomsOf(c.support) {
		row, state := around.signState(k)
		p.signs.Observe(row, state, toBit(c.coefficients[k] < 0))
	}
	p.distances.add(c, around)
	if p.patches++; p.patches >= p.renewal {
		p.renew()
	}
}

// supportState hides the neighbours from an enumerative code, and makes its atoms alike.
func (p *priceList) supportState(atom int, around neighbours) (row, state int) {
	if p.enumerative {
		return 0, 0
	}
	return atom, around.pattern(atom)
}

func (p *priceList) renew() {
	p.renewal = p.patches + min(8+p.patches/4, 512)
	for k := range p.atoms {
		for state := range model.MarkovStates {
			used := p.supports.Probability(k, state)
			p.entry[k][state] = float32(price * (math.Log2((1-used)/used) + inheritedAtomBits*float64(min(state, 1))))
			if k == 0 || state == noLean {
				bits := decisionBits(p.signs, k, state)
				p.sign[k][state] = [2]float32{float32(price * bits[0]), float32(price * bits[1])}
			}
		}
	}
	for context := range p.magnitudes {
		p.magnitudes[context] = &distanceBits()[p.distances.bestRung(context)]
	}
}

// coefficient returns the price of a sign and a magnitude.
func (p *priceList) coefficient(atom int, coefficient int8, around neighbours) float32 {
	sign := signOf(coefficient)
	guess, context := around.guess(atom, sign)
	distance := max(sign*coefficient-guess, guess-sign*coefficient)
	row, state := around.signState(atom)
	return p.sign[row][state][toBit(sign < 0)] + magnitudeMarkup*price*(p.magnitudes[context][distance]+float32(toBit(distance > 0 && distance < guess)))
}
