package main

import (
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/internal/cli/batch"
	"github.com/mdlz/mdlz/internal/cli/outfile"
	"github.com/mdlz/mdlz/internal/cli/target"
)

// target reads -o, which names either one file or a folder.
func (s *session) target(c *cli.Context) (batch.Target, error) {
	t := batch.Target{SkipExisting: s.skipExisting}
	info, err := os.Stat(s.output)
	exists := err == nil
	switch {
	case s.output == "":
	case s.output == os.DevNull, s.stdout:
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
func (s *session) transform(c *cli.Context, list lister, rename func(string) (string, error), do work) error {
	t, err := s.target(c)
	if err != nil {
		return err
	}
	plan, err := list(c, t.Folder)
	if err != nil {
		return err
	}
	if len(plan.Jobs) == 0 && !s.quiet {
		s.out.Warnf("found no file to %s", c.Command.Name)
	}
	t.Rename = rename
	plan.Route(t)
	if slices.ContainsFunc(plan.Jobs, func(job batch.Job) bool { return job.Output == outfile.Stdout }) {
		s.out.YieldResults()
		plan.Serial = s.stdout
		// A filter has nothing to say when all goes well.
		if s.gzipStyle && !s.verbose {
			s.quiet = true
			s.out.HideProgress()
		}
	}
	if t.Folder != "" {
		parents, finish, err := plan.Mirror(t.Folder)
		if err != nil {
			return err
		}
		defer finish()
		for _, folder := range parents {
			if err := outfile.SyncFolder(folder); err != nil {
				return err
			}
		}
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
	plan, err := s.listArchives(c, "")
	if err != nil {
		return err
	}
	return s.each(c.Context, plan, do)
}
