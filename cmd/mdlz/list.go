package main

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/internal/cli/batch"
	"github.com/mdlz/mdlz/internal/cli/target"
)

// list finds the files that the command line names. In folders it takes only
// the wanted ones, and stays out of the folder to avoid.
func (s *session) list(c *cli.Context, wanted func(string) bool, avoid string) (*batch.Plan, error) {
	selection := batch.Selection{Paths: c.Args().Slice(), Recursive: s.recursive, Wanted: wanted, Avoid: avoid}
	switch {
	case s.filesFrom == "" && c.NArg() == 0:
		return nil, usagef("no input given; name a file, or - for standard input")
	case s.filesFrom == "":
		return batch.List(selection), nil
	case s.filesFrom == batch.Stdin && slices.Contains(selection.Paths, batch.Stdin):
		return nil, usagef("standard input cannot be both the list and a file")
	}
	err := s.read(s.filesFrom, func(f *os.File) error {
		list, err := io.ReadAll(f)
		if err == nil {
			selection.Listed, err = batch.ParseList(list)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return batch.List(selection), nil
}

// A lister is list for one kind of input.
type lister func(c *cli.Context, avoid string) (*batch.Plan, error)

func (s *session) listArchives(c *cli.Context, avoid string) (*batch.Plan, error) {
	plan, err := s.list(c, isArchive, avoid)
	if err == nil && s.many(c) {
		for i, job := range plan.Jobs {
			if isSidecar(job.Input) {
				plan.Jobs[i].Skip = "a macOS sidecar"
			}
		}
	}
	return plan, err
}

// listOriginals passes over the mdlz files of the tree that it writes to, and
// like gzip over those that "mdlz *" names.
func (s *session) listOriginals(c *cli.Context, avoid string) (*batch.Plan, error) {
	plan, err := s.list(c, func(path string) bool { return !target.IsPacked(path) || !s.inPlace(path) }, avoid)
	if err == nil && s.gzipStyle && s.output == "" && !s.force {
		for i, job := range plan.Jobs {
			if job.Err == nil && target.IsPacked(job.Input) {
				plan.Jobs[i].Skip = "it is named like an mdlz file; -d decompresses it"
			}
		}
	}
	return plan, err
}

// many reports whether the command line may stand for several files. It does
// not count them, so that a list of one behaves like a list of two.
func (s *session) many(c *cli.Context) bool {
	return s.recursive || s.filesFrom != "" || c.NArg() > 1
}

var errNoImage = errors.New("found no image")

// useImage calls use for a job that should be an image. Folders and lists hold
// other files too, so a failure is an error only if the user typed the name.
func (s *session) useImage(c *cli.Context, job batch.Job, use func() error) (ok bool, err error) {
	switch {
	case job.Err != nil:
		err = job.Err
	case job.Skip != "":
		err = errors.New(job.Skip)
	default:
		err = use()
	}
	if err != nil && !slices.Contains(c.Args().Slice(), job.Input) {
		s.out.Warnf("%s: skipped: %s", job.Input, explain(job.Input, err))
		return false, nil
	}
	return err == nil, about(job.Input, err)
}

// inPlace reports whether outputs go beside the inputs found at path.
func (s *session) inPlace(path string) bool {
	if s.output == "" {
		return true
	}
	folder, err := filepath.Abs(s.output)
	file, fileErr := filepath.Abs(path)
	return err == nil && fileErr == nil && strings.HasPrefix(file, folder+string(filepath.Separator))
}
