package parts

import (
	"io"
	"sort"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
)

// The format's bounds on the gaps in a nested file.
const (
	// MaxExtents is how many pieces a nested file may be in.
	MaxExtents = 1 << 16
	maxGap     = 255
)

// Nested is a file of another format, inside the one being split.
type Nested struct {
	Source source.ID
	// Extents are its pieces, in order and not empty.
	Extents []Extent
	// Signed says that the samples of its pictures are in two's complement, though
	// its own format does not know that.
	Signed bool
	// Recolor, if not nil, may change how a page shows, but nothing that rebuilding reads.
	Recolor func(page *raster.Info)
}

// Nested takes a file of another format, exactly.
func (s *Splitter) Nested(n Nested) error {
	d, err := s.catalog.Source(n.Source)
	if err != nil {
		return err
	}
	return s.nest(d, n)
}

func (s *Splitter) nest(d source.Descriptor, n Nested) error {
	file, err := s.joined(n.Extents)
	if err != nil {
		return err
	}
	h, o := &s.held, s.options
	if err := h.reset(s.writer); err != nil {
		return s.stop(err)
	}
	o.Listener = h
	if err = d.Format.Split(file, h, o); err == nil {
		err = h.finish()
	}
	switch kind, bad := fault.KindOf(err); {
	case err != nil && !bad || s.err != nil:
		return s.stop(err)
	case bad && kind == fault.KindLimit:
		return fault.Unsupported("%v", err) // its bytes can be kept all the same
	case bad:
		return err
	case h.recipe.Size() >= file.Size():
		return fault.Unsupported("modelling would make it larger")
	}
	if err := s.beginPart(s.base+n.Extents[0].Offset, h.pixels, nestedRecord); err != nil {
		return err
	}
	s.writeNested(d.ID, n)
	first := s.images
	for _, page := range h.pages {
		if err := s.handOn(page, n); err != nil {
			return err
		}
	}
	for _, text := range h.notices {
		s.Notice("%s", text)
	}
	for _, image := range h.stored {
		if err := s.storedImage(first+image.number, image.reason, io.NewSectionReader(file, 0, file.Size())); err != nil {
			return err
		}
	}
	return nil
}

func (s *Splitter) writeNested(id source.ID, n Nested) {
	flip := 0
	if n.Signed {
		flip = 1
	}
	for _, v := range []int{int(id), len(s.held.pages), flip, len(n.Extents) - 1} {
		s.recipe.Number(int64(v))
	}
	last := n.Extents[0]
	for _, next := range n.Extents[1:] {
		s.recipe.Number(last.Size)
		s.text(io.NewSectionReader(s.File, last.end(), next.Offset-last.end()))
		last = next
	}
	s.text(s.held.recipe.Reader())
	s.position = s.base + last.end()
}

func (s *Splitter) handOn(page raster.Info, n Nested) error {
	flip := n.Signed && page.Kind == nil
	page.Signed = page.Signed != flip
	if n.Recolor != nil {
		n.Recolor(&page)
	}
	return s.writePage(page, func(row [][]uint16) error {
		err := s.held.readRow(page, row)
		if flip {
			flipRow(row, row, page.Depth)
		}
		return err
	})
}

func flipRow(to, from [][]uint16, depth int) {
	for c, samples := range from {
		for x, v := range samples {
			to[c][x] = v ^ 1<<(depth-1)
		}
	}
}

// joined returns some extents as one file.
func (s *Splitter) joined(extents []Extent) (*io.SectionReader, error) {
	if len(extents) == 0 || len(extents) > MaxExtents {
		return nil, fault.Unsupported("the image is empty, or in over %d pieces", MaxExtents)
	}
	if err := s.claim(extents[0].Offset); err != nil {
		return nil, err
	}
	p, size := pieces{file: s.File, extents: extents}, int64(0)
	for i, e := range extents {
		if e.Size < 1 || e.Size > s.File.Size()-e.Offset {
			return nil, fault.Invalid("the image is cut short")
		}
		if i > 0 && uint64(e.Offset-extents[i-1].end()) > maxGap {
			return nil, fault.Unsupported("the image's pieces are too far apart")
		}
		size += e.Size
		p.ends = append(p.ends, size)
	}
	return io.NewSectionReader(p, 0, size), nil
}

// pieces reads extents as if they were one.
type pieces struct {
	file    io.ReaderAt
	extents []Extent
	ends    []int64 // of each, in the whole
}

func (p pieces) ReadAt(b []byte, offset int64) (done int, err error) {
	for i := sort.Search(len(p.ends), func(i int) bool { return p.ends[i] > offset }); done < len(b); i++ {
		if i == len(p.ends) {
			return done, io.EOF
		}
		left := p.ends[i] - offset - int64(done)
		part := b[done:][:min(left, int64(len(b)-done))]
		n, err := p.file.ReadAt(part, p.extents[i].end()-left)
		if done += n; n < len(part) {
			return done, err
		}
	}
	return done, nil
}
