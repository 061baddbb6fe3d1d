package main

import (
	"context"

	"github.com/mdlz/mdlz/internal/paper/denoise"
	"github.com/mdlz/mdlz/internal/source"
)

// published is the paper's Figure 1, in decibels.
var published = []struct {
	image                    string
	sigma, iid, markov, ksvd float64
}{
	{"lena", 10, 35.0, 35.0, 35.5},
	{"barbara", 10, 33.9, 34.1, 34.4},
	{"boats", 10, 32.9, 32.9, 33.6},
	{"peppers", 10, 34.0, 34.0, 34.3},
	{"lena", 20, 32.0, 32.3, 32.4},
	{"barbara", 20, 30.6, 30.7, 30.8},
	{"boats", 20, 30.1, 30.2, 30.3},
	{"peppers", 20, 31.4, 31.5, 30.8},
}

func (l *lab) denoising(ctx context.Context) error {
	t := newTable("denoising", "Image", "σ", "Paper, IID", "Ours, IID", "Paper, Markov", "Ours, Markov", "K-SVD", "Default", "Atoms", "Estimated σ")
	for seed, p := range published {
		pages, err := l.read(ctx, "classic/"+p.image+".png")
		if err != nil {
			return err
		}
		noisy := denoise.AddNoise(pages[0], p.sigma, uint64(seed))
		var psnr [3]float64
		var atoms int
		for i, o := range []denoise.Options{{Plain: true, IID: true}, {Plain: true}, {}} {
			o.Sigma, o.Pool = p.sigma, l.pool
			if psnr[i], atoms, err = denoiseAndCompare(ctx, noisy, pages[0], o); err != nil {
				return err
			}
		}
		t.add("%s | %.0f | %.1f | %.2f | %.1f | %.2f | %.1f | **%.2f** | %d | %.1f",
			p.image, p.sigma, p.iid, psnr[0], p.markov, psnr[1], p.ksvd, psnr[2], atoms, denoise.EstimateSigma(noisy))
	}
	return l.publish(t)
}

func denoiseAndCompare(ctx context.Context, noisy, clean source.Page, o denoise.Options) (psnr float64, atoms int, err error) {
	result, err := denoise.Image(ctx, noisy, o)
	if err != nil {
		return 0, 0, err
	}
	psnr, err = denoise.PSNR(result.Page, clean)
	return psnr, result.Atoms, err
}
