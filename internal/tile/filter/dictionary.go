package filter

import (
	"math/bits"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

// maxAtoms lets a support fit in a word.
const maxAtoms = 64

// A dictionary is everything that the tiles of a group share.
type dictionary struct {
	// channels is empty in a shared dictionary, which fits any tile.
	channels []channel
	// predictors serve, in order, the channels that are neither constant nor copies.
	predictors []*predictor
}

// A channel says how one plane is coded. Planes are listed in coding order.
type channel struct {
	index  int
	copyOf int // the index of an earlier, identical channel, or -1
	levels levels
}

func (c channel) coded() bool { return c.copyOf < 0 && len(c.levels.values) > 1 }

// A predictor is the paper's dictionary for one plane, y = X(w0 + Da) + e, and
// the network that gives the distribution of e.
type predictor struct {
	taps   tapSet
	base   vector
	atoms  []vector
	tuning tuning
}

// A vector is a list of quantised weights.
type vector struct {
	step   int32
	values []int32
}

// dictionaryModels holds the adaptive models that run through a dictionary.
type dictionaryModels struct {
	step       arith.Number
	base, atom [2][4]arith.Number
	tuning     tuningModels
}

func (d *dictionary) code(s *stream) {
	shared := s.flag(len(d.channels) == 0)
	count := s.bits(max(len(d.channels), len(d.predictors))-1, 4) + 1
	if !shared {
		count = d.codeChannels(s, count)
	}
	d.predictors = resize(d.predictors, count)
	models := new(dictionaryModels)
	for n := range d.predictors {
		if d.predictors[n] == nil {
			d.predictors[n] = new(predictor)
		}
		d.predictors[n].code(s, min(n, maxReferences), models)
	}
}

// codeChannels returns how many of the channels need a predictor.
func (d *dictionary) codeChannels(s *stream, count int) (coded int) {
	d.channels = resize(d.channels, count)
	var seen [raster.MaxChannels]bool
	for i := range d.channels {
		c := &d.channels[i]
		c.index = s.bits(c.index, 4)
		s.require(c.index < count && !seen[c.index], "a channel number")
		if s.flag(c.copyOf >= 0) {
			c.copyOf = s.bits(c.copyOf, 4)
			s.require(seen[c.copyOf], "a copied channel")
		} else {
			c.copyOf = -1
			c.levels.code(s)
		}
		seen[c.index] = true
		coded += toBit(c.coded())
	}
	return coded
}

func (p *predictor) code(s *stream, references int, models *dictionaryModels) {
	p.taps = resize(p.taps, 1+references)
	for back := range p.taps {
		p.taps[back] = s.within(s.bits(p.taps[back], 6), 1, len(availableTaps(back)), "a number of taps")
	}
	p.base.code(s, p.taps, &models.step, &models.base)
	p.atoms = resize(p.atoms, s.within(s.bits(len(p.atoms), 7), 0, maxAtoms, "the number of atoms"))
	for k := range p.atoms {
		p.atoms[k].code(s, p.taps, &models.step, &models.atom)
	}
	p.tuning.code(s, references, &models.tuning)
}

func (v *vector) code(s *stream, taps tapSet, step *arith.Number, weights *[2][4]arith.Number) {
	v.step = 1 << s.unsigned(log2(v.step), kernel.FilterBits, step, "a filter's step")
	v.values = resize(v.values, taps.free())
	next := 0
	for back, count := range taps {
		for tap := 1; tap < count; tap++ {
			ring := min(bits.Len(uint(tap+3))-3, 3)
			v.values[next] = s.signed(v.values[next], &weights[min(back, 1)][ring])
			next++
		}
	}
}
