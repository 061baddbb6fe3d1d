package denoise

import (
	"context"
	"image"

	"github.com/mdlz/mdlz/internal/paper/patches"
	"github.com/mdlz/mdlz/internal/tile/sparse"
	"github.com/mdlz/mdlz/model"
)

const (
	// radius is the paper's √m·σ.
	radius = sparse.Side * noise
	// coefficientStep is δ_a.
	coefficientStep = noise
)

func learn(ctx context.Context, noisy patches.Image, o Options) (patches.Model, error) {
	costs := sparse.PaperCosts(model.FixedOf(coefficientStep), model.FixedOf(noise))
	costs.Radius = radius
	return patches.Learn(ctx, noisy, patches.Training{Pool: o.Pool, Costs: costs, Patches: 16000, MaxAtoms: 256, Rounds: 6, IID: o.IID})
}

// codeAndAverage is the paper's method: code each patch until its distortion is
// within the radius, and average the patches that cover each pixel.
func codeAndAverage(ctx context.Context, model patches.Model, noisy patches.Window) (patches.Window, error) {
	estimates := newAverage(noisy.Bounds)
	err := model.Code(ctx, noisy, func(c *patches.Coded) {
		// If the atoms ran out before the radius, only part of the rest is noise.
		noisePart := radius * radius / max(dot(&c.Residual, &c.Residual), radius*radius)
		for i, e := range &c.Residual {
			c.Patch[i] += c.Mean - noisePart*e
		}
		estimates.add(c.Corner, &c.Patch, 1)
	})
	return estimates.window(), err
}

// An average is the weighted mean of the patches laid over each pixel.
type average struct {
	sums, weights patches.Window
}

func newAverage(r image.Rectangle) average {
	return average{patches.NewWindow(r), patches.NewWindow(r)}
}

func (a average) add(corner image.Point, p *sparse.Patch, weight float32) {
	for y := range sparse.Side {
		sums, weights := a.sums.PatchRow(corner, y), a.weights.PatchRow(corner, y)
		for x, v := range (*[sparse.Side]float32)(p[y*sparse.Side:]) {
			sums[x] += weight * v
			weights[x] += weight
		}
	}
}

// window finishes the average.
func (a average) window() patches.Window {
	for i, weight := range a.weights.Values {
		a.sums.Values[i] /= weight
	}
	return a.sums
}
