package main

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/png"
	"slices"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

// poster is longer than deflate's window and full of matches, yet cheap to keep.
func poster() raster.Block {
	b := testPicture("camera.png").Crop(120, 40, 224, 160)
	for y := range b.Height - 3 {
		for x, v := range b.Row(0, y) {
			b.Row(0, y)[x] = v & 0xC0
		}
	}
	return b
}

func greyPNG(b raster.Block) []byte {
	m := image.NewGray(image.Rect(0, 0, b.Width, b.Height))
	m.Pix = craft.Page(b).Bytes()
	var file bytes.Buffer
	check(png.Encode(&file, m))
	return file.Bytes()
}

func addZlibWriters(c *catalogue) {
	const optipng = "optipng -force -nx -out OUT IN "
	for name, command := range pairs(
		"zlib-1: "+optipng+"-zc1 -zm8 -zs0 -f0",
		"zlib-3: "+optipng+"-zc3 -zm3 -zs0 -f1",
		"zlib-4: "+optipng+"-zc4 -zm1 -zs0 -f2 -zw1k",
		"zlib-6: "+optipng+"-zc6 -zm8 -zs0 -f5",
		"zlib-9: "+optipng+"-zc9 -zm9 -zs0 -f3",
		"zlib-filtered: "+optipng+"-zc7 -zm8 -zs1 -f4",
		"zlib-huffman: "+optipng+"-zc9 -zm8 -zs2 -f4",
		"zlib-rle: "+optipng+"-zc9 -zm5 -zs3 -f0",
		"zopfli: zopflipng --always_zopflify --filters=e IN OUT",
	) {
		c.add("png-"+name, func(craft.Painter) vector { return modelled(tool(greyPNG(poster()), "png", "png", command)) })
	}
	for name, level := range sorted(map[string]int{"stored": 0, "fast": 1, "default": 6, "huffman": zlib.HuffmanOnly}) {
		c.add("png-go-"+name, func(craft.Painter) vector {
			b := poster()
			return modelled(pngFile(ihdr(b, 0), pngChunk("IDAT", deflated(level, 20_000, scanlines(b, 0))), pngChunk("IEND")))
		})
	}
	c.add("png-long-matches-zlib", func(craft.Painter) vector {
		return modelled(tool(testImage("horse.png"), "png", "png", optipng+"-zc6 -zm8 -zs0 -f0"))
	})
	c.add("png-long-matches-zopfli", func(craft.Painter) vector {
		b := poster().Crop(0, 60, 224, 100)
		b.Crop(0, 30, 224, 12).CopyFrom(b.Crop(0, 10, 224, 12))
		b.Crop(0, 60, 224, 9).CopyFrom(raster.NewBlock(224, 9, 1, 8))
		return modelled(tool(greyPNG(b), "png", "png", "zopflipng --always_zopflify --filters=0 IN OUT"))
	})
	c.add("png-two-segments", func(p craft.Painter) vector {
		b := p.Paint(craft.Repeating, 64, 66, 1, 8)
		return modelled(pngFile(ihdr(b, 0), pngChunk("IDAT", deflated(1, 2, scanlines(b, 0))), pngChunk("IEND")))
	})
}

func words(values ...int) (b []byte) {
	for _, v := range values {
		b = binary.BigEndian.AppendUint32(b, uint32(v))
	}
	return b
}

func pngFile(chunks ...[]byte) []byte {
	return append([]byte("\x89PNG\r\n\x1a\n"), slices.Concat(chunks...)...)
}

func pngChunk(kind string, parts ...[]byte) []byte {
	body := append([]byte(kind), slices.Concat(parts...)...)
	return slices.Concat(words(len(body)-4), body, binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(body)))
}

func ihdr(b raster.Block, colourType byte) []byte {
	return pngChunk("IHDR", words(b.Width, b.Height), []byte{byte(b.Depth), colourType, 0, 0, 0})
}

