//go:build !linux

package outfile

import (
	"errors"
	"io/fs"
	"os"
)

func createUnnamed(string, fs.FileMode) (*os.File, string) { return nil, "" }

func linkUnnamed(string, string) error { return errors.ErrUnsupported }

func renameWithoutLinks(from, to string) error { return renameIfAbsent(from, to) }
