package main

import (
	"bytes"
	"slices"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

func init() { families = append(families, addLearner, addBadLearner) }

const learnerModel tile.ID = 7

func addLearner(c *catalogue) {
	add := func(name string, paint func(p craft.Painter) []raster.Block) {
		c.addEncoded("learner-"+name, learnerModel, tile.Ultra, paint)
	}
	add("photo", func(p craft.Painter) []raster.Block { return []raster.Block{p.Paint(craft.Photo, 35, 20, 3, 8)} })
	add("every-depth", func(p craft.Painter) (pages []raster.Block) {
		for _, b := range everyDepth(p) {
			pages = append(pages, b.Crop(0, 0, 6, 5))
		}
		return pages
	})
	add("shapes", func(p craft.Painter) (pages []raster.Block) {
		for _, s := range [][3]int{{1, 1, 2}, {1, 37, 2}, {37, 1, 3}, {2, 9, 4}, {3, 3, 16}} {
			pages = append(pages, p.Paint(craft.Saturated, s[0], s[1], s[2], 8))
		}
		return pages
	})
	add("copied-and-constant", func(p craft.Painter) []raster.Block {
		b, flat := p.Paint(craft.Photo, 9, 8, 2, 8), p.Paint(craft.Constant, 9, 8, 1, 8).Planes
		b.Planes = slices.Concat(b.Planes[:1], b.Planes[:1], flat, flat, b.Planes[1:], b.Planes[:1])
		return []raster.Block{b}
	})
	// Tallies fade in it, and its few specks lie beyond the curves.
	add("few-colours", func(p craft.Painter) []raster.Block {
		b := p.Paint(craft.Repeating, 30, 24, 3, 4)
		b.Crop(20, 20, 2, 2).CopyFrom(p.Paint(craft.Noise, 2, 2, 3, 4))
		return []raster.Block{b}
	})
	add("limits", learnerLimits)
	c.add("learner-any-payload", anyLearnerPayload)
	c.add("learner-always-above", func(craft.Painter) vector { // which saturates the rectifiers
		layer := craft.Layer{Model: learnerModel, Channels: 1, Payload: everyLevel(16, bytes.Repeat([]byte{0xff}, 20000))}
		return joined(new(craft.File).Add(must(layer.Samples(raster.NewBlock(60, 40, 1, 16))), layer).Finish())
	})
}

// learnerLimits has a page in which an expected level never comes, and one in which a channel is
// too large a multiple of another. A few rows with other values make the levels dense.
func learnerLimits(p craft.Painter) []raster.Block {
	gap, steep := p.Paint(craft.Noise, 48, 32, 1, 8), p.Paint(craft.Noise, 48, 32, 2, 8)
	for i := range 48 * 26 {
		gap.Planes[0][48*6+i] = 100 + uint16(p.IntN(2)*2)
		steep.Planes[0][i] = 100 + uint16(p.IntN(16))
		steep.Planes[1][i] = 8 * (steep.Planes[0][i] - 100)
	}
	return []raster.Block{gap, steep}
}

// everyLevel returns a payload whose first channel lists all values, and whose stream then goes on as given.
func everyLevel(depth int, rest []byte) []byte {
	e := arith.NewEncoder()
	e.EncodeBits(1<<depth-1, depth)
	e.EncodeBits(0, depth)
	var repeats arith.Bit
	for range 1<<depth - 1 {
		repeats.Encode(e, 1)
	}
	for _, b := range rest {
		e.EncodeBits(uint32(b), 8)
	}
	return e.Finish()
}

// anyLearnerPayload has choices that no encoder makes. Runs of 00 and ff choose the sides of the window, even empty ones.
func anyLearnerPayload(p craft.Painter) vector {
	var f craft.File
	for _, depth := range []int{1, 8, 16} {
		for _, rest := range [][]byte{nil, bytes.Repeat([]byte{0xff}, 40), p.Bytes(200)} {
			layer := craft.Layer{Model: learnerModel, Channels: 1, Payload: everyLevel(depth, rest)}
			f.Add(must(layer.Samples(raster.NewBlock(13, 10, 1, depth))), layer)
		}
	}
	return joined(f.Finish())
}

func addBadLearner(c *catalogue) {
	shape := raster.NewBlock(3, 2, 1, 8)
	twoStreams := func(payload ...byte) []byte {
		return craft.Unhashed(raster.NewBlock(3, 2, 2, 8), craft.Layer{Model: learnerModel, Channels: 2, Payload: payload})
	}
	c.addBadFiles(craft.Invalid, map[string][]byte{
		"learner-dictionary":  craft.Unhashed(shape, craft.Layer{Model: learnerModel, Channels: 1, Dictionary: []byte{0}}),
		"learner-length":      twoStreams(2, 0),
		"learner-long-length": twoStreams(0x80, 0),
		"learner-no-length":   twoStreams(),
		"learner-value":       craft.Unhashed(shape, craft.Layer{Model: learnerModel, Channels: 1, Payload: uniforms(1, 256, 255, 256)}),
	})
}
