package main

import (
	"errors"
	"image/png"
	"io"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/console"
	"github.com/mdlz/mdlz/internal/cli/outfile"
	"github.com/mdlz/mdlz/internal/cli/report"
)

// dictionaryFile is what info says of a file from mdlz learn.
type dictionaryFile struct {
	status
	Model  codec.Model `json:"model"`
	Atoms  int         `json:"atoms"`
	SHA256 string      `json:"sha256"`
}

func (s *session) describeDictionary(t *task, picture string) (result, error) {
	dictionary, err := codec.ReadDictionary(t.input)
	if err == nil && picture != "" {
		err = s.drawAtoms(t, picture, dictionary.Atoms())
	}
	if err != nil {
		return nil, err
	}
	return &dictionaryFile{status{Output: picture}, dictionary.Model(), len(dictionary.Atoms()), dictionary.Hash().String()}, nil
}

func (d *dictionaryFile) print(out *console.Console) {
	out.Printf("%s: mdlz dictionary for the %s model, %s, SHA-256 %s", d.File, d.Model, plural(d.Atoms, "atom"), d.SHA256)
}

func (s *session) drawAtoms(t *task, path string, atoms []codec.Atom) error {
	if len(atoms) == 0 {
		return errors.New("has no atoms to draw")
	}
	_, err := outfile.Write(path, s.namedOutput(t.info), func(w io.Writer) error {
		return png.Encode(w, report.AtomsPicture(atoms))
	})
	return err
}
