package main

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

func init() { families = append(families, addCoefficients, addBadCoefficients) }

// addEncoded adds a file with a page for each block.
func (c *catalogue) addEncoded(name string, model tile.ID, effort tile.Effort, paint func(p craft.Painter) []raster.Block) {
	c.add(name, func(p craft.Painter) vector {
		var f craft.File
		for _, b := range paint(p) {
			f.Add(b, must(craft.Encode(model, nil, b, effort)))
		}
		return joined(f.Finish())
	})
}

func addCoefficients(c *catalogue) {
	for number, effort := range []tile.Effort{tile.Fast, tile.Default, tile.Best} {
		name := fmt.Sprint("coefficient-network-", number)
		c.addEncoded(name, craft.CoefficientModel, effort, func(p craft.Painter) []raster.Block {
			return []raster.Block{p.Transformed(craft.Photo, craft.StandardFrame(48, 32, 95, 0x22, 0x11, 0x11))}
		})
		c.addEncoded(name+"-wild", craft.CoefficientModel, effort, func(p craft.Painter) (pages []raster.Block) {
			for range 3 {
				pages = append(pages, p.WildCoefficients(craft.StandardFrame(32, 16, 50, 0x21, 0x11, 0x11)))
			}
			return pages
		})
	}
	c.addEncoded("coefficient-guides", craft.CoefficientModel, tile.Fast, func(p craft.Painter) (pages []raster.Block) {
		for _, factors := range [][]int{
			{0x11, 0x11, 0x11, 0x11}, {0x12, 0x11, 0x11}, {0x41, 0x21, 0x11}, {0x14, 0x12, 0x11}, {0x11, 0x22, 0x11}, {0x32, 0x21}, {0x23, 0x12},
		} {
			pages = append(pages, p.Transformed(craft.Photo, craft.StandardFrame(33, 33, 85, factors...)))
		}
		return pages
	})
	c.addEncoded("coefficient-waves", craft.CoefficientModel, tile.Fast, func(p craft.Painter) (pages []raster.Block) {
		for _, blocks := range [][2]int{{1, 1}, {1, 35}, {3, 18}, {31, 17}, {33, 17}} {
			pages = append(pages, p.Transformed(craft.Photo, craft.StandardFrame(8*blocks[0], 8*blocks[1], 8, 0x11)))
		}
		return pages
	})
	c.addEncoded("coefficient-extremes", craft.CoefficientModel, tile.Fast, extremeCoefficients)
	c.addEncoded("coefficient-drifting-biases", craft.CoefficientModel, tile.Fast, endlessEscapes)
	c.add("coefficient-needless-escapes", func(craft.Painter) vector {
		b, payload := escapedBlock()
		return joined(new(craft.File).Add(b, coefficientLayer(payload.bytes())).Finish())
	})
}

// extremeCoefficients has pages of zeros, of the lowest value, and of the highest and lowest in turn.
func extremeCoefficients(craft.Painter) (pages []raster.Block) {
	for _, values := range [][]uint16{{0}, {0x8000}, {0x7fff, 0x8000, 0x8000}} {
		b := craft.StandardFrame(24, 16, 99, 0x11, 0x11).Page().NewBlock(3, 2)
		for _, plane := range b.Planes {
			for i := range plane {
				plane[i] = values[i%len(values)]
			}
		}
		pages = append(pages, b)
	}
	return pages
}

// endlessEscapes has each DC as far as can be from its prediction, which drives outputs to their limits.
func endlessEscapes(craft.Painter) []raster.Block {
	const side = 72
	f := craft.StandardFrame(8*side, 8*side, 50, 0x11)
	b := f.Page().NewBlock(side, side)
	var dc [side + 1][side + 1]int16
	for y := range side {
		for x := range side {
			dc[y+1][x+1] = int16((int(dc[y][x+1])+int(dc[y+1][x]))>>one(x > 0 && y > 0) + 32767)
			f.Block(b, 0, x, y)[0] = uint16(dc[y+1][x+1])
		}
	}
	return []raster.Block{b}
}

