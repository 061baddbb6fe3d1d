package main

import (
	"bytes"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/tiff"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

func plainTIFF(b raster.Block) []byte {
	info := craft.Grey(b)
	if b.Channels() >= 3 {
		info.Color = raster.RGB
	}
	var file bytes.Buffer
	meta := []raster.Metadata{{ICCProfile: []byte("profile"), DPIX: 300, DPIY: 150}}
	must(tiff.Export(&file, &source.Memory{Pages: []source.Page{{Info: info, Samples: b}}}, meta))
	return file.Bytes()
}

func tiffcp(file []byte, options string) []byte {
	return tool(file, "tif", "tif", "tiffcp "+options+" IN OUT")
}

func addTIFF(c *catalogue) {
	for _, name := range []string{"pages", "lzw-tiles", "packbits-tiles", "deflate-tiles"} {
		c.add("tiff-"+name, func(craft.Painter) vector { return modelled(testImage("edge-" + name + ".tif")) })
	}
	for name, options := range pairs(
		"strips: -c none -r 4", "planar: -c none -p separate -r 7", "planar-tiles: -c lzw -p separate -t -w 16 -l 16",
		"tiles: -c none -t -w 16 -l 16", "bigtiff: -8 -c zip -r 5", "reversed: -c packbits -f lsb2msb", "predictor-tiles: -c zip:2 -t -w 16 -l 16",
	) {
		c.add("tiff-"+name, func(p craft.Painter) vector {
			return modelled(tiffcp(plainTIFF(p.Paint(craft.Sparse, 21, 18, 3, 8)), options))
		})
	}
	for name, options := range pairs("predictor-16-big-endian: -B -c lzw:2", "predictor-16-little-endian: -L -c zip:2") {
		c.add("tiff-"+name, func(p craft.Painter) vector {
			return modelled(tiffcp(plainTIFF(p.Paint(craft.Photo, 11, 7, 3, 16)), options))
		})
	}
	for name, options := range pairs("lzw: -c lzw -r 999", "packbits: -c packbits -r 50") {
		c.add("tiff-"+name, func(p craft.Painter) vector { return modelled(tiffcp(plainTIFF(worsening(p)), options)) })
	}
	c.add("pixels-tiff", func(craft.Painter) vector { return pixelsOnly(tiffcp(testImage("edge-pages.tif"), "-c lzw")) })
}

// worsening makes LZW clear its table both when its ratio falls and when it is full.
func worsening(p craft.Painter) raster.Block {
	b := p.Paint(craft.Repeating, 200, 250, 1, 8)
	b.Crop(0, 0, 200, 55).CopyFrom(raster.NewBlock(200, 55, 1, 8))
	b.Crop(0, 110, 200, 30).CopyFrom(p.Paint(craft.Sparse, 200, 30, 1, 8))
	return b
}

// fromRecipe returns the file of some pages and a recipe that no encoder wrote.
func fromRecipe(id source.ID, recipe []byte, pages ...source.Page) vector {
	return exact(byte(id), recipe, must(craft.Rebuild(id, recipe, pages)), pagesIn(tile.Graphic, pages...).Finish())
}

func text(b []byte) []byte { return append(craft.Numbers(len(b)), b...) }

func addTIFFRecipes(c *catalogue) {
	for name, depth := range sorted(map[string]int{"whole-bytes": 8, "part-bytes": 3}) {
		c.add("tiff-recipe-padding-"+name, func(p craft.Painter) vector { return paddedTiles(p, depth) })
	}
	c.add("tiff-recipe-packbits", func(p craft.Painter) vector {
		var series []int
		for range 80 {
			series = append(series, 1+p.IntN(4), []int{0, 0, 1, 2, 3, 128, 254, 255, 255}[p.IntN(9)])
		}
		return oneStrip(p.Paint(craft.Sparse, 150, 24, 1, 8), packBitsMethod, craft.Numbers(append(series, 0)...))
	})
	for name, method := range sorted(map[string]int{"lzw": lzwMethod, "old-lzw": oldLZWMethod}) {
		// An early clear lowers the limit to 300, and a code past that lifts it.
		c.add("tiff-recipe-"+name, func(p craft.Painter) vector {
			return oneStrip(worsening(p), method, craft.Numbers(44, 256, 43, 0, 0))
		})
	}
	c.add("tiff-recipe-lzw-full-at-end", func(p craft.Painter) vector {
		return oneStrip(p.Paint(craft.Noise, 5, 1, 1, 8), lzwMethod, craft.Numbers(3, 256, 0))
	})
	// Every code is a literal, so neither a full table nor a falling ratio clears.
	c.add("tiff-recipe-lzw-never-clears", func(craft.Painter) vector {
		b := raster.NewBlock(200, 160, 1, 8)
		return oneStrip(b, lzwMethod, slices.Concat(craft.Numbers(2, 0), bytes.Repeat(craft.Numbers(1, 0), 20_100), craft.Numbers(0)))
	})
	c.add("tiff-recipe-tables-first", func(p craft.Painter) vector {
		b, n := p.Paint(craft.Photo, 4, 3, 1, 8), craft.Numbers
		page := source.Page{Info: craft.Grey(b), Samples: b}
		return fromRecipe(source.TIFF, slices.Concat(
			n(0, 0, 1, packBitsMethod, 0, 0, 1, 0, 0, 0),
			n(4, 0, 3, 1, 100, 1, 14, 0), n(5, 0, 3, 0), n(5, 2, 1, 1, 18, 0), n(4, 2, 1, 0), n(0),
		), page, page)
	})
	c.add("tiff-recipe-lzw-ending", func(p craft.Painter) vector {
		return oneStrip(p.Paint(craft.Photo, 1, 1, 1, 8), lzwMethod, craft.Numbers(3, 21))
	})
}

// paddedTiles has every filler and every kind of piece, and tables on both sides
// of their segments.
func paddedTiles(p craft.Painter, depth int) vector {
	b := p.Paint(craft.Noise, 10, 9, 1, depth)
	info := craft.Grey(b)
	info.Color, info.Palette = raster.Indexed, [][4]uint16{{1, 2, 3, 65535}, {400, 500, 600, 65535}}
	n, segment := craft.Numbers, craft.Numbers(3, 0, 2)
	spelled := p.Bytes(depth - 2*depth/8)
	return fromRecipe(source.TIFF, slices.Concat(
		n(1, 1), text([]byte("profile")), n(0, 0, 0, 8, 6, 5, 1, 3, 118, 1, 118, 1),
		n(1), text([]byte("II*\x00")), n(4, 0, 3, 1, 200, 2, 7, 0), n(5, 0, 1, 0),
		segment,
		segment, text(slices.Concat(n(1, 1, 1, 4), spelled, n(1, 2, 1, 3, 0))),
		segment, text(n(1, 2, 2, 3)),
		segment, text(n(1, 1, 0)),
		n(2, 5), n(6, 0), n(7, 0), n(4, 0, 7, 0), n(5, 0, 0, 2, 3, 0), n(0),
	), source.Page{Info: info, Samples: b})
}
