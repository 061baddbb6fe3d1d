package filter

import (
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
	"github.com/mdlz/mdlz/internal/tile/filter/residual"
	"github.com/mdlz/mdlz/model"
)

var (
	// Descriptor describes model 3, which is written only with a shared dictionary made for it.
	Descriptor = describe(tile.Filter, Model{family: residual.Student, supports: logisticSupports})
	// MOEGDescriptor describes model 5, whose distributions are the paper's.
	MOEGDescriptor = describe(5, Variant(Shapes, false, true))
)

func describe(id tile.ID, m Model) tile.Descriptor {
	return tile.Descriptor{
		ID: id, Name: "filter", Model: m, Shares: true,
		Content: tile.Continuous, Efforts: []tile.Effort{tile.Fast, tile.Default, tile.Best},
	}
}

// Shapes are the residual distributions of model 5 (the paper's section 3.1). Each is the
// MOEG nearest to a shape of model 3, so that the same standard networks serve both.
var Shapes = [kernel.Shapes]model.ShapedMOEG{
	shape(307, 226, 133), shape(658, 192, 156), shape(1098, 178, 169), shape(1656, 170, 177),
	shape(3328, 158, 184), shape(9370, 146, 195), shape(0, 125, 210), shape(0, 84, 233),
}

// shape takes κ, θ and σ in 256ths. A κ of zero stands for ∞.
func shape(kappa, theta, sigma model.Fixed) model.ShapedMOEG {
	if kappa == 0 {
		return model.ShapedMOEG{Kappa: model.Exponential, Theta: theta << 8, Sigma: sigma << 8}
	}
	return model.ShapedMOEG{Kappa: kappa << 8, Theta: theta << 8, Sigma: sigma << 8}
}

// A supportCode is a way to say which atoms a patch uses.
type supportCode int

const (
	logisticSupports supportCode = iota
	markovSupports
	enumerativeSupports
)

// A Model is one edition of the filter model.
type Model struct {
	family        *residual.Family
	supports      supportCode
	weighsColours bool
	twoGroups     bool // of rANS states, in a large tile
	withoutAtoms  bool
}

// Variant returns model 5 with some of its parts changed, to measure what they are worth.
// Only Variant(Shapes, false, true) has a number in the format.
func Variant(shapes [kernel.Shapes]model.ShapedMOEG, enumerative, atoms bool) Model {
	m := Model{family: residual.MOEGs(shapes), supports: markovSupports, weighsColours: true, twoGroups: true, withoutAtoms: !atoms}
	if enumerative {
		m.supports = enumerativeSupports
	}
	return m
}

// Open implements tile.Model.
func (m Model) Open(stored []byte) (tile.Coder, error) {
	c, s := &coder{Model: m, stored: stored}, newReader(stored)
	if c.dictionary.code(s); s.err != nil {
		return nil, s.err
	}
	c.planes = c.newPlanes(c.dictionary.channels)
	return c, nil
}
