package learner

import "github.com/mdlz/mdlz/internal/tile/learner/kernel"

const (
	inputs = 96
	// ratios is how many of the inputs are differences divided by the scale. The rest follow them.
	ratios = 80
	// minScale keeps the scale above zero where the errors are.
	minScale = one / 8
)

// A neighbourhood turns the records round a sample into the network's inputs.
type neighbourhood struct {
	earlier     int
	stencil     kernel.Stencil
	differences [ratios]int32
	causal      [len(causal)]int
	around      [len(around)]int
}

// inputTaps gives, by the number of earlier planes, how many neighbours give inputs from each field.
var inputTaps = [references + 1]struct{ values, errors, excesses, earlierValues, earlierErrors int }{
	{24, 24, 0, 0, 0}, {20, 20, 12, 13, 13}, {10, 13, 10, 9, 9},
}

func newNeighbourhood(c *canvas, earlier int) *neighbourhood {
	n := &neighbourhood{earlier: earlier}
	var differences [][2]int
	for i, p := range causal {
		n.causal[i] = c.offset(p)
	}
	for i, p := range around {
		n.around[i] = c.offset(p)
	}
	// The sample's own record holds the regression's guess, and an error of zero.
	add := func(field, centre int, points []point) {
		for _, p := range points {
			differences = append(differences, [2]int{c.offset(p) + field, centre})
		}
	}
	count := inputTaps[earlier]
	add(valueField, valueField, causal[:count.values])
	add(errorField, errorField, causal[:count.errors])
	for plane := 1; plane <= earlier; plane++ {
		add(excessField+plane, excessField+plane, causal[:count.excesses])
		add(valueField+plane, valueField+plane, around[1:count.earlierValues])
		add(errorField+plane, errorField, around[:count.earlierErrors])
	}
	n.stencil = kernel.NewStencil(differences)
	return n
}

func sizes(records []int32, at int, offsets []int) (sum int32) {
	for _, offset := range offsets {
		sum += abs(records[at+offset])
	}
	return sum
}

// A site is what is known of a sample before the network runs.
type site struct {
	x, y int
	// guess and broadGuess are the regression's predictions, and top the highest level.
	guess, broadGuess, top int32
	// scale is a mean of the nearby errors' sizes, and unrest one over a wider area.
	scale, unrest int32
}

// describe fills in the inputs, and the site's scale and unrest.
func (n *neighbourhood) describe(in *[inputs]int16, s *site, records []int32, at int) {
	errors := at + errorField
	near, middle, far := sizes(records, errors, n.causal[:2]), sizes(records, errors, n.causal[2:6]), sizes(records, errors, n.causal[6:12])
	s.unrest = (records[at+n.causal[0]+unrestField] + records[at+n.causal[3]+unrestField]) >> 1
	s.scale = (4*near+2*middle+far+10*s.unrest)>>5 + minScale

	n.stencil.Apply(n.differences[:], records, at)
	n.differences[ratios-3] = 4 * (s.broadGuess - s.guess)
	n.differences[ratios-2], n.differences[ratios-1] = 4*s.guess, 4*(s.top-s.guess)
	kernel.Compand(in[:ratios], n.differences[:], s.scale)
	// The distances to the ends of the range matter only when they are short.
	in[ratios-2], in[ratios-1] = (kernel.MaxRatio-in[ratios-2])>>1, (kernel.MaxRatio-in[ratios-1])>>1

	logScale := log2(s.scale)
	size := func(v int32) int16 { return int16(log2(v+minScale) - logScale) }
	rest := (*[inputs - ratios]int16)(in[ratios:])
	*rest = [...]int16{
		one, int16(min(logScale, 13*one)-9*one) >> 1,
		size(near >> 1), size(middle >> 2), size(far >> 3), size(s.unrest),
		int16(s.guess/(s.top>>8))*2 - one, int16(s.guess+one/2)&255 - one/2,
		phases[s.x&7], phases[s.y&7], 15: 0,
	}
	for plane := 1; plane <= n.earlier; plane++ {
		rest[7+3*plane] = size(abs(records[errors+plane])) >> 1
		rest[8+3*plane] = size(sizes(records, errors+plane, n.around[1:9]) >> 3)
		rest[9+3*plane] = size(sizes(records, errors+plane, n.causal[:6]) >> 3)
	}
}

// phases tell odd places from even, and mark where a JPEG's blocks would start.
var phases = [8]int16{384, -128, 128, -128, 128, -128, 128, -128}
