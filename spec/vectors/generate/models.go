package main

import (
	"bytes"
	"fmt"
	"maps"
	"slices"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
	"github.com/mdlz/mdlz/spec/networks"
	"github.com/mdlz/mdlz/spec/reference"
)

var (
	models  = []codec.Model{codec.Raw, codec.Paper, codec.Patch, codec.Filter, codec.Graphic}
	efforts = map[string]codec.Effort{"fast": codec.Fast, "default": codec.DefaultEffort, "best": codec.Best}
)

func sorted[V any](m map[string]V) func(func(string, V) bool) {
	return func(yield func(string, V) bool) {
		for _, name := range slices.Sorted(maps.Keys(m)) {
			if !yield(name, m[name]) {
				return
			}
		}
	}
}

func learned(model tile.ID, b raster.Block) craft.Layer {
	return must(craft.Learn(model, b, tile.Default))
}

// inModel3 is compress for a model that the encoder no longer chooses by name.
func inModel3(effort codec.Effort, pictures ...raster.Block) vector {
	var f craft.File
	var recipe []byte
	tileEffort := map[codec.Effort]tile.Effort{codec.Fast: tile.Fast, codec.Best: tile.Best}[effort]
	for _, b := range pictures {
		const pamWithHeader, lastLine = 15, "ENDHDR\n"
		header, _, _ := bytes.Cut(craft.PAM(b), []byte(lastLine))
		recipe = append(append(recipe, pamWithHeader), text(append(header, lastLine...))...)
		f.Add(b, must(craft.Learn(tile.Filter, b, tileEffort)))
	}
	return exact(byte(source.PNM), recipe, craft.PAM(pictures...), f.Finish())
}

func addModels(c *catalogue) {
	for _, model := range models {
		addEncoded := func(name string, effort codec.Effort, paint func(p craft.Painter) []raster.Block) {
			c.add(fmt.Sprint(model, "-", name), func(p craft.Painter) vector {
				if model == codec.Filter {
					return inModel3(effort, paint(p)...)
				}
				return compress(craft.PAM(paint(p)...), codec.Options{Model: model, Effort: effort})
			})
		}
		addEncoded("every-depth", codec.DefaultEffort, everyDepth)
		addEncoded("shapes", codec.DefaultEffort, shapes)
		for name, effort := range sorted(efforts) {
			if model != codec.Raw {
				addEncoded(name, effort, looks)
			}
		}
	}
	for name, effort := range sorted(efforts) {
		c.add("graphic-large-"+name, func(p craft.Painter) vector {
			return compress(craft.PAM(lineArt(p)...), codec.Options{Model: codec.Graphic, Effort: effort})
		})
	}
	c.add("graphic-any-payload", anyPayload)
	c.add("graphic-colliding-keys", collidingKeys)
	c.add("paper-code-beyond-width", func(p craft.Painter) vector {
		b, dictionary := p.Paint(craft.Photo, 24, 16, 1, 8), append([]byte("\x00\x3f\xff\xff\xff\xff\xff\xfe"), p.Bytes(90)...)
		return joined(new(craft.File).Add(b, must(craft.Encode(tile.Paper, dictionary, b, tile.Default))).Finish())
	})
	c.add("patch-many-patches", manyPatches)
	c.add("filter-trained", func(craft.Painter) vector {
		return inModel3(codec.Best, testPicture("camera.png").Crop(200, 100, 176, 144))
	})
	c.add("auto-photo-with-mask", func(p craft.Painter) vector {
		b := p.Paint(craft.Photo, 48, 40, 3, 8)
		b.Planes = append(b.Planes, p.Paint(craft.Bilevel, 48, 40, 1, 8).Planes[0])
		return compress(craft.PAM(b), codec.Options{})
	})
}

func everyDepth(p craft.Painter) (pages []raster.Block) {
	for depth := 1; depth <= 16; depth++ {
		pages = append(pages, p.Paint([]craft.Look{craft.Saturated, craft.Photo}[depth%2], 10, 9, 1+depth%3, depth))
	}
	return pages
}

func shapes(p craft.Painter) (pages []raster.Block) {
	for _, s := range [][3]int{{1, 1, 1}, {1, 37, 2}, {37, 1, 3}, {2, 19, 4}, {3, 3, 5}, {9, 5, 7}, {9, 4, 16}} {
		pages = append(pages, p.Medley(s[0], s[1], s[2], 6))
	}
	return pages
}

