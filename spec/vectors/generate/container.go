package main

import (
	"crypto/sha256"
	"slices"

	"github.com/klauspost/compress/zstd"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

// The chunks of example, by place.
const (
	header = iota
	page
	firstTile
	end
)

// example is the annotated file of container.md.
func example() []craft.Chunk {
	b := raster.NewBlock(3, 2, 1, 8)
	b.Planes[0] = []uint16{0x10, 0x20, 0x30, 0x40, 0x50, 0x60}
	return new(craft.File).Add(b, learned(tile.Raw, b)).Finish()
}

// patchwork has two pages of several tiles, in layers of every model.
func patchwork(p craft.Painter) []craft.Chunk {
	var f craft.File
	for _, b := range []raster.Block{p.Paint(craft.Photo, 21, 13, 3, 8), p.Paint(craft.Photo, 9, 17, 3, 11)} {
		tiled(&f, b, 9, 7, func(i int, t raster.Block) []craft.Layer {
			return []craft.Layer{learned(tile.ID(i%5), t.Select(0, 2)), learned(tile.ID((i+2)%5), t.Select(2, 1))}
		})
	}
	return f.Finish()
}

func addContainers(c *catalogue) {
	c.add("container-example", func(craft.Painter) vector { return joined(example()) })
	c.add("container-tiles-and-layers", func(p craft.Painter) vector { return joined(patchwork(p)) })
	c.add("container-any-order", func(p craft.Painter) vector {
		chunks := patchwork(p)
		last := len(chunks) - 1
		repeats := slices.DeleteFunc(slices.Clone(chunks), func(c craft.Chunk) bool { return c[0] != 'P' && c[0] != 'D' })
		middle := slices.Concat(chunks[1:last], repeats)
		p.Shuffle(len(middle), func(i, j int) { middle[i], middle[j] = middle[j], middle[i] })
		return joined(chunks[:1], middle, chunks[last:])
	})
	c.add("container-skippable-chunks", func(p craft.Painter) vector {
		return joined(slices.Insert(example(), page, craft.Chunk("a"), craft.NewChunk('z', p.Bytes(130))))
	})
	c.add("container-unused-dictionary", func(craft.Painter) vector {
		return joined(slices.Insert(example(), page, craft.NewChunk('D', []byte("of a later model"), 7, 200, 0)))
	})
	c.add("container-sixteen-layers", func(p craft.Painter) vector {
		b := p.Paint(craft.Photo, 5, 3, 16, 5)
		var layers []craft.Layer
		for i := range b.Channels() {
			layers = append(layers, learned(tile.ID(i%5), b.Select(i, 1)))
		}
		return joined(new(craft.File).Add(b, layers...).Finish())
	})
	c.add("container-page-fields", pageFields)
	c.add("container-widest-and-tallest", func(p craft.Painter) vector {
		return compress(craft.PAM(p.Paint(craft.Repeating, 4200, 2, 1, 3), p.Paint(craft.Repeating, 2, 4200, 1, 3)), codec.Options{Model: codec.Graphic})
	})
	c.add("container-unknown-source", func(craft.Painter) vector {
		v := exact(200, []byte("a later recipe"), []byte("a later format"), example())
		v.originalError = craft.Unsupported
		return v
	})
}

func pageFields(p craft.Painter) vector {
	var f craft.File
	for _, info := range []raster.Info{
		{Channels: 2, Alpha: raster.StraightAlpha, MaxValue: 9},
		{Channels: 5, Color: raster.RGB, Alpha: raster.PremultipliedAlpha},
		{Channels: 3, Color: raster.RGB, TransparentColor: []uint16{1, 2, 65535}},
		{Channels: 4, Color: raster.CMYK},
		{Channels: 1, Color: raster.InvertedGrey, Signed: true},
		{Channels: 1, Color: raster.Indexed},
		{Channels: 1, Color: raster.Indexed, Palette: [][4]uint16{{0, 257, 514, 65535}}},
		{Channels: 1, Color: raster.Indexed, Palette: [][4]uint16{{0, 257, 514, 771}}},
		{Channels: 1, Color: raster.Indexed, Palette: [][4]uint16{{1, 2, 3, 65535}, {4, 5, 6, 65535}}},
		{Channels: 1, Color: raster.Indexed, Palette: [][4]uint16{{1, 2, 3, 4}}},
	} {
		info.Width, info.Height, info.Depth = 3, 2, 4
		b := p.Paint(craft.Photo, 3, 2, info.Channels, 4)
		f.Page(info, 3, 2)
		f.Tile(container.HashSamples(b), learned(tile.Raw, b))
	}
	return joined(f.Finish())
}

// exact gives the chunks of a file that has no source a recipe and an original.
func exact(source byte, recipe, original []byte, chunks []craft.Chunk) vector {
	last, hash := len(chunks)-1, sha256.Sum256(original)
	all := append([]craft.Chunk{{'H', 1, source, 1, 0}}, chunks[1:last]...)
	for piece := range slices.Chunk(recipe, len(recipe)/2+1) {
		body := piece
		if len(piece) > 4096 {
			body = zstd.EncodeTo(nil, piece)
		}
		all = append(all, craft.NewChunk('S', body, len(piece)))
	}
	v := joined(all, []craft.Chunk{craft.NewChunk('E', hash[:], int(chunks[last][1]), len(original))})
	v.original = original
	return v
}
