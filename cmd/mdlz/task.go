package main

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/batch"
	"github.com/mdlz/mdlz/internal/cli/outfile"
	"github.com/mdlz/mdlz/internal/parallel"
)

// A task is one file of a batch, open and under way.
type task struct {
	batch.Job
	ctx     context.Context
	file    *os.File
	input   io.Reader // the file, or a buffer in front of it
	info    fs.FileInfo
	options codec.Options
	// replace allows the output to be replaced, even without -f.
	replace bool

	result  result
	err     error
	notices []string
	// durable says that the output's data is on disk, and its folder is to be synced.
	durable bool
	// spent says that the output is verified and holds all of the input.
	spent, removed bool
}

// A work function does a task. It may return a result along with an error.
type work func(*task) (result, error)

// each does the jobs of a plan, carrying on past any that fail.
func (s *session) each(ctx context.Context, plan *batch.Plan, do work) error {
	s.tally = map[string]int{}
	runner := batch.Runner[*task]{Threads: s.options.Threads, Progress: s.out.Progress}
	runner.Work = func(ctx context.Context, job batch.Job, progress func(float64)) *task {
		t := &task{Job: job, ctx: ctx, options: s.options}
		t.options.Progress = progress
		t.err = parallel.Safely(func() error { return t.run(do) })
		return t
	}
	runner.Report = func(tasks []*task) {
		s.commit(tasks)
		for _, t := range tasks {
			s.report(t)
		}
	}
	if err := runner.Run(ctx, plan); err != nil || s.tally["error"] == 0 {
		return err
	}
	return errReported
}

func (t *task) run(do work) (err error) {
	if t.Err != nil || t.Skip != "" {
		return t.Err
	}
	if t.file, t.info, err = openInput(t.Input); err != nil {
		return err
	}
	defer func() { _ = t.file.Close() }()
	t.input = t.file
	t.result, err = do(t)
	return err
}

func (t *task) noticef(format string, args ...any) {
	t.notices = append(t.notices, fmt.Sprintf(format, args...))
}

// withFile adapts work on an mdlz file.
func withFile(do func(*task, *codec.File) (result, error)) work {
	return func(t *task) (result, error) {
		file, err := codec.Open(t.ctx, t.input, &t.options)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		return do(t, file)
	}
}

// outputOf returns the options for a task's output, which takes after its input.
func (s *session) outputOf(t *task) outfile.Options {
	o := s.namedOutput(t.info)
	o.Named, o.Force = t.Output == s.output, s.force || t.replace
	if t.Input != batch.Stdin {
		o.Like = t.info
	}
	return o
}

// write makes the task's output.
func (t *task) write(o outfile.Options, fill func(io.Writer) error) (size int64, err error) {
	size, err = outfile.Write(t.Output, o, fill)
	t.durable = err == nil && o.Durable && outfile.IsFile(t.Output)
	return size, err
}