// looks has no two pages of a kind, so each gets its own dictionary.
func looks(p craft.Painter) []raster.Block {
	return []raster.Block{
		testPicture("camera.png").Crop(230, 130, 64, 48), p.Paint(craft.Photo, 35, 19, 3, 8), p.Paint(craft.Constant, 9, 9, 2, 8),
		p.Paint(craft.Noise, 7, 6, 3, 16), p.Paint(craft.Bilevel, 40, 12, 1, 1), p.Paint(craft.Sparse, 20, 14, 1, 12),
		p.Paint(craft.Repeating, 40, 9, 4, 4),
	}
}

// lineArt is large enough for the largest tables of the graphic model.
func lineArt(p craft.Painter) []raster.Block {
	shaded, bilevel := testPicture("horse.png"), testPicture("horse.png").Select(0, 1)
	for i, v := range bilevel.Planes[0] {
		bilevel.Planes[0][i] = v >> 7
	}
	bilevel.Depth = 1
	shaded.Crop(0, 0, 150, 60).CopyFrom(p.Paint(craft.Repeating, 150, 60, shaded.Channels(), 8))
	bilevel.Crop(0, 0, 150, 40).CopyFrom(p.Paint(craft.Bilevel, 150, 40, 1, 1))
	return []raster.Block{shaded, bilevel, p.Paint(craft.Photo, 64, 48, 4, 4)}
}

// anyPayload has random bytes for payloads, and so choices that no encoder makes.
func anyPayload(p craft.Painter) vector {
	var f craft.File
	for i := range 24 {
		b := raster.NewBlock(20+p.IntN(20), 12, 1+p.IntN(6), 1+p.IntN(16))
		payload := p.Bytes(100)
		payload[0] = byte(i%3<<6 | 0x20 | i/3<<2)
		if i == 0 { // keeps the range coder's code at the very top of its width
			payload = slices.Concat([]byte("\xbf\xff\xff\xff\xff\xff\xff\xfc"), bytes.Repeat([]byte{0xff}, 40))
		}
		layer := craft.Layer{Model: tile.Graphic, Channels: b.Channels(), Payload: payload}
		b.Planes = must(reference.Decode(craft.Unhashed(b, layer), networks.Text))[0].Channels
		f.Add(b, layer)
	}
	return joined(f.Finish())
}

// collidingKeys has two samples whose completion keys share a slot and a check.
func collidingKeys(p craft.Painter) vector {
	b := p.Paint(craft.Noise, 16, 12, 2, 16)
	seen := map[uint32]uint16{}
	for v := uint16(1); ; v++ {
		t := (uint32(v) + 1) * 0x9E3779B1
		key := (t ^ t>>15) & (0x3FF<<22 | 0x3FFF)
		if other, found := seen[key]; found {
			b.Planes[0][40], b.Planes[0][41] = other, v
			return joined(new(craft.File).Add(b, learned(tile.Graphic, b)).Finish())
		}
		seen[key] = v
	}
}

// manyPatches has enough patches for the counts of the supports to be halved.
func manyPatches(craft.Painter) vector {
	b, piece := raster.NewBlock(4096, 528, 1, 8), testPicture("camera.png").Crop(230, 130, 64, 48)
	b.Crop(0, 0, 64, 16).CopyFrom(piece)
	b.Crop(4000, 520, 64, 8).CopyFrom(piece)
	layer := must(craft.Encode(tile.Patch, learned(tile.Patch, piece).Dictionary, b, tile.Fast))
	return joined(new(craft.File).Add(b, layer).Finish())
}

