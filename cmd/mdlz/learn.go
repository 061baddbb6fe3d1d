package main

import (
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/batch"
	"github.com/mdlz/mdlz/internal/cli/outfile"
	"github.com/mdlz/mdlz/internal/tile"
)

func learnCommand(s *session) *cli.Command {
	var o codec.LearnOptions
	var loss string
	models := modelNames(func(d tile.Descriptor) bool { return d.Shares })
	return &cli.Command{
		Name:      "learn",
		Usage:     "learn one dictionary from many images",
		ArgsUsage: "-o DICT IMAGE...",
		Description: "Learns a dictionary for compress --dict from a sample of the images, in bounded\n" +
			"memory, and keeps only the atoms that pay for themselves.",
		Flags: slices.Concat(s.outputFlags("write the dictionary to `DICT`"), []cli.Flag{
			choiceFlag("model", "learn for the model `M`: "+prose(models, "or")+" (default: filter)", &o.Model, models...),
			parsedFlag("max-atoms", "start from at most `N` atoms (default: 512 pixel atoms, or the filter model's own)", &o.MaxAtoms, between(1, 1<<16)),
			choiceFlag("loss", "update atoms by `LOSS`: huber (the default) or l2", &loss, "huber", "l2"),
		}, s.effort.flags(), s.selectionFlags(), s.commonFlags(), s.limitFlags()),
		Action: func(c *cli.Context) error {
			if s.output == "" {
				return usagef("name the dictionary with -o")
			}
			if loss == "l2" {
				o.Loss = codec.L2
			}
			o.Effort, o.Threads, o.Limits = s.options.Effort, s.options.Threads, s.options.Limits
			learner, err := codec.NewLearner(&o)
			if err != nil {
				return usageError(err.Error())
			}
			return s.learn(c, learner)
		},
	}
}

type learned struct {
	Output string      `json:"output"`
	Model  codec.Model `json:"model"`
	Images int         `json:"images"`
	Atoms  int         `json:"atoms"`
	Size   int64       `json:"size"`
	SHA256 string      `json:"sha256"`
}

func (s *session) learn(c *cli.Context, learner *codec.Learner) error {
	plan, err := s.list(c, nil, "")
	if err != nil {
		return err
	}
	if err := outfile.Check(s.output, s.namedOutput()); err != nil {
		return err
	}
	images, err := s.sample(c, plan, learner)
	if err != nil {
		return err
	}
	r := learned{Output: s.output, Images: images}
	output := s.namedOutput()
	output.Durable = true
	r.Size, err = outfile.Write(s.output, output, func(w io.Writer) error {
		s.out.Progress(samplingShare, "learning")
		dictionary, err := learner.Learn(c.Context)
		if err != nil {
			return err
		}
		r.Model, r.Atoms, r.SHA256 = dictionary.Model(), len(dictionary.Atoms()), dictionary.Hash().String()
		_, err = dictionary.WriteTo(w)
		return err
	})
	if err == nil && outfile.IsFile(s.output) {
		err = outfile.SyncFolder(outfile.FolderOf(s.output))
	}
	if err == nil {
		s.summary(r, fmt.Sprintf("%s: %s for the %s model from %s, %d bytes",
			r.Output, plural(r.Atoms, "atom"), r.Model, plural(r.Images, "image"), r.Size))
	}
	return err
}

// samplingShare is the part of the progress bar given to reading the images.
const samplingShare = 0.5

func (s *session) sample(c *cli.Context, plan *batch.Plan, learner *codec.Learner) (images int, err error) {
	for i, job := range plan.Jobs {
		s.out.Progress(samplingShare*float64(i)/float64(len(plan.Jobs)), job.Input)
		ok, err := s.useImage(c, job, func() error {
			return s.open(job.Input, func(f *os.File) error { return adviseOnLimit(learner.Add(c.Context, f)) })
		})
		if err != nil {
			return 0, err
		}
		if ok {
			images++
		}
	}
	if images == 0 {
		return 0, errNoImage
	}
	return images, nil
}
