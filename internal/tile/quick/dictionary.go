package quick

import (
	"math"
	"math/bits"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/tile/quick/kernel"
)

const (
	unitWeight = 1 << kernel.WeightBits
	// scaleStep is what the weights of a scale are multiples of.
	scaleStep = 32
)

// A dictionary says how to code the channels of a group of tiles.
type dictionary struct {
	// levels has an element for each channel.
	levels []levels
	// planes are the channels that have more than one level, in the order of coding.
	planes []plane
}

// A plane is a coded channel and its filters. Weights are in 1/unitWeight.
type plane struct {
	channel int
	levels  levels
	// mean has a weight for each tap of meanStencil, a multiple of 1<<meanShift.
	mean      []int
	meanShift int
	// scale has one for each tap of scaleStencil. floor is added, in units of error.
	scale []int
	floor int
}

// errorShift is how many bits errors lose, so that large ones fit a field.
func (p *plane) errorShift() int { return max(bits.Len(uint(p.levels.count-1))-11, 0) }

// listPlanes makes the planes for the levels, with all weights zero. Green is
// first, as it predicts red and blue best.
func (d *dictionary) listPlanes() {
	for channel := range d.levels {
		if len(d.levels) >= 3 && channel < 2 {
			channel = 1 - channel
		}
		if n := len(d.planes); d.levels[channel].count > 1 {
			d.planes = append(d.planes, plane{
				channel: channel, levels: d.levels[channel],
				mean: make([]int, 2*len(meanStencil.pairs(n))), scale: make([]int, 2*len(scaleStencil.pairs(n))),
			})
		}
	}
}

// code writes the dictionary, or reads it into an empty one.
func (d *dictionary) code(s *stream) {
	channels := s.bits(len(d.levels)-1, 4) + 1
	if s.Reading() {
		d.levels = make([]levels, channels)
	}
	for i := range d.levels {
		d.levels[i].code(s)
	}
	if s.Reading() {
		d.listPlanes()
	}
	var meanWeights, scaleWeights arith.Number
	for i := range d.planes {
		p := &d.planes[i]
		p.meanShift = s.bits(p.meanShift, 3)
		anchor := anchors(meanStencil.pairs(i))
		for tap, weight := range p.mean {
			if anchor[tap] != tap {
				p.mean[tap] = s.signed(weight>>p.meanShift, math.MaxInt16>>p.meanShift, &meanWeights) << p.meanShift
			}
		}
		s.require(balance(p.mean, anchor), "a weight")
		for tap, weight := range p.scale {
			p.scale[tap] = s.unsigned(weight/scaleStep, math.MaxInt16/scaleStep, &scaleWeights, "a weight") * scaleStep
		}
		p.floor = s.unsigned(p.floor, math.MaxInt16, &scaleWeights, "a scale's floor")
	}
}

// balance sets the anchors' weights so that the plane's own sum to one, and each
// reference's to zero. It reports whether they are in range.
func balance(weights, anchor []int) bool {
	for tap, first := range anchor {
		if first == tap {
			weights[tap] = 0
		} else {
			weights[first] -= weights[tap]
		}
	}
	weights[0] += unitWeight
	for _, w := range weights {
		if max(w, -w) > math.MaxInt16 {
			return false
		}
	}
	return true
}

// A stream writes or reads a dictionary, and keeps what it reads within range.
type stream struct {
	entropy.Stream
	formula *entropy.Formula
	err     error
}

func (s *stream) bits(v, n int) int {
	s.formula.Plain(n)
	return s.Bits(v, n)
}

func (s *stream) flag(set bool, model *arith.Bit) bool {
	set = s.Flag(set, model)
	s.formula.Flag(model, set)
	return set
}

func (s *stream) unsigned(v, most int, model *arith.Number, what string) int {
	coded := s.Unsigned(uint32(v), model)
	s.formula.Number(model, int64(coded), false)
	s.require(coded <= uint32(most), what)
	return int(min(coded, uint32(most)))
}

func (s *stream) signed(v, most int, model *arith.Number) int {
	coded := int(s.Signed(int32(v), model))
	s.formula.Number(model, int64(coded), true)
	s.require(-most <= coded && coded <= most, "a weight")
	return min(max(coded, -most), most)
}

func (s *stream) require(ok bool, what string) {
	if !ok && s.err == nil {
		s.err = fault.Invalid("quick dictionary: %s is out of range", what)
	}
}
