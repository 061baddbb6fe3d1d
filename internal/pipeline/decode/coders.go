package decode

import (
	"slices"
	"sync"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// Coders keeps the dictionaries of one file that were used last, parsed.
type Coders struct {
	mu     sync.Mutex
	recent []*cachedCoder // oldest first
}

type cachedCoder struct {
	model      tile.ID
	dictionary int
	open       func() (tile.Coder, error)
}

// Coder returns a model with the dictionary of that number, or with none for zero.
func (a *Archive) Coder(model tile.ID, dictionary int) (tile.Coder, error) {
	fresh := &cachedCoder{model, dictionary, sync.OnceValues(func() (tile.Coder, error) { return a.openCoder(model, dictionary) })}
	entry := a.Coders.findOrAdd(fresh, 2*raster.MaxChannels+a.Pool.Threads())
	coder, err := entry.open()
	if err != nil && !fault.IsInvalid(err) {
		a.Coders.forget(entry) // a read that failed may work next time
	}
	return coder, err
}

func (c *Coders) findOrAdd(entry *cachedCoder, most int) *cachedCoder {
	c.mu.Lock()
	defer c.mu.Unlock()
	if i := slices.IndexFunc(c.recent, func(e *cachedCoder) bool { return e.model == entry.model && e.dictionary == entry.dictionary }); i >= 0 {
		entry = c.recent[i]
		c.recent = slices.Delete(c.recent, i, i+1)
	} else if len(c.recent) >= most {
		c.recent = slices.Delete(c.recent, 0, 1)
	}
	c.recent = append(c.recent, entry)
	return entry
}

func (c *Coders) forget(entry *cachedCoder) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.recent = slices.DeleteFunc(c.recent, func(e *cachedCoder) bool { return e == entry })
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
