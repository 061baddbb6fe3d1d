package wide

import (
	"cmp"
	"context"
	"sync"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	numbers "github.com/mdlz/mdlz/internal/raster/wide"
	"github.com/mdlz/mdlz/internal/tile"
)

// Descriptor describes the model, given the list of all, in order of number.
func Descriptor(models func() []tile.Descriptor) tile.Descriptor {
	return tile.Descriptor{
		ID: 10, Name: "wide", Model: model{models}, Kind: raster.Wide,
		Efforts: []tile.Effort{tile.Fast, tile.Default, tile.Best, tile.Ultra},
	}
}

type model struct{ models func() []tile.Descriptor }

type coder struct {
	dictionary
	ownBits int // of the stored dictionary, less the options'

	once  sync.Once
	ranks []*keySet // for each table; only an encoder needs them
}

func (c *coder) check(b raster.Block) error {
	if b.Kind != c.number || b.Channels() != len(c.mappings) {
		return fault.Invalid("wide model: the dictionary is for other numbers or channels")
	}
	return nil
}

// readKeys fills keys from a row, with ranks if the channel has a table.
func readKeys(keys []int64, row []uint16, n numbers.Number, ranks *keySet) {
	f := formOf(n)
	for x := range keys {
		if keys[x] = f.key(n.Bits(row, x)); ranks != nil {
			keys[x] = int64(ranks.place(keys[x]))
		}
	}
}

func (c *coder) rankSets() []*keySet {
	c.once.Do(func() {
		c.ranks = make([]*keySet, len(c.mappings))
		for i, m := range c.mappings {
			if m.table != nil {
				c.ranks[i] = keySetOf(m.table.keys)
			}
		}
	})
	return c.ranks
}

// coarse returns the coarse samples of some channels of src, from first on.
func (c *coder) coarse(src raster.Block, first, channels, depth int) raster.Block {
	out, keys := raster.NewBlock(src.Width, src.Height, channels, depth), make([]int64, src.Width)
	for i := range channels {
		m := &c.mappings[first+i]
		for y := range src.Height {
			readKeys(keys, src.Row(first+i, y), c.number, c.rankSets()[first+i])
			row := out.Row(i, y)
			for x, key := range keys {
				row[x] = m.coarse(key, depth)
			}
		}
	}
	return out
}

// Encode implements tile.Coder.
func (c *coder) Encode(ctx context.Context, src raster.Block, settings tile.Settings) ([]byte, error) {
	if err := c.check(src); err != nil {
		return nil, err
	}
	s, first := &stream{Stream: entropy.NewWriter()}, 0
	var payloads [][]byte
	for _, r := range c.runs {
		coarse := c.coarse(src, first, r.channels, r.depth)
		choice, payload, err := r.encode(ctx, coarse, settings)
		if err != nil {
			return nil, err
		}
		s.Uniform(choice, len(r.options))
		for i := range r.channels {
			remainders := newRemainderCoder(s, &c.mappings[first+i], src.Width)
			for y := range src.Height {
				readKeys(remainders.nextRow(), src.Row(first+i, y), c.number, c.rankSets()[first+i])
				remainders.codeRow(coarse.Row(i, y))
			}
		}
		payloads, first = append(payloads, payload), first+r.channels
	}
	return joinSections(append([][]byte{s.Encoder.Finish()}, payloads...)), s.err
}

// encode returns the shortest of the options' payloads.
func (r run) encode(ctx context.Context, coarse raster.Block, s tile.Settings) (choice int, shortest []byte, err error) {
	effort := s.Effort
	for i, o := range r.options {
		s.Effort = o.model.Effort(effort)
		payload, err := o.coder.Encode(ctx, coarse, s)
		if err != nil {
			return 0, nil, err
		}
		if i == 0 || len(payload) < len(shortest) {
			choice, shortest = i, payload
		}
	}
	return choice, shortest, nil
}

// Decode implements tile.Coder.
func (c *coder) Decode(ctx context.Context, payload []byte, dst raster.Block, trace *tile.Trace) error {
	if err := c.check(dst); err != nil {
		return err
	}
	rest := sections{rest: payload}
	s, first, ownSize := &stream{Stream: entropy.NewReader(rest.next(false))}, 0, len(payload)
	for i, r := range c.runs {
		section, coarse := rest.next(i == len(c.runs)-1), raster.NewBlock(dst.Width, dst.Height, r.channels, r.depth)
		if err := cmp.Or(rest.err, s.err); err != nil {
			return err
		}
		if err := r.options[s.Uniform(0, len(r.options))].decode(ctx, section, coarse, trace); err != nil {
			return err
		}
		for j := range r.channels {
			c.decodeChannel(s, &c.mappings[first+j], coarse.Select(j, 1), dst.Select(first+j, 1), trace)
		}
		first, ownSize = first+r.channels, ownSize-len(section)
	}
	if trace != nil {
		trace.Bits[tile.Residual].Actual += 8 * float64(ownSize)
	}
	return s.err
}

// decode gives the option a trace of its own, since a model may set one in place
// of adding to it.
func (o option) decode(ctx context.Context, payload []byte, coarse raster.Block, trace *tile.Trace) error {
	if trace == nil {
		return o.coder.Decode(ctx, payload, coarse, nil)
	}
	own := tile.NewTrace(coarse.Width, coarse.Height)
	err := o.coder.Decode(ctx, payload, coarse, own)
	trace.Add(own)
	return err
}

func (c *coder) decodeChannel(s *stream, m *mapping, coarse, dst raster.Block, trace *tile.Trace) {
	remainders, f := newRemainderCoder(s, m, dst.Width), formOf(c.number)
	for y := 0; y < dst.Height && s.err == nil; y++ {
		keys, row, before := remainders.nextRow(), dst.Row(0, y), s.Position()
		remainders.codeRow(coarse.Row(0, y))
		for x, key := range keys {
			if t := m.table; t != nil {
				if uint64(key) >= uint64(len(t.keys)) {
					s.require(false, "a rank")
					return
				}
				key = t.keys[key]
			}
			c.number.SetBits(row, x, f.bitsOf(key))
		}
		if bits := s.Position() - before; trace != nil && bits > 0 {
			trace.Bits[tile.Residual].Add(tile.Bits{Ideal: bits, CodersOwn: true})
			for x := range keys {
				trace.PixelBits[y*dst.Width+x] += float32(bits / float64(dst.Width))
			}
		}
	}
}

// Describe implements tile.Coder.
func (c *coder) Describe() tile.Description {
	all := tile.Description{Formula: func() float64 { return float64(c.ownBits) }, CodersOwn: true}
	for _, r := range c.runs {
		for _, o := range r.options {
			d, earlier := o.coder.Describe(), all.Formula
			all.Atoms, all.Formula = append(all.Atoms, d.Atoms...), func() float64 { return earlier() + d.IdealBits() }
		}
	}
	return all
}