func addFilters(c *catalogue) {
	add := func(name string, plan craft.FilterPlan, paint func(p craft.Painter) []raster.Block) {
		c.add("filter-"+name, func(p craft.Painter) vector {
			var f craft.File
			for _, b := range paint(p) {
				f.Add(b, must(craft.Encode(tile.Filter, plan.Dictionary(p.Rand, b), b, tile.Best)))
			}
			return joined(f.Finish())
		})
	}
	one := func(look craft.Look, width, height, channels, depth int) func(craft.Painter) []raster.Block {
		return func(p craft.Painter) []raster.Block {
			return []raster.Block{p.Paint(look, width, height, channels, depth)}
		}
	}
	for size := range 3 {
		name, photo := fmt.Sprint("network-", size), one(craft.Photo, 36, 19, 3, 8)
		add(name, craft.FilterPlan{NetworkSize: size}, photo)
		add(name+"-changed", craft.FilterPlan{NetworkSize: size, Changes: true, Atoms: 3}, photo)
		add(name+"-wild", craft.FilterPlan{NetworkSize: size, Changes: true, Atoms: 5, Wild: true}, one(craft.Saturated, 17, 11, 3, 16))
	}
	for name, shape := range sorted(map[string][3]int{
		"1": {217, 151, 1}, "2": {128, 128, 2}, "4": {256, 256, 1}, "8": {301, 219, 2}, "16": {512, 512, 1},
	}) {
		c.add("filter-states-"+name, func(p craft.Painter) vector {
			p.Photo = testPicture("horse.png")
			b := raster.NewBlock(shape[0], shape[1], shape[2], 2)
			for i := range b.Planes {
				b.Planes[i] = p.Paint(craft.Photo, b.Width, b.Height, 1, b.Depth).Planes[0]
			}
			return inModel3(codec.Fast, b)
		})
	}
	add("most-atoms", craft.FilterPlan{Atoms: 64}, one(craft.Photo, 72, 40, 1, 8))
	add("one-atom", craft.FilterPlan{Atoms: 1}, one(craft.Photo, 48, 24, 1, 8))
	add("uneven-levels", craft.FilterPlan{Uneven: true}, one(craft.Uneven, 30, 20, 2, 8))
	add("widest-levels", craft.FilterPlan{Uneven: true, Wild: true}, one(craft.Noise, 24, 16, 1, 12))
	add("shared-predictors", craft.FilterPlan{Shared: 2, Atoms: 2}, func(p craft.Painter) []raster.Block {
		return []raster.Block{p.Paint(craft.Photo, 9, 9, 5, 16), p.Paint(craft.Photo, 9, 9, 1, 1)}
	})
	add("copied-and-constant", craft.FilterPlan{}, func(p craft.Painter) []raster.Block {
		b, flat := p.Paint(craft.Photo, 14, 9, 2, 8), p.Paint(craft.Constant, 14, 9, 2, 8)
		b.Planes = slices.Concat(b.Planes, flat.Planes, b.Planes, flat.Planes[:1])
		return []raster.Block{b, flat}
	})
	c.add("filter-empty-dictionary", func(craft.Painter) vector {
		return joined(new(craft.File).Add(raster.NewBlock(3, 2, 1, 8), craft.Layer{Model: tile.Filter, Channels: 1, Payload: []byte{0}}).Finish())
	})
}

func addSharedDictionaries(c *catalogue) {
	for model, id := range sorted(map[string]tile.ID{"paper": tile.Paper, "patch": tile.Patch, "filter": tile.Filter}) {
		name := "shared-" + model
		c.add(name+".dict", func(p craft.Painter) vector { return vector{file: must(craft.DictionaryFile(id, p.Photo))} })
		coded := func(p craft.Painter, external bool) vector {
			d := must(codec.ReadDictionary(bytes.NewReader(earlier(name + ".dict"))))
			pictures := craft.PAM(p.Paint(craft.Photo, 24, 17, 3, 8), p.Paint(craft.Photo, 24, 17, 1, 10))
			return compress(pictures, codec.Options{Dictionary: d, External: external})
		}
		c.add(name+"-embedded", func(p craft.Painter) vector { return coded(p, false) })
		c.add(name+"-external", func(p craft.Painter) vector {
			v := coded(p, true)
			v.dictionary = name + ".dict"
			return v
		})
	}
}

// tiled adds a page of several tiles, each coded by layers.
func tiled(f *craft.File, b raster.Block, width, height int, layers func(i int, t raster.Block) []craft.Layer) {
	page := container.Page{Info: craft.Grey(b), TileWidth: width, TileHeight: height}
	f.Page(page.Info, width, height)
	for i := range page.Tiles() {
		r := page.TileBounds(i)
		t := b.Crop(r.Min.X, r.Min.Y, r.Dx(), r.Dy())
		f.Tile(container.HashSamples(t), layers(i, t)...)
	}
}
