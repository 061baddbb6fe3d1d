package main

import (
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
	"github.com/mdlz/mdlz/spec/networks"
	"github.com/mdlz/mdlz/spec/reference"
)

func init() {
	families = append(families, addLaterModels, addMOEGFilter, addScreen, addQuick, addBadQuick, addWide, addBadWide)
}

// addLayered adds a file with a page for each picture, whose one layer comes from code.
func (c *catalogue) addLayered(name string, paint func(p craft.Painter) []raster.Block, code func(p craft.Painter, b raster.Block) craft.Layer) {
	c.add(name, func(p craft.Painter) vector {
		var f craft.File
		for _, b := range paint(p) {
			f.Add(b, code(p, b))
		}
		return joined(f.Finish())
	})
}

func (c *catalogue) addLearned(name string, id tile.ID, effort tile.Effort, paint func(p craft.Painter) []raster.Block) {
	c.addLayered(name, paint, func(_ craft.Painter, b raster.Block) craft.Layer { return must(craft.Learn(id, b, effort)) })
}

// asDecoded gives a shape the samples that the reference decoder finds in a layer.
func asDecoded(shape raster.Block, l craft.Layer) (raster.Block, craft.Layer) {
	shape.Planes = must(reference.Decode(craft.Unhashed(shape, l), networks.Text))[0].Channels
	return shape, l
}

// nearlyBlank is cheap to store at any size. Its patches of photograph have long steps through them.
func nearlyBlank(p craft.Painter, width, height, depth int) raster.Block {
	b := raster.NewBlock(width, height, 1, depth)
	b.Crop(width/2, height/2, 12, 80).CopyFrom(p.Paint(craft.Photo, 12, 80, 1, depth))
	return b
}

func addLaterModels(c *catalogue) {
	for name, id := range sorted(map[string]tile.ID{"moeg": craft.MOEGFilter, "quick": craft.Quick, "screen": craft.Screen}) {
		c.addLearned(name+"-every-depth", id, tile.Fast, everyDepth)
		c.addLearned(name+"-shapes", id, tile.Fast, shapes)
		c.addLearned(name+"-looks", id, tile.Default, looks)
	}
}

func addScreen(c *catalogue) {
	c.addLearned("screen-large", craft.Screen, tile.Fast, lineArt)
	c.add("screen-any-payload", func(p craft.Painter) vector {
		var f craft.File
		for i := range 24 {
			payload := p.Bytes(100)
			payload[0] = payload[0]&0x1f | byte(0x80|i%4<<5)
			b := raster.NewBlock(20+p.IntN(20), 12, 1+p.IntN(6), 1+p.IntN(16))
			f.Add(asDecoded(b, craft.Layer{Model: craft.Screen, Channels: b.Channels(), Payload: payload}))
		}
		return joined(f.Finish())
	})
	c.addBad(craft.Invalid, "screen-dictionary", func(craft.Painter) []byte {
		return craft.Unhashed(raster.NewBlock(3, 2, 1, 8), craft.Layer{Model: craft.Screen, Channels: 1, Dictionary: []byte{1}})
	})
}
