package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"golang.org/x/term"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/batch"
	"github.com/mdlz/mdlz/internal/cli/console"
	"github.com/mdlz/mdlz/internal/cli/outfile"
)

// A task is one file of a batch, open and under way.
type task struct {
	batch.Job
	ctx     context.Context
	file    *os.File
	input   io.Reader // the file, or a buffer in front of it
	info    fs.FileInfo
	options codec.Options
	notices []string
}

// A work function does a task. It may return a result along with an error.
type work func(*task) (result, error)

// A result is a file's line of JSON, and can print itself as text.
type result interface {
	head() *status
	print(*console.Console)
}

// status begins every line of JSON.
type status struct {
	File    string   `json:"file"`
	Status  string   `json:"status"`
	Output  string   `json:"output,omitempty"`
	Error   string   `json:"error,omitempty"`
	Notices []string `json:"notices,omitempty"`
}

func (s *status) head() *status          { return s }
func (s *status) print(*console.Console) {}

// each does the jobs of a plan, carrying on past any that fail.
func (s *session) each(ctx context.Context, plan *batch.Plan, do work) error {
	failed := false
	err := plan.Run(ctx, s.options.Threads, s.out.Progress, func(ctx context.Context, job batch.Job, progress func(float64)) func() {
		t := &task{Job: job, ctx: ctx, options: s.options}
		t.options.Progress = progress
		r, err := t.run(do)
		return func() {
			failed = failed || err != nil
			s.report(t, r, err)
		}
	})
	if err == nil && failed {
		return errReported
	}
	return err
}

func (t *task) run(do work) (r result, err error) {
	if t.Err != nil || t.Skip != "" {
		return nil, t.Err
	}
	if t.file, t.info, err = openInput(t.Input); err != nil {
		return nil, err
	}
	defer func() { _ = t.file.Close() }()
	t.input = t.file
	return do(t)
}

func (s *session) report(t *task, r result, err error) {
	if r == nil {
		r = &status{}
	}
	head := r.head()
	head.File, head.Status, head.Notices = t.Input, "ok", t.notices
	if err != nil {
		head.Status, head.Error = "error", explain(t.Input, err)
		s.out.Warnf("%s: %s", displayName(t.Input), head.Error)
	}
	if t.Skip != "" {
		head.Status, head.Output, head.Notices = "skipped", t.Output, []string{"skipped: " + t.Skip}
	}
	if t.Skip != batch.SkipExists || !s.quiet && !s.json {
		for _, notice := range head.Notices {
			s.out.Warnf("%s: %s", displayName(t.Input), notice)
		}
	}
	if s.json {
		s.out.JSON(r)
	} else {
		r.print(s.out)
	}
}

// peek returns the input's first n bytes, and leaves them to be read.
func (t *task) peek(n int) string {
	if t.info.Mode().IsRegular() {
		head, _ := io.ReadAll(io.NewSectionReader(t.file, 0, int64(n)))
		return string(head)
	}
	buffered := bufio.NewReader(t.input)
	t.input = buffered
	head, _ := buffered.Peek(n)
	return string(head)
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
	o.Named = t.Output == s.output
	if t.Input != batch.Stdin {
		o.Like = t.info
	}
	return o
}

func openInput(path string) (*os.File, fs.FileInfo, error) {
	f := os.Stdin
	if path != batch.Stdin {
		var err error
		if f, err = os.Open(path); err != nil {
			return nil, nil, err
		}
	}
	info, err := f.Stat()
	switch {
	case err != nil:
	case info.IsDir():
		err = errors.New("is a folder")
	case term.IsTerminal(int(f.Fd())):
		err = errors.New("is a terminal")
	default:
		return f, info, nil
	}
	_ = f.Close()
	return nil, nil, err
}

func displayName(path string) string {
	if path == batch.Stdin {
		return "standard input"
	}
	return path
}

// about names the file at path in an error, if there is one.
func about(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %s", displayName(path), explain(path, err))
}

// explain words an error about the file at path, with the way out if there is one.
func explain(path string, err error) string {
	if e, ok := errors.AsType[*fs.PathError](err); ok && e.Path == path {
		return e.Err.Error()
	}
	if _, ok := errors.AsType[codec.LimitError](err); ok {
		return err.Error() + " (the --max options raise the limits)"
	}
	if _, ok := errors.AsType[*codec.MissingDictionaryError](err); ok {
		return err.Error() + "; give it with --dict"
	}
	return err.Error()
}

func bitsPerPixel(bytes, pixels int64) float64 {
	if pixels == 0 {
		return 0
	}
	return 8 * float64(bytes) / float64(pixels)
}

// plural counts things whose plural ends in s.
func plural[N int | int64](n N, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}