// scanlines returns unfiltered rows, with spare in the last byte of every other.
func scanlines(b raster.Block, spare byte) (plain []byte) {
	row := make([]byte, 1+raster.PackedSize(b.Width*b.Channels(), b.Depth))
	for y := range b.Height {
		raster.Pack(row[1:], b.Rows(nil, y), b.Depth, raster.BigEndian)
		row[len(row)-1] |= spare * byte(y%2)
		plain = append(plain, row...)
	}
	return plain
}

// deflated returns a zlib stream that is flushed every so many bytes.
func deflated(level, every int, plain []byte) []byte {
	var stream bytes.Buffer
	w := must(zlib.NewWriterLevel(&stream, level))
	for piece := range slices.Chunk(plain, every) {
		if must(w.Write(piece)) == every {
			check(w.Flush())
		}
	}
	check(w.Close())
	return stream.Bytes()
}

func imageData(b raster.Block) []byte { return deflated(9, 1<<20, scanlines(b, 0)) }

func addPNG(c *catalogue) {
	for _, name := range []string{"1x1", "grey-1", "grey-2", "grey-4", "grey-16", "grey-alpha", "under-alpha-0", "rgba-16", "palette"} {
		c.add("png-"+name, func(craft.Painter) vector { return modelled(testImage("edge-" + name + ".png")) })
	}
	for _, name := range []string{"grey-2", "one-column", "under-alpha-0"} {
		c.add("png-interlaced-"+name, func(craft.Painter) vector {
			return modelled(tool(testImage("edge-"+name+".png"), "png", "png", "optipng -force -nx -i1 -f5 -out OUT IN"))
		})
	}
	for name, build := range sorted(map[string]func(craft.Painter) []byte{"animated": animatedPNG, "odd": oddPNG}) {
		c.add("png-"+name, func(p craft.Painter) vector { return modelled(build(p)) })
		c.add("pixels-png-"+name, func(p craft.Painter) vector { return pixelsOnly(build(p)) })
	}
}

func pixelsOnly(original []byte) vector {
	return compress(original, codec.Options{Model: codec.Graphic, Pixels: true, Strict: true})
}

func animatedPNG(p craft.Painter) []byte {
	first, second := p.Paint(craft.Photo, 12, 9, 3, 8), p.Paint(craft.Photo, 5, 4, 3, 8)
	control := func(sequence int, b raster.Block) []byte {
		return pngChunk("fcTL", words(sequence, b.Width, b.Height, 0, 0, 1<<16|10), []byte{0, 0})
	}
	data := imageData(second)
	return pngFile(ihdr(first, 2), pngChunk("tRNS", []byte{0, 1, 0, 2, 0, 3}), pngChunk("acTL", words(2, 0)),
		control(0, first), pngChunk("IDAT", imageData(first)),
		control(1, second), pngChunk("fdAT", words(2), data[:9]), pngChunk("fdAT", words(3), data[9:]), pngChunk("IEND"))
}

// oddPNG has every place in which a PNG file can hold bytes that are no samples.
func oddPNG(p craft.Painter) []byte {
	b := p.Paint(craft.Photo, 29, 20, 1, 2)
	data := append(deflated(9, 1<<20, append(scanlines(b, 0x2B), "surplus"...)), "tail"...)
	return pngFile(ihdr(b, 3), pngChunk("iCCP", []byte("name\x00\x00"), deflated(9, 99, []byte("profile"))),
		pngChunk("PLTE", p.Bytes(12)), pngChunk("tRNS", []byte{0, 128}), pngChunk("pHYs", words(2835, 2835), []byte{1}),
		pngChunk("IDAT", data[:8]), pngChunk("IDAT", data[8:16]), pngChunk("IDAT"), pngChunk("gaPs", []byte("gap")), pngChunk("IDAT", data[16:]),
		pngChunk("tEXt", []byte("Title\x00Chelsea")), pngChunk("IEND"), []byte("after the end"))
}
