// Package denoise removes white Gaussian noise from an image: first by the
// paper's method, then by a pass over groups of similar patches.
package denoise

import (
	"context"
	"fmt"
	"image"
	"math"

	"github.com/mdlz/mdlz/internal/paper/patches"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
	"github.com/mdlz/mdlz/internal/source"
)

// Options steer Image. The zero value gives the defaults.
type Options struct {
	// Sigma is the noise's deviation in the image's levels; zero estimates it.
	Sigma float64
	// IID turns Markov supports off.
	IID bool
	// Plain stops after the paper's method.
	Plain bool
	// Pool never changes the result.
	Pool *parallel.Pool
	// Progress, if not nil, is called from any goroutine, one call at a time.
	Progress func(done, total int)
}

// A Result is a denoised image. A palette has become grey or RGB.
type Result struct {
	Page source.Page
	// Sigma is the deviation that was given or estimated.
	Sigma float64
	// Atoms is the size of the pruned dictionary.
	Atoms int
}

const (
	// noise is the deviation that planes are scaled to, so that nothing below
	// depends on the depth or on Sigma.
	noise = 8
	// Below leastSigma rounding would undo any change, and above mostSigma
	// everything is noise.
	leastSigma, mostSigma = 0.1, 1e6
	// Tiles are denoised apart, with a margin that is then thrown away.
	tileSide, tileMargin = 256, 12
)

// direct is the form that is denoised: every sample is an intensity.
var direct = convert.Target{CMYK: true, Signed: true, MaxValue: true, ExtraChannels: true, GreyPaletteAsGrey: true}

// Image denoises every channel of a page but alpha. Besides the page and the
// result it holds only a tile a thread.
func Image(ctx context.Context, noisy source.Page, o Options) (Result, error) {
	if !(o.Sigma >= 0) || math.IsInf(o.Sigma, 1) {
		return Result{}, fmt.Errorf("the noise's deviation must be finite and not negative, not %v", o.Sigma)
	}
	noisy = patches.Convert(noisy, direct)
	result := Result{Page: clone(noisy), Sigma: o.Sigma}
	if o.Sigma == 0 {
		result.Sigma = EstimateSigma(noisy)
	}
	if result.Sigma < leastSigma {
		return result, ctx.Err()
	}

	gain := noise / min(result.Sigma, mostSigma)
	src, dst := patches.NewImage(noisy, gain), patches.NewImage(result.Page, gain)
	tiles := src.Tiles(tileSide)
	step := patches.Steps(1+len(tiles), o.Progress)
	model, err := learn(ctx, src, o)
	if err != nil {
		return Result{}, err
	}
	step()
	result.Atoms = len(model.Dictionary.Atoms())
	err = o.Pool.For(len(tiles), func(i int) error {
		planes, err := denoiseArea(ctx, src, tiles[i].Inset(-tileMargin).Intersect(src.Padded()), model, o.Plain)
		if err == nil {
			dst.Store(tiles[i], planes, noisy.Info.FullScale())
			step()
		}
		return err
	})
	if err != nil {
		return Result{}, err
	}
	return result, nil
}

func clone(page source.Page) source.Page {
	b := page.Samples
	page.Samples = raster.NewBlock(b.Width, b.Height, b.Channels(), b.Depth)
	page.Samples.CopyFrom(b)
	return page
}

func denoiseArea(ctx context.Context, src patches.Image, area image.Rectangle, model patches.Model, plain bool) ([]patches.Window, error) {
	noisy, estimates := make([]patches.Window, src.Planes()), make([]patches.Window, src.Planes())
	for plane := range noisy {
		var err error
		noisy[plane] = src.Window(plane, area)
		if estimates[plane], err = codeAndAverage(ctx, model, noisy[plane]); err != nil {
			return nil, err
		}
	}
	if plain {
		return estimates, nil
	}
	return filterGroups(ctx, noisy, estimates)
}
