package codec_test

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"image"
	"io"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/format"
)

func learn(t *testing.T, model codec.Model, threads int) *codec.Dictionary {
	l := sure(codec.NewLearner(&codec.LearnOptions{Model: model, Effort: codec.Fast, MaxAtoms: 8, Threads: threads}))
	for _, file := range [][]byte{pgm(photo(200, 130)), encode(photo(60, 60), fast), pngFile(randomImages(image.Rect(0, 0, 9, 9))[0])} {
		if err := l.Add(t.Context(), pipe(file)); err != nil {
			t.Fatal(err)
		}
	}
	if err := l.Add(t.Context(), pipe(pngFile(photo(300, 300))[:20000])); !isRefusal(err) {
		t.Errorf("a cut file: %v", err)
	}
	return sure(l.Learn(t.Context()))
}

func TestSharedDictionaries(t *testing.T) {
	original := pngFile(randomImages(image.Rect(0, 0, 20, 20))[0])
	for _, model := range []codec.Model{codec.Paper, codec.Patch, codec.Filter} {
		var stored bytes.Buffer
		sure(learn(t, model, 1).WriteTo(&stored))
		d := sure(codec.ReadDictionary(pipe(stored.Bytes())))
		if d.Hash() != sha256.Sum256(stored.Bytes()) || d.Hash() != learn(t, model, 3).Hash() || d.Model() != model {
			t.Errorf("%s: the dictionary is not reproducible", model)
		}

		embedded, _ := compress(t, original, &codec.Options{Dictionary: d})
		if got, err := decompress(t, embedded, nil); !bytes.Equal(got, original) {
			t.Errorf("%s, embedded: %v", model, err)
		}
		if atoms := sure(open(t, embedded, nil).Atoms(t.Context(), 0)); len(atoms) != len(d.Atoms()) {
			t.Errorf("%s: %d atoms embedded, of %d", model, len(atoms), len(d.Atoms()))
		}

		external, _ := roundTrip(t, original, &codec.Options{Dictionary: d, External: true})
		out, err := decompress(t, external, nil)
		if missing, ok := errors.AsType[*codec.MissingDictionaryError](err); !ok || len(out) > 0 || missing.Hash != d.Hash() ||
			!strings.Contains(err.Error(), d.Hash().String()) {
			t.Errorf("%s, external: %v", model, err)
		}
		if info := sure(open(t, external, nil).Info(t.Context())); info.Dictionaries[0].Hash != d.Hash() {
			t.Errorf("%s: %+v", model, info)
		}
	}
}

func TestSharedDictionarySurvivesDamage(t *testing.T) {
	m := photo(2100, 700)
	file, _ := compress(t, pgm(m), &codec.Options{Effort: codec.Fast, Dictionary: learn(t, codec.Filter, 0)})
	if lost := checkSalvage(t, spoil(file, ofKind(chunksOf(file), format.Dictionary)[0].Offset+8, 1), m); lost > 0 {
		t.Errorf("lost %d tiles", lost)
	}
}

func TestBadDictionariesAreRefused(t *testing.T) {
	d := learn(t, codec.Filter, 0)
	var b bytes.Buffer
	sure(d.WriteTo(&b))
	bad := [][]byte{append(bytes.Clone(b.Bytes()), 0), encode(photo(1, 1), nil)}
	for at := range b.Len() {
		bad = append(bad, b.Bytes()[:at], spoil(b.Bytes(), int64(at), 1))
	}
	for i, file := range bad {
		if _, err := codec.ReadDictionary(pipe(file)); !is[codec.FormatError](err) {
			t.Errorf("case %d: %v", i, err)
		}
	}
	if err := codec.Encode(io.Discard, photo(1, 1), &codec.Options{Model: codec.Patch, Dictionary: d}); !is[codec.ArgumentError](err) {
		t.Errorf("another model's dictionary: %v", err)
	}
	if _, err := sure(codec.NewLearner(nil)).Learn(t.Context()); !is[codec.ArgumentError](err) {
		t.Errorf("no images: %v", err)
	}
}
