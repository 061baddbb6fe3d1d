package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/internal/cli/target"
	"github.com/mdlz/mdlz/internal/paper/denoise"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/source"
)

func denoiseCommand(s *session) *cli.Command {
	var o denoise.Options
	var reference string
	return &cli.Command{
		Name:      "denoise",
		Usage:     "remove Gaussian noise from an image",
		ArgsUsage: "-o OUT IMAGE",
		Description: "Learns a dictionary from the noisy image's overlapping patches, codes each one until\n" +
			"what is left looks like noise, and averages them. A second pass then works on groups\n" +
			"of similar patches.",
		Flags: slices.Concat(s.outputFlags("write the image to `OUT`: "+prose(target.Writable(), "or")+" by its extension"), []cli.Flag{
			parsedFlag("sigma", "the noise's deviation `S`, in the image's levels (default: estimated)", &o.Sigma, parseSigma),
			iidFlag(&o.IID),
			switchFlag("plain", "use the paper's method alone, without the second pass", &o.Plain),
			pathFlag("reference", "print the PSNR against the image `CLEAN`", &reference),
		}, s.commonFlags()),
		Action: func(c *cli.Context) error {
			if s.output == "" || c.NArg() != 1 {
				return usagef("give one image, and name the output with -o")
			}
			o.Pool, o.Progress = parallel.NewPool(s.options.Threads), s.steps(c.Args().First())
			return s.denoise(c.Context, c.Args().First(), reference, o)
		},
	}
}

func iidFlag(dst *bool) cli.Flag {
	return switchFlag("iid", "use independent supports in place of Markov ones", dst)
}

func parseSigma(text string) (float64, error) {
	if sigma, err := strconv.ParseFloat(text, 64); err == nil && sigma > 0 && sigma <= math.MaxUint16 {
		return sigma, nil
	}
	return 0, errors.New("give a number above 0 and at most 65535")
}

type denoised struct {
	Output    string   `json:"output"`
	Sigma     float64  `json:"sigma"`
	Atoms     int      `json:"atoms"`
	PSNR      decibels `json:"psnr,omitzero"`
	InputPSNR decibels `json:"input_psnr,omitzero"`
}

type decibels float64

// IsZero leaves out of JSON the infinite PSNR of equal images, which it cannot hold.
func (d decibels) IsZero() bool { return d == 0 || math.IsInf(float64(d), 0) }

func (s *session) denoise(ctx context.Context, input, reference string, o denoise.Options) error {
	noisy, err := s.readPicture(ctx, input)
	if err != nil {
		return err
	}
	var clean source.Page
	var before, after float64
	if reference != "" {
		if clean, err = s.readPicture(ctx, reference); err != nil {
			return err
		}
		if before, err = denoise.PSNR(noisy, clean); err != nil {
			return about(reference, err)
		}
	}
	var r denoise.Result
	err = s.writePicture(func() (source.Page, error) {
		if r, err = denoise.Image(ctx, noisy, o); err == nil && reference != "" {
			after, err = denoise.PSNR(r.Page, clean)
		}
		return r.Page, about(input, err)
	})
	if err != nil {
		return err
	}
	text := fmt.Sprintf("%s: sigma %.2f", s.output, r.Sigma)
	if o.Sigma == 0 {
		text += " (estimated)"
	}
	text += ", " + plural(r.Atoms, "atom")
	if reference != "" {
		text += fmt.Sprintf(", PSNR %.2f dB (from %.2f)", after, before)
		s.quiet = false // the figure was asked for
	}
	s.summary(denoised{s.output, r.Sigma, r.Atoms, decibels(after), decibels(before)}, text)
	return nil
}
