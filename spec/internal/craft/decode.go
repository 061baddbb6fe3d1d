package craft

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/pipeline"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/pipeline/dictionary"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/spec/reference"
)

// Decode is the production decoder's counterpart of reference.Decode. The
// dictionary file may be nil.
func Decode(file, dictionaryFile []byte, limits container.Limits) (_ []reference.Page, err error) {
	resources := pipeline.Resources{Pool: parallel.NewPool(2), Limits: limits}
	if dictionaryFile != nil {
		if resources.Dictionary, err = dictionary.Read(bytes.NewReader(dictionaryFile)); err != nil {
			return nil, err
		}
	}
	archive, err := decode.Open(context.Background(), section(file), container.Check, resources)
	if err != nil || archive.Stored() {
		return nil, err
	}
	var m source.Memory
	if err := archive.Replay(context.Background(), &m); err != nil {
		return nil, err
	}
	return Pages(&m), nil
}

// Pages returns the pages of a source file as the reference decoder would.
func Pages(m *source.Memory) (pages []reference.Page) {
	for _, p := range m.Pages {
		pages = append(pages, Page(p.Samples))
	}
	return pages
}

// Page returns a picture as the reference decoder would.
func Page(b raster.Block) reference.Page {
	p := reference.Page{Width: int64(b.Width), Height: int64(b.Height), Depth: int64(b.Depth), Channels: make([][]uint16, b.Channels())}
	for c := range p.Channels {
		for y := range b.Height {
			p.Channels[c] = append(p.Channels[c], b.Row(c, y)...)
		}
		if b.Kind != nil {
			p.Spans = append(p.Spans, int64(b.Span(c)))
		}
	}
	return p
}

// The errors of the specification, as the manifest of vectors names them.
const (
	Invalid           = "invalid"
	Unsupported       = "unsupported"
	MissingDictionary = "missing-dictionary"
	Limit             = "limit"
)

// Class names an error from either decoder. Any other error gives its own text.
func Class(err error) string {
	kind, isFault := fault.KindOf(err)
	switch {
	case errors.Is(err, reference.ErrInvalid), is[codec.FormatError](err), isFault && kind == fault.KindInvalid:
		return Invalid
	case errors.Is(err, reference.ErrUnsupported), is[codec.UnsupportedError](err), isFault && kind == fault.KindUnsupported:
		return Unsupported
	case errors.Is(err, reference.ErrLimit), is[codec.LimitError](err), isFault && kind == fault.KindLimit:
		return Limit
	case errors.Is(err, reference.ErrMissingDictionary), is[*codec.MissingDictionaryError](err), is[*decode.MissingDictionaryError](err):
		return MissingDictionary
	}
	return err.Error()
}

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

// HashPages returns the SHA-256 of samples as the manifest of vectors has it.
func HashPages(pages []reference.Page) string {
	if len(pages) == 0 {
		return "-"
	}
	hash := sha256.New()
	for _, p := range pages {
		hash.Write(p.Bytes())
	}
	return hex.EncodeToString(hash.Sum(nil))
}
