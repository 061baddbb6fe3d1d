// Package decode decodes mdlz files: the original, pixels, costs and what can
// be saved from damage.
package decode

import (
	"context"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/tile"
)

// An Archive is an mdlz file whose structure has been read.
type Archive struct {
	*container.Index
	pipeline.Resources
	file *io.SectionReader
	// forgiving makes tiles that cannot be decoded read as zeros.
	forgiving bool

	mu     sync.Mutex
	coders []cachedCoder // oldest first
	failed map[tileKey]error

	lastSource cachedSource
}

type tileKey struct{ page, index int }

type cachedCoder struct {
	model      tile.ID
	dictionary int
	open       func() (tile.Coder, error)
}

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
	return &Archive{Index: index, Resources: r, file: file, forgiving: mode == container.Forgive, failed: map[tileKey]error{}}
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

// Coder returns a model with the dictionary of that number, or with none for zero.
func (a *Archive) Coder(model tile.ID, dictionary int) (tile.Coder, error) {
	a.mu.Lock()
	i := slices.IndexFunc(a.coders, func(c cachedCoder) bool { return c.model == model && c.dictionary == dictionary })
	entry := cachedCoder{model, dictionary, sync.OnceValues(func() (tile.Coder, error) { return a.openCoder(model, dictionary) })}
	if i >= 0 {
		entry = a.coders[i]
	} else if len(a.coders) >= 2*raster.MaxChannels+a.Pool.Threads() {
		i = 0
	}
	if i >= 0 {
		a.coders = slices.Delete(a.coders, i, i+1)
	}
	a.coders = append(a.coders, entry)
	a.mu.Unlock()
	return entry.open()
}

func (a *Archive) openCoder(model tile.ID, dictionary int) (tile.Coder, error) {
	entry := a.FindDictionary(dictionary)
	switch {
	case entry == nil:
		return registry.Open(model, nil)
	case entry.External && a.HasExternal(*entry):
		return a.Dictionary.Coder, nil
	case entry.External:
		return nil, &MissingDictionaryError{container.Hash(entry.Body)}
	}
	payload, err := entry.Chunk.Read(a.file)
	if err != nil {
		return nil, err
	}
	d, err := container.ParseDictionary(payload)
	if err != nil {
		return nil, err
	}
	return registry.Open(model, d.Body)
}
