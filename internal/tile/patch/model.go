package patch

import (
	"context"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/model"
)

// The descriptors of the two models.
var (
	PaperDescriptor    = tile.Descriptor{ID: tile.Paper, Name: "paper", Model: Paper{}, Shares: true}
	AdaptiveDescriptor = tile.Descriptor{ID: tile.Patch, Name: "patch", Model: Adaptive{}, Shares: true}
)

// Paper is the paper's model: enumerative supports, MOE magnitudes and a MOEG
// residual, all IID.
type Paper struct{}

// Learn implements tile.Model.
func (Paper) Learn(ctx context.Context, tiles []raster.Block, s tile.Settings) ([]byte, error) {
	return paper.learn(ctx, tiles, s)
}

// Open implements tile.Model.
func (Paper) Open(dictionary []byte) (tile.Coder, error) { return paper.open(dictionary) }

// Adaptive is the paper's model with its parameters learned from what is
// already coded: Markov supports, MOE magnitudes and an LG residual.
type Adaptive struct{}

// Learn implements tile.Model.
func (Adaptive) Learn(ctx context.Context, tiles []raster.Block, s tile.Settings) ([]byte, error) {
	return adaptive.learn(ctx, tiles, s)
}

// Open implements tile.Model.
func (Adaptive) Open(dictionary []byte) (tile.Coder, error) { return adaptive.open(dictionary) }

// A variant is one of the two models.
type variant struct {
	adapts    bool
	residuals *family
	// These bound the learning of an image's own dictionary.
	startingAtoms, rounds int
}

var (
	paper    = variant{adapts: false, residuals: moeg, startingAtoms: 96, rounds: 10}
	adaptive = variant{adapts: true, residuals: local, startingAtoms: 64, rounds: 14}

	moe  = newFamily(func(scale model.Fixed) model.Distribution { return model.MOE{Beta: scale} })
	moeg = newFamily(func(scale model.Fixed) model.Distribution {
		return model.MOEG{Sigma: model.RoundingNoise, Beta: scale}
	})
	local = newFamily(localDistribution)
)

// localDistribution is that of a value whose mean magnitude is known from the
// values near it. Such a value is rounder than a Laplacian, except in almost
// flat areas, where the rare exception is large and needs the mixture's tail.
func localDistribution(scale model.Fixed) model.Distribution {
	const almostFlat = 3 * model.One / 4
	sigma := scale / 8 * 7
	if scale < almostFlat {
		return model.MOEG{Sigma: sigma, Beta: 2 * scale}
	}
	return model.LG{Sigma: sigma, Theta: sigma}
}

// Encode implements tile.Coder.
func (c *coder) Encode(ctx context.Context, src raster.Block, settings tile.Settings) ([]byte, error) {
	s := &stream{Stream: entropy.NewWriter()}
	colour := s.colourFlag(src, suitsYCoCg(src))
	for _, channels := range channelGroups(src, colour) {
		for _, p := range split(channels) {
			plan, err := c.plan(ctx, settings.Pool, p)
			if err != nil {
				return nil, err
			}
			if err := c.codePlane(ctx, s, p, plan); err != nil {
				return nil, err
			}
		}
	}
	return s.Encoder.Finish(), nil
}

// Decode implements tile.Coder.
func (c *coder) Decode(ctx context.Context, payload []byte, dst raster.Block, trace *tile.Trace) error {
	s := &stream{Stream: entropy.NewReader(payload), tracer: newTracer(trace, dst.Width, len(c.atoms))}
	for _, channels := range channelGroups(dst, s.colourFlag(dst, false)) {
		planes := newPlanes(channels)
		for _, p := range planes {
			if err := c.codePlane(ctx, s, p, plan{}); err != nil {
				return err
			}
		}
		if err := join(planes, channels); err != nil {
			return err
		}
	}
	s.tracer.close(len(payload), c.residuals)
	return nil
}
