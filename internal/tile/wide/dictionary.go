package wide

import (
	"encoding/binary"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	numbers "github.com/mdlz/mdlz/internal/raster/wide"
	"github.com/mdlz/mdlz/internal/tile"
)

const maxOptions = 4

// A dictionary has a mapping for each channel, and the dictionaries of the models
// that code the coarse samples.
type dictionary struct {
	number   numbers.Number
	mappings []mapping
	runs     []run
}

// A run is consecutive channels whose coarse samples one model codes together.
// Each tile picks one of its options.
type run struct {
	channels, depth int
	options         []option
}

type option struct {
	model      tile.Descriptor
	dictionary []byte
	coder      tile.Coder
}

// code covers all but the options' dictionaries.
func (d *dictionary) code(s *stream) {
	d.number = numbers.Number(s.field(int(d.number), int(numbers.Int64), "the type of number"))
	if count := s.Bits(len(d.runs)-1, 4) + 1; s.Reading() {
		d.runs = make([]run, count)
	}
	channels := 0
	for i := range d.runs {
		r := &d.runs[i]
		r.channels, r.depth = s.Bits(r.channels-1, 4)+1, s.Bits(r.depth-1, 4)+1
		if count := s.field(len(r.options)-1, maxOptions-1, "") + 1; s.Reading() {
			r.options = make([]option, count)
		}
		for j := range r.options {
			r.options[j].model.ID = tile.ID(s.Bits(int(r.options[j].model.ID), 8))
		}
		channels += r.channels
	}
	if s.require(channels <= raster.MaxChannels, "the number of channels"); s.Reading() {
		d.mappings = make([]mapping, channels)
	}
	for i := 0; i < channels && s.err == nil; i++ {
		d.mappings[i].code(s, formOf(d.number))
	}
}

func (d *dictionary) bytes() []byte {
	s := &stream{Stream: entropy.NewWriter()}
	d.code(s)
	var sections [][]byte
	for _, r := range d.runs {
		for _, o := range r.options {
			sections = append(sections, o.dictionary)
		}
	}
	return joinSections(append([][]byte{s.Encoder.Finish()}, sections...))
}

// Open implements tile.Model.
func (m model) Open(stored []byte) (tile.Coder, error) {
	c, rest := new(coder), sections{rest: stored}
	head := rest.next(false)
	s := &stream{Stream: entropy.NewReader(head), err: rest.err}
	if c.code(s); s.err != nil {
		return nil, s.err
	}
	c.ownBits = 8 * len(stored)
	for i, r := range c.runs {
		for j := range r.options {
			o := &r.options[j]
			if o.dictionary = rest.next(i == len(c.runs)-1 && j == len(r.options)-1); rest.err != nil {
				return nil, rest.err
			}
			if err := m.open(o); err != nil {
				return nil, err
			}
			c.ownBits -= 8 * len(o.dictionary)
		}
	}
	return c, nil
}

func (m model) open(o *option) (err error) {
	for _, d := range m.models() {
		if d.ID != o.model.ID {
			continue
		}
		if !d.Codes(raster.Picture) {
			return fault.Invalid("wide model: the %s model does not code pictures", d.Name)
		}
		o.model = d
		o.coder, err = d.Model.Open(o.dictionary)
		return err
	}
	return fault.Unsupported("unknown model %d", o.model.ID)
}

// joinSections puts its length before each section but the last.
func joinSections(all [][]byte) (b []byte) {
	for i, section := range all {
		if i < len(all)-1 {
			b = binary.AppendUvarint(b, uint64(len(section)))
		}
		b = append(b, section...)
	}
	return b
}

// sections reads what joinSections wrote.
type sections struct {
	rest []byte
	err  error
}

func (s *sections) next(last bool) (section []byte) {
	if last {
		return s.rest
	}
	section, rest, ok := entropy.CutPrefixed(s.rest)
	if !ok {
		s.err = fault.Invalid("wide model: the length of a section is out of range")
		return nil
	}
	s.rest = rest
	return section
}
