package segment

import (
	"context"
	"image"

	"github.com/mdlz/mdlz/internal/paper/patches"
	"github.com/mdlz/mdlz/internal/tile/sparse"
	"github.com/mdlz/mdlz/model"
)

const (
	// coefficientStep is δ_a, for samples from 0 to 255.
	coefficientStep = 16 * model.One
	sampleSize      = 8000
)

// A class is a way of describing the patches of one texture.
type class struct {
	model patches.Model
	// fitted has an entry for each plane, or none under the paper's probabilities.
	fitted []fitted
}

// fitted holds the densities of what atoms leave over, and of whole patches.
type fitted struct {
	residual, whole *density
}

func learnClass(ctx context.Context, sample patches.Image, o Options) (*class, error) {
	t := patches.Training{
		Pool: o.Pool, Costs: sparse.PaperCosts(coefficientStep, model.RoundingNoise),
		Patches: sampleSize, MaxAtoms: 128, Rounds: 4, IID: o.IID,
	}
	fit := !o.Plain && o.Without != Fitting
	if fit {
		// With the residual's scale free, atoms go to edges and not to grain.
		t.Costs.Residual, t.Costs.Magnitude.Beta = sparse.LocalScale{}, 8*model.One
	}
	if o.Without == Atoms {
		t.MaxAtoms = 0
	}
	m, err := patches.Learn(ctx, sample, t)
	if err != nil {
		return nil, err
	}
	c := &class{model: m}
	for plane := 0; fit && plane < sample.Planes(); plane++ {
		c.fitted = append(c.fitted, fitPlane(sample.Plane(plane), sparse.NewCoder(m.Dictionary, t.Costs)))
	}
	return c, ctx.Err()
}

func fitPlane(plane patches.Image, coder *sparse.Coder) fitted {
	patches, means := plane.Sample(sampleSize)
	residuals := make([]sparse.Patch, len(patches))
	for j := range patches {
		residuals[j] = coder.Code(&patches[j], model.Neighbours{}).Residual
	}
	return fitted{fitDensity(residuals, means), fitDensity(patches, means)}
}

// bits returns a patch's codelength. With fitted densities that is the shorter
// of two descriptions, with its atoms and without.
func (c *class) bits(plane int, p *patches.Coded) float32 {
	if c.fitted == nil {
		return p.Bits()
	}
	f := c.fitted[plane]
	return min(p.CodeBits+f.residual.bits(&p.Residual, p.Mean), f.whole.bits(&p.Patch, p.Mean))
}

// codelengths returns the bits of the patch around each pixel of an area. Near
// the image's edge that is the nearest whole patch.
func (c *class) codelengths(ctx context.Context, target patches.Image, area image.Rectangle) (patches.Window, error) {
	last := patches.Corners(target.Padded()).Max.Sub(image.Pt(1, 1))
	cornerOf := func(x, y int) image.Point {
		return image.Pt(min(max(x-sparse.Side/2, 0), last.X), min(max(y-sparse.Side/2, 0), last.Y))
	}
	byCorner := patches.NewWindow(image.Rectangle{
		Min: cornerOf(area.Min.X, area.Min.Y),
		Max: cornerOf(area.Max.X-1, area.Max.Y-1).Add(image.Pt(1, 1)),
	})
	for plane := range target.Planes() {
		err := c.model.Code(ctx, target.Window(plane, patches.Cover(byCorner.Bounds)), func(p *patches.Coded) {
			byCorner.From(p.Corner.X, p.Corner.Y)[0] += c.bits(plane, p)
		})
		if err != nil {
			return patches.Window{}, err
		}
	}
	byPixel := patches.NewWindow(area)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			corner := cornerOf(x, y)
			byPixel.From(x, y)[0] = byCorner.From(corner.X, corner.Y)[0]
		}
	}
	return byPixel, nil
}
