package main

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/wide"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

func wideShape(n wide.Number, width, height, channels int) raster.Block {
	return n.Page(width, height, channels).NewBlock(width, height)
}

func addWide(c *catalogue) {
	for i, name := range []string{"float16", "float32", "float64", "uint32", "int32", "uint64", "int64"} {
		n := wide.Number(i)
		c.addLearned("wide-"+name, craft.Wide, tile.Effort(i%3), func(p craft.Painter) []raster.Block {
			return []raster.Block{p.Numbers(n, craft.Rough, 9, 7, int(craft.Terrains)), p.Numbers(n, craft.Smooth, 20, 16, 2)}
		})
		c.add("wide-"+name+"-any-mapping", func(p craft.Painter) vector {
			var f craft.File
			for page := range 6 {
				f.Add(anyMapping(p, craft.WidePlan{Number: n, Mode: page % 4, Tables: page >= 4}, 7, 5, 3))
			}
			return joined(f.Finish())
		})
		if n.IsFloat() {
			c.add("wide-"+name+"-lines", func(p craft.Painter) vector {
				return joined(new(craft.File).Add(anyMapping(p, craft.WidePlan{Number: n, Tables: true}, 4, 4, 16)).Finish())
			})
		}
	}
	c.add("wide-unused-options", func(p craft.Painter) vector {
		var f craft.File
		other := p.Paint(craft.Noise, 2, 1, 2, 12) // neither the run's channels nor its depth
		filter, quick := craft.FilterPlan{}.Dictionary(p.Rand, other), craft.QuickPlan{}.Dictionary(p.Rand, other)
		for _, option := range [][]byte{{1}, {2}, append([]byte{3}, filter...), append([]byte{5}, filter...), append([]byte{6}, quick...), {9}, {11}} {
			f.Add(asDecoded(wideLayer{unused: option}.build()))
		}
		return joined(f.Finish())
	})
	c.add("wide-bounds", func(craft.Painter) vector {
		var f craft.File
		for _, l := range []wideLayer{{}, {table: true, coarse: []byte{0}}, {knee: 9, stream: down(9)}, {keep: 23, lowest: 1<<32 - 2}} {
			f.Add(asDecoded(l.build()))
		}
		return joined(f.Finish())
	})
}

// anyMapping lets the encoder write modes 2 and 3, in which random remainders are seldom valid.
func anyMapping(p craft.Painter, plan craft.WidePlan, width, height, channels int) (raster.Block, craft.Layer) {
	seed := p.Uint64()
	layer := func(mode int) craft.Layer {
		inMode := plan
		inMode.Mode = mode
		return must(inMode.Layer(rand.New(rand.NewPCG(seed, 0)), width, height, channels))
	}
	b, l := asDecoded(wideShape(plan.Number, width, height, channels), layer(plan.Mode%2))
	if plan.Mode >= 2 {
		l = must(craft.Encode(craft.Wide, layer(plan.Mode).Dictionary, b, tile.Fast))
	}
	return b, l
}

// A wideLayer is one float32 whose coarse sample, 1, is raw. The zero value is valid.
type wideLayer struct {
	otherType, moreChannels  uint32
	unused                   []byte // a second option's model and dictionary
	table                    bool   // of one key
	knee, keep, lowest, mode uint32
	lowestBits               int // 32 unless given
	stream, coarse           []byte
	change                   func(l *craft.Layer)
}

func (w wideLayer) build() (raster.Block, craft.Layer) {
	e, options := arith.NewEncoder(), [][]byte{{0}}
	if w.unused != nil {
		options = append(options, w.unused)
	}
	fields := func(pairs ...uint32) {
		for pair := range slices.Chunk(pairs, 2) {
			e.EncodeBits(pair[0], int(pair[1]))
		}
	}
	fields(cmp.Or(w.otherType, 1), 3, 0, 4, w.moreChannels, 4, 7, 4, uint32(len(options)-1), 2)
	sections := [][]byte{nil}
	for _, o := range options {
		fields(uint32(o[0]), 8)
		sections = append(sections, o[1:])
	}
	if w.table {
		fields(1, 1, 0, 20, 0, 1)
		new(arith.Bit).Encode(e, 1)
		fields(0, 4, w.knee, 5, w.keep, 6)
	} else {
		fields(0, 1, 0, 4, w.knee, 8, w.keep, 5)
	}
	fields(uint32(cmp.Or(w.lowestBits, 32)), 6, w.lowest, 32, 0, 6, w.mode, 2)
	sections[0] = e.Finish()
	if w.coarse == nil {
		w.coarse = []byte{1}
	}
	l := craft.Layer{Model: craft.Wide, Channels: 1, Dictionary: craft.Sections(sections...), Payload: craft.Sections(w.stream, w.coarse)}
	if w.change != nil {
		w.change(&l)
	}
	return wideShape(wide.Float32, 1, 1, 1), l
}

// down is a stream that puts a number some octaves below the top of rung 0.
func down(octaves uint32) []byte {
	e := arith.NewEncoder()
	new(arith.Bit).Encode(e, 0)
	new(arith.Number).Encode(e, octaves)
	return e.Finish()
}

func signedNumber(v int32) []byte {
	e := arith.NewEncoder()
	new(arith.Number).EncodeSigned(e, v)
	return e.Finish()
}

func addBadWide(c *catalogue) {
	for name, l := range sorted(map[string]wideLayer{
		"type": {otherType: 7}, "other-type": {otherType: 4}, "channels": {moreChannels: 1},
		"nested": {unused: []byte{10}}, "option-of-cells": {unused: []byte{8}}, "unused-dictionary": {unused: []byte{4, 1}},
		"unused-filter": {unused: []byte{5, 0x80}}, "unused-quick": {unused: []byte{6, 0x0f, 0xff, 0xff, 0x80}},
		"knee": {knee: 254}, "keep": {keep: 24}, "rank-keep": {table: true, keep: 41}, "lowest": {lowestBits: 57},
		"rung": {lowest: 2 * 256}, "negative-rung": {lowest: 2*256 + 1}, "rank": {table: true, lowest: 2}, "negative-rank": {table: true, lowest: 1},
		"down": {knee: 9, stream: down(10)}, "long-number": {mode: 2, stream: signedNumber(65)}, "short-number": {mode: 3, stream: signedNumber(-1)},
		"coarse":        {coarse: []byte{1, 1}},
		"no-dictionary": {change: func(l *craft.Layer) { l.Dictionary = nil }},
		"section":       {change: func(l *craft.Layer) { l.Payload[0] = 2 }},
		"long-varint":   {change: func(l *craft.Layer) { l.Payload = []byte{0x80, 0, 1} }},
	}) {
		c.addBad(craft.Invalid, "wide-"+name, func(craft.Painter) []byte { return craft.Unhashed(l.build()) })
	}
	c.addBad(craft.Unsupported, "wide-option", func(craft.Painter) []byte {
		return craft.Unhashed(wideLayer{unused: []byte{200}}.build())
	})
}
