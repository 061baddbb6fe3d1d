package main

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/batch"
	"github.com/mdlz/mdlz/internal/parallel"
)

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
	if e, ok := errors.AsType[*parallel.PanicError](err); ok {
		return e.Error() + " (a fault in mdlz; please report it)"
	}
	if _, ok := errors.AsType[*codec.MissingDictionaryError](err); ok {
		return err.Error() + "; give it with --dict"
	}
	return err.Error()
}

// adviseOnLimit names the option that would let a file through. It is for the
// commands that take the --max options.
func adviseOnLimit(err error) error {
	if limit, ok := errors.AsType[codec.LimitError](err); ok {
		if option := limitOption(limit.Error()); option != "" {
			return fmt.Errorf("%w; raise it with %s", err, option)
		}
	}
	return err
}

// limitOption returns the option that raises the limit in a message, if one does.
func limitOption(message string) string {
	has := func(words string) bool { return strings.Contains(message, words) }
	switch {
	case has("dimension limit"):
		return "--max-dimension"
	case has("size limit"):
		return "--max-file-size"
	case has("a chunk of"):
		return "--max-chunk-size"
	case has("exceeds the limit of") && strings.HasSuffix(message, " pages"):
		return "--max-pages"
	case has("exceeds the limit of") && strings.HasSuffix(message, " samples"):
		return "--max-samples"
	case has("inflates to over"), has("bytes after the last row"), has("inflation limit"):
		return "--max-inflated"
	}
	return ""
}
