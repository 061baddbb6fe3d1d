// Package decode decodes mdlz files: the original, pixels, costs and what can
// be saved from damage.
package decode

import (
	"context"
	"fmt"
	"io"
	"sync"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline"
	"github.com/mdlz/mdlz/internal/source"
)

// An Archive is an mdlz file whose structure has been read.
type Archive struct {
	*container.Index
	pipeline.Resources
	// Coders may be shared with another Archive of the same Index.
	Coders *Coders
	file   *io.SectionReader
	// forgiving makes tiles that cannot be decoded read as zeros.
	forgiving bool

	mu     sync.Mutex
	failed map[tileKey]error

	lastSource cachedSource
}

type tileKey struct{ page, index int }

// A MissingDictionaryError names an external dictionary that was not given.
type MissingDictionaryError struct{ Hash container.Hash }

func (e *MissingDictionaryError) Error() string {
	return fmt.Sprintf("needs the external dictionary with SHA-256 %x", e.Hash)
}

// Open reads the structure of a file.
func Open(ctx context.Context, file *io.SectionReader, mode container.Mode, r pipeline.Resources) (*Archive, error) {
	index, err := container.Scan(ctx, file, mode, r.Limits)
	if err != nil {
		return nil, err
	}
	return New(file, index, mode, r), nil
}

// New is Open for a file that has been scanned already.
func New(file *io.SectionReader, index *container.Index, mode container.Mode, r pipeline.Resources) *Archive {
	return &Archive{Index: index, Resources: r, Coders: new(Coders), file: file, forgiving: mode == container.Forgive, failed: map[tileKey]error{}}
}

// Stored reports whether the file holds its original whole, and no pages.
func (a *Archive) Stored() bool { return a.Header.Source == source.Stored }

// Forgiving reports whether tiles that cannot be decoded read as zeros.
func (a *Archive) Forgiving() bool { return a.forgiving }

// checkDictionaries finds a missing dictionary before any output is written.
func (a *Archive) checkDictionaries() error {
	for _, d := range a.Dictionaries {
		if d.External && !a.HasExternal(d) {
			return &MissingDictionaryError{container.Hash(d.Body)}
		}
	}
	return nil
}

// HasExternal reports whether an external dictionary is the one that was given.
func (a *Archive) HasExternal(d container.DictionaryEntry) bool {
	return a.Dictionary != nil && a.Dictionary.Hash == container.Hash(d.Body) && a.Dictionary.Model == d.Model
}
