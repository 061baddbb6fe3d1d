// Package dictionary holds shared dictionaries: their file format, and the
// sampling of a collection to learn one from.
package dictionary

import (
	"bytes"
	"crypto/sha256"
	"io"

	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/tile"
)

// maxFileSize is far above what any model's dictionary needs.
const maxFileSize = 16 << 20

// A Shared is a dictionary that lives in a file of its own.
type Shared struct {
	Model tile.ID
	Body  []byte
	Coder tile.Coder
	File  []byte
	Hash  container.Hash
}

// New wraps what a model learned.
func New(model tile.ID, body []byte) (*Shared, error) {
	coder, err := registry.Open(model, body)
	if err != nil {
		return nil, err
	}
	file := container.Header{}.Append([]byte(format.DictionarySignature))
	file = container.Dictionary{Number: 1, Model: model, Body: body}.Append(file)
	return &Shared{model, body, coder, file, sha256.Sum256(file)}, nil
}

// Read reads a dictionary file (spec/dictionary-file.md).
func Read(r io.Reader) (*Shared, error) {
	file, err := io.ReadAll(io.LimitReader(r, maxFileSize))
	if err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(file, []byte(format.DictionarySignature)) {
		return nil, fault.Invalid("not an mdlz dictionary")
	}
	errDamaged := fault.Invalid("the dictionary file is damaged")
	chunks := format.NewScanner(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))))
	c, payload, _ := chunks.Next()
	if c.Kind != format.Header {
		return nil, errDamaged
	}
	if _, err := container.ParseHeader(payload); err != nil {
		return nil, err
	}
	if c, payload, _ = chunks.Next(); c.Kind != format.Dictionary {
		return nil, errDamaged
	}
	d, err := container.ParseDictionary(payload)
	if err != nil {
		return nil, err
	}
	shared, err := New(d.Model, d.Body)
	if err == nil && !bytes.Equal(shared.File, file) {
		return nil, errDamaged
	}
	return shared, err
}
