package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/internal/paper/segment"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/source"
)

func segmentCommand(s *session) *cli.Command {
	var o segment.Options
	var classes []string
	var truth string
	class := parsedFlag("class", "learn the next class from `IMAGE`; give two or more", &classes, func(path string) ([]string, error) {
		return append(classes, path), nil
	})
	class.TakesFile = true
	return &cli.Command{
		Name:      "segment",
		Usage:     "label each pixel of an image with a texture",
		ArgsUsage: "--class A.png --class B.png ... -o LABELS.png MOSAIC",
		Description: "Learns a dictionary for each class, and gives each pixel the class that describes its\n" +
			"patch most briefly. Labels are 0, 1, ... in the order given, as a palette image.",
		Flags: slices.Concat(s.outputFlags("write the labels to `LABELS.png`"), []cli.Flag{
			class,
			iidFlag(&o.IID),
			switchFlag("plain", "use the paper's rule: fixed probabilities, and no pooling over a window", &o.Plain),
			pathFlag("truth", "print the error rate against the true `LABELS`", &truth),
		}, s.commonFlags()),
		Action: func(c *cli.Context) error {
			if s.output == "" || c.NArg() != 1 || len(classes) < 2 {
				return usagef("give one image and two or more of --class, and name the output with -o")
			}
			if len(classes) > segment.MaxClasses {
				return usagef("give at most %d of --class", segment.MaxClasses)
			}
			o.Pool, o.Progress = parallel.NewPool(s.options.Threads), s.steps(c.Args().First())
			return s.segment(c.Context, c.Args().First(), classes, truth, o)
		},
	}
}

type segmented struct {
	Output    string   `json:"output"`
	Atoms     []int    `json:"atoms"`
	ErrorRate *float64 `json:"error_rate,omitempty"`
}

func (s *session) segment(ctx context.Context, input string, classes []string, truth string, o segment.Options) error {
	pages := make([]source.Page, 1+len(classes))
	var err error
	for i, path := range append([]string{input}, classes...) {
		if pages[i], err = s.readPicture(ctx, path); err != nil {
			return err
		}
	}
	var trueLabels source.Page
	if truth != "" {
		if trueLabels, err = s.readPicture(ctx, truth); err != nil {
			return err
		}
		if got, want := trueLabels.Info, pages[0].Info; got.Width != want.Width || got.Height != want.Height {
			return fmt.Errorf("%s: is not the size of %s", displayName(truth), displayName(input))
		}
	}
	r := segmented{Output: s.output}
	text := fmt.Sprintf("%s: %d classes", s.output, len(classes))
	err = s.writePicture(func() (source.Page, error) {
		found, err := segment.Image(ctx, pages[0], pages[1:], o)
		if r.Atoms = found.Atoms; err != nil || truth == "" {
			return found.Labels, about(input, err)
		}
		rate, err := segment.ErrorRate(found.Labels, trueLabels)
		r.ErrorRate, text = &rate, fmt.Sprintf("%s, error rate %.2f%%", text, 100*rate)
		s.quiet = false // the figure was asked for
		return found.Labels, about(truth, err)
	})
	if err == nil {
		s.summary(r, text)
	}
	return err
}
