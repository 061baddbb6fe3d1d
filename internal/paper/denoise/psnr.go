package denoise

import (
	"math"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/paper/patches"
	"github.com/mdlz/mdlz/internal/source"
)

// PSNR returns the peak signal-to-noise ratio in decibels over every channel
// but alpha, or +Inf if the pages agree. Their depths may differ.
func PSNR(page, reference source.Page) (float64, error) {
	page, reference = patches.Convert(page, direct), patches.Convert(reference, direct)
	a, b := patches.NewImage(page, 1).Samples(), patches.NewImage(reference, 1).Samples()
	if a.Width != b.Width || a.Height != b.Height {
		return 0, fault.Invalid("the reference is %dx%d, but the image is %dx%d", b.Width, b.Height, a.Width, a.Height)
	}
	if a.Channels() != b.Channels() {
		return 0, fault.Invalid("the reference and the image differ in colour channels: %d and %d", b.Channels(), a.Channels())
	}
	peakA, peakB := float64(page.Info.FullScale()), float64(reference.Info.FullScale())
	sum := 0.0
	for c := range a.Planes {
		for y := range a.Height {
			other := b.Row(c, y)
			for x, v := range a.Row(c, y) {
				d := float64(v)/peakA - float64(other[x])/peakB
				sum += d * d
			}
		}
	}
	return 10 * math.Log10(float64(a.Width)*float64(a.Height)*float64(a.Channels())/sum), nil
}
