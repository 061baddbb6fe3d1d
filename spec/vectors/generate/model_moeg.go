package main

import (
	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

func addMOEGFilter(c *catalogue) {
	for name, plan := range sorted(map[string]craft.FilterPlan{
		"atoms": {Atoms: 6, NetworkSize: 1}, "wild": {Atoms: 3, Changes: true, Wild: true, Uneven: true}, "shared": {Atoms: 64, Shared: 1},
	}) {
		c.addLayered("moeg-"+name, func(p craft.Painter) []raster.Block { return []raster.Block{p.Paint(craft.Photo, 48, 32, 2, 8)} },
			func(p craft.Painter, b raster.Block) craft.Layer {
				return must(craft.Encode(craft.MOEGFilter, plan.Dictionary(p.Rand, b), b, tile.Best))
			})
	}
	c.addLearned("moeg-seen-colours", craft.MOEGFilter, tile.Default, func(p craft.Painter) []raster.Block {
		b := p.OnceYCbCr(96, 64)
		b.Crop(0, 0, 24, 12).CopyFrom(p.Paint(craft.Constant, 24, 12, 3, 8)) // so that counts are halved
		return []raster.Block{b}
	})
	c.addLayered("moeg-flag-without-effect", func(p craft.Painter) []raster.Block {
		return []raster.Block{p.Paint(craft.Noise, 9, 9, 1, 8), p.Paint(craft.Noise, 9, 9, 3, 2)}
	}, func(p craft.Painter, b raster.Block) craft.Layer {
		return withCodes(must(craft.Encode(craft.MOEGFilter, craft.FilterPlan{}.Dictionary(p.Rand, b), b, tile.Fast)), []byte{0x80})
	})
	c.addLayered("moeg-states-32", func(p craft.Painter) []raster.Block { return []raster.Block{nearlyBlank(p, 4096, 256, 1)} },
		func(_ craft.Painter, b raster.Block) craft.Layer {
			return must(craft.Encode(craft.MOEGFilter, idleAtoms(0), b, tile.Fast))
		})
	c.add("moeg-halved-counters", func(p craft.Painter) vector {
		b := raster.NewBlock(1, 4096, 1, 1)
		return joined(new(craft.File).Add(b, withIdleAtoms(b, columnCodes(p))).Finish())
	})
	c.addBad(craft.Invalid, "moeg-magnitude", func(craft.Painter) []byte {
		e := arith.NewEncoder()
		e.EncodeBits(0, 26) // the flag and the rungs
		for k := range 65 { // the last atom alone, and its sign
			e.EncodeBit(k/63, 1<<15)
		}
		e.Encode(1<<24-1, 1, 1<<24)
		b := raster.NewBlock(1, 1, 1, 1)
		return craft.Unhashed(b, withIdleAtoms(b, e.Finish()))
	})
}

// withCodes replaces a code stream of under 128 bytes.
func withCodes(l craft.Layer, codes []byte) craft.Layer {
	l.Payload = craft.Sections(codes, l.Payload[1+l.Payload[0]:])
	return l
}

// idleAtoms is a shared dictionary of one tap, whose atoms are therefore zero.
func idleAtoms(atoms uint32) []byte {
	e := arith.NewEncoder()
	var filterStep arith.Number
	e.EncodeBits(1, 1)
	e.EncodeBits(0, 4)
	e.EncodeBits(1, 6)
	filterStep.Encode(e, 0)
	e.EncodeBits(atoms, 7)
	for range atoms {
		filterStep.Encode(e, 0)
	}
	e.EncodeBits(0, 2)
	e.EncodeBits(0, 1)
	return e.Finish()
}

func withIdleAtoms(b raster.Block, codes []byte) craft.Layer {
	l := withCodes(must(craft.Encode(craft.MOEGFilter, idleAtoms(0), b, tile.Fast)), codes)
	l.Dictionary = idleAtoms(64)
	return l
}

// columnCodes is for a tile of 1 by 4096. Every patch uses all 64 atoms with a
// negative sign, which fills one counter twice. A decoder that halves it wrongly
// loses its place, and soon meets a magnitude above 15.
func columnCodes(p craft.Painter) []byte {
	e, seen := arith.NewEncoder(), map[[3]int]int{}
	decideOne := func(counter ...int) {
		n := seen[[3]int(counter)]
		e.EncodeBit(1, uint16((2*int64(n)+1)<<15/int64(n+1)))
		if n++; n == 32768 {
			n = 16384
		}
		seen[[3]int(counter)] = n
	}
	e.EncodeBits(0, 1)
	for range 5 {
		e.EncodeBits(16, 5)
	}
	for patch := range 1024 {
		state := []int{4, 1}[patch%2] * min(patch, 1) // each has only C or only L
		for k := range 64 {
			decideOne(0, k, state)
		}
		for k := range 64 {
			if patch == 0 {
				decideOne(1, k, 3)
			} else {
				decideOne(1, 0, 2)
			}
			if state == 4 && p.IntN(64) == 0 { // with the frequencies of MOE[16] in patch.md
				e.Encode(11806222, 3897167, 1<<24)
			} else {
				e.Encode(0, 11806222, 1<<24)
			}
		}
	}
	return e.Finish()
}
