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
	"github.com/mdlz/mdlz/internal/cli/outfile"
	"github.com/mdlz/mdlz/internal/cli/target"
)

// list finds the files that the command line names. In folders it takes only
// the wanted ones, and stays out of the folder to avoid.
func (s *session) list(c *cli.Context, wanted func(string) bool, avoid string) (*batch.Plan, error) {
	selection := batch.Selection{Paths: c.Args().Slice(), Recursive: s.recursive, Wanted: wanted, Avoid: avoid}
	switch {
	case s.filesFrom == "" && c.NArg() == 0:
		return nil, usagef("no input given")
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

// many reports whether the command line may stand for several files. It does
// not count them, so that a list of one behaves like a list of two.
func (s *session) many(c *cli.Context) bool {
	return s.recursive || s.filesFrom != "" || c.NArg() > 1
}

// target reads -o, which names either one file or a folder.
func (s *session) target(c *cli.Context) (batch.Target, error) {
	t := batch.Target{SkipExisting: s.skipExisting}
	info, err := os.Stat(s.output)
	exists := err == nil
	switch {
	case s.output == "":
	case s.output == os.DevNull:
		t.File = s.output
	case s.output != outfile.Stdout && (exists && info.IsDir() || os.IsPathSeparator(s.output[len(s.output)-1])):
		t.Folder = s.output
	case !s.many(c):
		t.File = s.output
	case exists || s.output == outfile.Stdout || target.IsPacked(s.output) || target.FormatOf(s.output) != "":
		return t, usagef("with several inputs, -o must name a folder")
	default:
		t.Folder = s.output
	}
	if t.Folder != "" && slices.Contains(c.Args().Slice(), batch.Stdin) {
		return t, usagef("standard input has no name to give a file in %s", t.Folder)
	}
	return t, nil
}

// transform runs a command that writes one output for each input.
func (s *session) transform(c *cli.Context, wanted func(string) bool, rename func(string) (string, error), do work) error {
	t, err := s.target(c)
	if err != nil {
		return err
	}
	plan, err := s.list(c, wanted, t.Folder)
	if err != nil {
		return err
	}
	t.Rename = rename
	plan.Route(t)
	if slices.ContainsFunc(plan.Jobs, func(job batch.Job) bool { return job.Output == outfile.Stdout }) {
		s.out.YieldResults()
	}
	if t.Folder != "" {
		finish, err := plan.Mirror(t.Folder)
		if err != nil {
			return err
		}
		defer finish()
	}
	return s.each(c.Context, plan, do)
}

// examine runs a command that reads mdlz files. If it also writes a picture or
// a page, under the named flag, it takes just one.
func (s *session) examine(c *cli.Context, outputFlag string, do work) error {
	if output := c.String(outputFlag); output != "" {
		if s.many(c) {
			return usagef("--%s takes one input", outputFlag)
		}
		s.yieldTo(output)
	}
	plan, err := s.list(c, target.IsPacked, "")
	if err != nil {
		return err
	}
	return s.each(c.Context, plan, do)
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
