package main

import (
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/codec"
)

const maxThreads = 1024

func (s *session) commonFlags() []cli.Flag {
	return []cli.Flag{
		threadsFlag("use `N` cores (default: all)", &s.options.Threads),
		s.quietFlag(),
		switchFlag("json", "print one line of JSON for each file", &s.json),
	}
}

func threadsFlag(usage string, dst *int) cli.Flag {
	flag := parsedFlag("threads", usage, dst, between(0, maxThreads))
	flag.Aliases = []string{"T"}
	return flag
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
		switchFlag("skip-existing", "pass over a file whose output is whole and up to date, to resume a batch", &s.skipExisting))
}

// gzipFlags are those of gzip and zstd that compress and decompress share.
func (s *session) gzipFlags() []cli.Flag {
	return []cli.Flag{
		switchFlag("stdout", "write to standard output", &s.stdout, "c"),
		switchFlag("rm", "remove each input, once its output is verified and on disk", &s.remove),
		switchFlag("keep", "keep each input, which is the default; overrides --rm", &s.keep, "k"),
	}
}

func (s *session) selectionFlags() []cli.Flag {
	return []cli.Flag{
		switchFlag("recursive", "take the files in folders, without following symbolic links", &s.recursive, "r"),
		pathFlag("files-from", "take the files named in `LIST`, one a line or ended by zero bytes", &s.filesFrom),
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
