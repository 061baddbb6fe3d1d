package jpeg

import (
	"bytes"
	"io"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
	codes "github.com/mdlz/mdlz/internal/source/recode/jpeg"
)

const (
	// leastInner is the bytes of codes below which a page costs more than it saves.
	leastInner = 1200
	// maxTries bounds the places that are examined for an inner file.
	maxTries = 256
)

// Split implements source.Format.
func (f Format) Split(file *io.SectionReader, sink source.Sink, o source.Options) error {
	head := make([]byte, len(codes.Signature))
	if n, _ := file.ReadAt(head, 0); !f.Sniff(head[:n]) {
		return fault.Invalid("not a JPEG file")
	}
	stream, err := codes.Parse(file, nil)
	if err != nil {
		return err
	}
	s := splitter{sink: sink, listener: o.Listen(), recipe: recipe.NewWriter(sink.Recipe()), tries: maxTries}
	if err := s.split(file, stream, 0); err != nil {
		return err
	}
	return s.recipe.Flush()
}

type splitter struct {
	sink     source.Sink
	listener source.Listener
	recipe   recipe.Writer
	tries    int
	buffer   []byte
}

func (s *splitter) split(file *io.SectionReader, stream *codes.Stream, depth int) error {
	page := stream.Page()
	if err := s.sink.BeginPage(page); err != nil {
		return err
	}
	decoder := stream.NewDecoder()
	for range page.Height {
		row, err := s.sink.NextRow()
		if err == nil {
			err = decoder.ReadRow(row)
		}
		if err != nil {
			return err
		}
	}
	if depth == 0 && !decoder.Sound() {
		s.listener.Notice("the JPEG is damaged or cut short; it is modelled as far as it is sound")
	}
	return decoder.WriteRecipe(s.recipe, stream.Frame, func(from, to int64) *codes.Inner {
		if depth == maxDepth {
			return nil
		}
		return s.findInner(io.NewSectionReader(file, 0, to), from, depth+1)
	})
}

// findInner returns the first JPEG from an offset on that is worth a page.
func (s *splitter) findInner(file *io.SectionReader, offset int64, depth int) *codes.Inner {
	for ; s.tries > 0; offset++ {
		if offset = s.findSignature(file, offset); offset < 0 {
			break
		}
		s.tries--
		length := Length(file, offset)
		if length < leastInner {
			continue
		}
		inner := io.NewSectionReader(file, offset, length)
		stream, err := codes.Parse(inner, nil)
		if err == nil && stream.Coded >= leastInner && s.listener.Admit(stream.Page()) == nil {
			return &codes.Inner{Offset: offset, Length: length, Recipe: func() error { return s.split(inner, stream, depth) }}
		}
	}
	return nil
}

// findSignature returns −1 if there is none. A read error shows when the bytes are copied.
func (s *splitter) findSignature(file *io.SectionReader, offset int64) int64 {
	// Other bytes hold the signature by chance, but seldom before a segment's marker.
	const length, leastMarker = len(codes.Signature) + 1, 0xc0
	for file.Size()-offset >= leastInner {
		if s.buffer == nil {
			s.buffer = make([]byte, 1<<14)
		}
		n, _ := file.ReadAt(s.buffer, offset)
		if n < length {
			break
		}
		for at := 0; ; at++ {
			skip := bytes.Index(s.buffer[at:n-1], []byte(codes.Signature))
			if skip < 0 {
				break
			}
			if at += skip; s.buffer[at+length-1] >= leastMarker {
				return offset + int64(at)
			}
		}
		offset += int64(n - length + 1)
	}
	return -1
}
