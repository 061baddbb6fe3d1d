package main

import (
	"slices"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

// corrections writes the operations of deflate.md, for streams that no tool at
// hand would write.
type corrections struct {
	*arith.Encoder
	bits    map[string]*arith.Bit
	numbers map[string]*arith.Number
	last    map[string]int
}

func model[T any](models map[string]*T, name string) *T {
	if models[name] == nil {
		models[name] = new(T)
	}
	return models[name]
}

func (c corrections) flag(name string, bit int) { model(c.bits, name).Encode(c.Encoder, bit) }

func (c corrections) number(name string, v int) { model(c.numbers, name).Encode(c.Encoder, uint32(v)) }

func (c corrections) between(v, low, high int) { c.Encode(uint32(v-low), 1, uint32(high-low+1)) }

func (c corrections) habit(name string, v int) {
	c.flag(name+".same", 0)
	model(c.numbers, name).EncodeSigned(c.Encoder, int32(v-c.last[name]))
	c.last[name] = v
}

// storedBlock follows a block of the kind before.
func (c corrections) storedBlock(before string, size int) {
	c.flag("final", 0)
	c.flag("stored "+before, 1)
	c.number("padding", 0x55)
	if c.flag("empty stored", 1-min(size, 1)); size > 0 {
		c.habit("storedSize", size)
	}
}

func (c corrections) fixedBlock(before string, final, parser int) {
	c.flag("final", final)
	c.flag("stored "+before, 0)
	c.flag("fixed "+before, 1)
	c.flag("empty", 0)
	c.flag("newStrategy", 1)
	c.between(parser, 0, 7)
}

// mimicked is the rest of a piece of parsers 2 to 5, with a few literals as misses.
func (c corrections) mimicked(level, size, fenced int) {
	c.between(level, 1, 9)
	c.between(7+level, 8, 16)
	c.between(15, 9, 15)
	c.flag("counted", 0)
	c.habit("size", size)
	c.flag("fenced", fenced)
	for hits := range 3 {
		c.flag("missed", 1)
		c.number("hits", hits)
		c.flag("missSpelling.isMatch", 0)
	}
	c.flag("missed", 0)
	c.flag("anyLonghand", 0)
}

// blind is the rest of a piece of parser 6: a literal and a longhand match.
func (c corrections) blind() {
	c.habit("size", 259)
	for isMatch := range 2 {
		c.flag("blind", 1)
		c.flag("spelling.isMatch", isMatch)
	}
	c.number("spelling.length", 255)
	c.number("spelling.distance", 0)
	c.flag("anyLonghand", 1)
	c.flag("longhand", 1)
}

func addCorrections(c *catalogue) {
	for name, parser := range sorted(map[string]int{"greedy": 2, "lazy": 3, "far": 4, "filtered": 5}) {
		c.add("deflate-every-level-"+name, func(p craft.Painter) vector {
			const flat, stored, pieceSize = 259, 41, 1300
			b := p.Paint(craft.Sparse, 120, 100, 1, 8)
			clear(b.Planes[0][:flat])
			w := corrections{arith.NewEncoder(), map[string]*arith.Bit{}, map[string]*arith.Number{}, map[string]int{}}
			w.habit("zlibHeader", 0x78DA/31)
			w.fixedBlock("0", 0, 6)
			w.blind()
			w.storedBlock("1", 0)
			w.storedBlock("0", stored)
			for level, before := 1, "0"; level <= 9; level, before = level+1, "1" {
				w.fixedBlock(before, level/9, parser)
				w.mimicked(level, pieceSize, level%2)
			}
			w.number("padding", 127)
			segment := w.Finish()
			return oneStrip(b, deflateMethod, slices.Concat(craft.Numbers(0, len(segment)), segment))
		})
	}
}

// The methods of source-tiff.md.
const (
	packBitsMethod = 1 + iota
	lzwMethod
	oldLZWMethod
	deflateMethod
)

// oneStrip returns a TIFF recipe of one segment, given what its method reads.
func oneStrip(b raster.Block, method int, fields []byte) vector {
	head := craft.Numbers(0, 0, 0, method, 0, 0, b.Height, 0, 0, 0, 3, 0, 2)
	return fromRecipe(source.TIFF, slices.Concat(head, fields, craft.Numbers(0)), source.Page{Info: craft.Grey(b), Samples: b})
}
