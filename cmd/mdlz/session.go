package main

import (
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/console"
	"github.com/mdlz/mdlz/internal/cli/outfile"
)

const maxThreads = 1024

// A session holds the flags that commands share.
type session struct {
	out     *console.Console
	options codec.Options

	quiet, json         bool
	fast, best, ultra   bool
	recursive           bool
	filesFrom           string
	output              string
	force, skipExisting bool
	dictionary          string

	// inputs are files besides a job's own that no output may replace.
	inputs []fs.FileInfo
}

func (s *session) commonFlags() []cli.Flag {
	return []cli.Flag{
		parsedFlag("threads", "use `N` cores (default: all)", &s.options.Threads, between(0, maxThreads)),
		s.quietFlag(),
		switchFlag("json", "print one line of JSON for each file", &s.json),
	}
}

func (s *session) quietFlag() cli.Flag {
	return switchFlag("quiet", "print no progress bar or summary", &s.quiet, "q")
}

func (s *session) outputFlags(usage string) []cli.Flag {
	return []cli.Flag{pathFlag("output", usage, &s.output, "o"), s.forceFlag()}
}

func (s *session) forceFlag() cli.Flag {
	return switchFlag("force", "replace an existing output", &s.force, "f")
}

func (s *session) batchOutputFlags() []cli.Flag {
	return append(s.outputFlags("write to `OUT`: a file, or for several inputs a folder that mirrors them"),
		switchFlag("skip-existing", "pass over a file whose output exists, to resume a batch", &s.skipExisting))
}

func (s *session) selectionFlags() []cli.Flag {
	return []cli.Flag{
		switchFlag("recursive", "take the files in folders, without following symbolic links", &s.recursive, "r"),
		pathFlag("files-from", "take the files named in `LIST`, one a line or ended by zero bytes", &s.filesFrom),
	}
}

func (s *session) effortFlags() []cli.Flag {
	return []cli.Flag{
		switchFlag("fast", "take less time, for a larger file", &s.fast),
		switchFlag("best", "take more time, for a smaller file", &s.best),
		switchFlag("ultra", "take far more time, in decoding too, for the smallest file", &s.ultra),
	}
}

// readerFlags are for the commands that read mdlz files.
func (s *session) readerFlags() []cli.Flag {
	dictionary := pathFlag("dict", "read files made with --external using the dictionary `DICT`", &s.dictionary)
	return slices.Concat([]cli.Flag{dictionary}, s.selectionFlags(), s.commonFlags(), s.limitFlags())
}

func (s *session) limitFlags() []cli.Flag {
	limit := func(name, what string, dst *int64, standard int64) cli.Flag {
		return parsedFlag(name, fmt.Sprintf("refuse more than `N` %s (default: %s)", what, formatSize(standard)), dst, parseSize)
	}
	limits, standard := &s.options.Limits, codec.DefaultLimits()
	return []cli.Flag{
		limit("max-dimension", "pixels of width or height", &limits.Dimension, standard.Dimension),
		limit("max-samples", "samples in a file", &limits.Samples, standard.Samples),
		limit("max-pages", "pages in a file", &limits.Pages, standard.Pages),
		limit("max-chunk-size", "bytes in a chunk", &limits.ChunkSize, standard.ChunkSize),
		limit("max-file-size", "bytes in an original", &limits.FileSize, standard.FileSize),
		limit("max-inflated", "inflated bytes beyond the samples", &limits.Inflated, standard.Inflated),
	}
}

// start applies the shared flags, before any command.
func (s *session) start(*cli.Context) error {
	switch {
	case s.fast && s.best, s.ultra && (s.fast || s.best):
		return usagef("choose one of --fast, --best and --ultra")
	case s.force && s.skipExisting:
		return usagef("choose one of --force and --skip-existing")
	case s.fast:
		s.options.Effort = codec.Fast
	case s.best:
		s.options.Effort = codec.Best
	case s.ultra:
		s.options.Effort = codec.Ultra
	}
	// This holds the garbage collector to the same cores as the work.
	if n := s.options.Threads; n > 0 && n < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(n)
	}
	s.yieldTo(s.output)
	if !s.quiet {
		s.out.ShowProgress()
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