func coefficientLayer(payload []byte) craft.Layer {
	return craft.Layer{Model: craft.CoefficientModel, Channels: 1, Payload: payload}
}

type coefficientPayload struct {
	networks, side []byte
	states         [16]uint64 // less 2^24
	words          []byte
}

func (p coefficientPayload) bytes() []byte {
	b := slices.Concat(p.networks, craft.Numbers(len(p.side)), p.side)
	for _, state := range p.states {
		b = binary.AppendUvarint(b, state)
	}
	return append(b, p.words...)
}

// escapedBlock escapes every value, and so needs no network. Its extent is larger than it need be.
func escapedBlock() (raster.Block, coefficientPayload) {
	b := craft.StandardFrame(8, 8, 50, 0x11).Page().NewBlock(1, 1)
	p, side, state := coefficientPayload{networks: []byte{0}}, arith.NewEncoder(), uint64(1<<24)
	for _, goes := range []int{1, 1, 1, 0} {
		side.EncodeBit(goes, 1<<15)
	}
	for i, v := range []uint16{5, 0xffff, 1, 0, 0, 0} {
		b.Planes[0][cosine.Zigzag[i]] = v
		side.EncodeBits(uint32(v), 16)
		if state>>34 >= 2 {
			p.words, state = append(binary.BigEndian.AppendUint32(nil, uint32(state)), p.words...), state>>32
		}
		state = state/2<<22 + state%2 + 1<<22 - 2
	}
	p.side, p.states[0] = side.Finish(), state-1<<24
	return b, p
}

func addBadCoefficients(c *catalogue) {
	b, valid := escapedBlock()
	with := func(change func(p *coefficientPayload)) []byte {
		p := valid
		change(&p)
		return craft.Unhashed(b, coefficientLayer(p.bytes()))
	}
	c.addBadFiles(craft.Invalid, map[string][]byte{
		"coefficient-dictionary":  craft.Unhashed(b, craft.Layer{Model: craft.CoefficientModel, Channels: 1, Dictionary: []byte{0}, Payload: valid.bytes()}),
		"coefficient-side-length": craft.Unhashed(b, coefficientLayer(valid.bytes()[:5])),
		"coefficient-no-states":   craft.Unhashed(b, coefficientLayer(valid.bytes()[:len(valid.side)+12])),
		"coefficient-networks":    with(func(p *coefficientPayload) { p.networks = []byte{3} }),
		"coefficient-long-varint": with(func(p *coefficientPayload) { p.networks = []byte{0x80, 0} }),
		"coefficient-first-state": with(func(p *coefficientPayload) { p.states[0] = 1<<56 - 1<<24 }),
		"coefficient-final-state": with(func(p *coefficientPayload) { p.states[15] = 1 }),
		"coefficient-short-word":  with(func(p *coefficientPayload) { p.words = p.words[:len(p.words)-1] }),
		"coefficient-byte-left":   with(func(p *coefficientPayload) { p.words = append(slices.Clone(p.words), 0) }),
		"coefficient-low-slot":    with(func(p *coefficientPayload) { p.states[0] &^= 1<<22 - 1 }),
		"coefficient-high-slot":   with(func(p *coefficientPayload) { p.states[0] = p.states[0]>>22<<22 + 1<<22 - 3 }),
	})
	c.addBad(craft.Invalid, "coefficient-some-components", func(craft.Painter) []byte {
		both := craft.StandardFrame(8, 8, 50, 0x11, 0x11).Page().NewBlock(1, 1)
		copy(both.Planes[0], b.Planes[0])
		return craft.Join(new(craft.File).Add(both, coefficientLayer(valid.bytes()), learned(tile.Raw, both.Select(1, 1))).Finish()...)
	})
}
