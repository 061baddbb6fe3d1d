package main

import (
	"io/fs"
	"os"
	"runtime"
	"slices"
	"sync"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/console"
	"github.com/mdlz/mdlz/internal/cli/outfile"
)

// A session holds the flags that commands share.
type session struct {
	out     *console.Console
	options codec.Options

	quiet, json         bool
	effort              effortChoice
	recursive           bool
	filesFrom           string
	output              string
	stdout              bool
	force, skipExisting bool
	remove, keep        bool
	dictionary          string

	// gzipStyle says that the command line named no command.
	gzipStyle, verbose bool
	catching           sync.Once
	// tally counts the files of each status.
	tally map[string]int
	// inputs are files besides a job's own that no output may replace.
	inputs []fs.FileInfo
}

// start applies the shared flags, before any command.
func (s *session) start(*cli.Context) (err error) {
	if s.options.Effort, err = s.effort.effort(); err != nil {
		return err
	}
	slowWork.Store(s.options.Effort >= codec.Best)
	if s.stdout && s.output != "" && s.output != outfile.Stdout {
		return usagef("choose one of -c and -o")
	} else if s.stdout {
		s.output = outfile.Stdout
	}
	s.remove = s.remove && !s.keep
	// This holds the garbage collector to the same cores as the work.
	if n := s.options.Threads; n > 0 && n < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(n)
	}
	s.yieldTo(s.output)
	if !s.quiet && s.out.ShowProgress() {
		s.catchInterrupts()
	}
	if s.dictionary == "" {
		return nil
	}
	return s.read(s.dictionary, func(f *os.File) (err error) {
		s.options.Dictionary, err = codec.ReadDictionary(f)
		return err
	})
}

// yieldTo keeps results out of an output that goes to standard output.
func (s *session) yieldTo(output string) {
	if outfile.IsStdout(output) {
		s.out.YieldResults()
	}
}

// open lends use an input that is no task, and protects it from being replaced.
func (s *session) open(path string, use func(*os.File) error) error {
	f, info, err := openInput(path)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	s.inputs = append(s.inputs, info)
	return use(f)
}

// read is like open, and names the input in any error.
func (s *session) read(path string, use func(*os.File) error) error {
	return about(path, s.open(path, use))
}

// namedOutput returns the options for an output that the user named.
func (s *session) namedOutput(inputs ...fs.FileInfo) outfile.Options {
	return outfile.Options{Force: s.force, Named: true, Inputs: slices.Concat(s.inputs, inputs)}
}

// summary prints what a command made, as JSON or, unless quiet, as a line of text.
func (s *session) summary(fields any, text string) {
	if s.json {
		s.out.JSON(fields)
	} else if !s.quiet {
		s.out.Printf("%s", text)
	}
}
