package craft

import (
	"bytes"
	"crypto/sha256"
	"slices"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/reference"
)

// A smallFile stops a recipe that asks for a huge original.
type smallFile []byte

func (f *smallFile) Write(b []byte) (int, error) {
	if len(*f)+len(b) > 1<<22 {
		return 0, reference.ErrLimit
	}
	*f = append(*f, b...)
	return len(b), nil
}

// Rebuild returns what the production decoder makes of a recipe and pages.
func Rebuild(id source.ID, recipe []byte, pages []source.Page) ([]byte, error) {
	var original smallFile
	m := &source.Memory{Pages: pages}
	d, err := registry.Source(id)
	if err == nil {
		err = d.CheckKinds(m)
	}
	if err == nil {
		err = d.Format.Join(&original, bytes.NewReader(recipe), m)
	}
	return original, err
}

// AddPages adds pages of one tile and one layer each.
func (f *File) AddPages(model tile.ID, effort tile.Effort, pages []source.Page) error {
	for _, p := range pages {
		layer, err := Learn(model, p.Samples, effort)
		if err != nil {
			return err
		}
		f.Page(p.Info, p.Info.Width, p.Info.Height)
		f.Tile(container.HashSamples(p.Samples), layer)
	}
	return nil
}

// FinishInexact returns all the chunks, with a recipe. The file is not exact, so
// its hash holds whatever the recipe rebuilds.
func (f *File) FinishInexact(id source.ID, recipe []byte) []Chunk {
	chunks := slices.Concat([]Chunk{{'H', 1, byte(id), 0, 0}}, f.chunks)
	for piece := range slices.Chunk(recipe, 1<<22) {
		chunks = append(chunks, NewChunk('S', piece, len(piece)))
	}
	hash := sha256.Sum256(slices.Concat(f.hashed, recipe))
	return append(chunks, NewChunk('E', hash[:], f.pages, 0))
}
