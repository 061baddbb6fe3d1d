package main

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

func addOtherSources(c *catalogue) {
	for name, file := range pairs(
		"pnm-bilevel: bilevel.pbm", "pnm-every-depth: every-depth.pnm", "pnm-plain: plain.pgm", "pnm-16-channels: 16-channels.pam",
		"bmp-palette: palette.bmp", "bmp-top-down: colour-top-down.bmp",
	) {
		c.add(name, func(craft.Painter) vector { return modelled(testImage("edge-" + file)) })
	}
	for name, options := range pairs(
		"pnm-plain-bilevel: -monochrome -compress none pbm:", "pnm-plain-colour: -compress none ppm:", "pnm-colour: ppm:", "pnm-alpha: pam:",
		"pnm-cmyk: -colorspace CMYK pam:", "bmp-1-bit: -monochrome bmp3:", "bmp-os2: -alpha off -colors 40 -compress none bmp2:",
		"bmp-565: -alpha off -define bmp:subtype=RGB565 bmp:", "bmp-alpha: bmp:",
	) {
		c.add(name, func(craft.Painter) vector {
			return modelled(tool(testImage("edge-under-alpha-0.png"), "png", "any", "convert IN -strip "+options+"OUT"))
		})
	}
	c.add("pnm-odd", func(craft.Painter) vector { return modelled([]byte(oddPNM)) })
	c.add("pnm-plain-wrapped", wrappedPGM)
	c.add("pixels-pnm", func(craft.Painter) vector { return pixelsOnly([]byte(oddPNM)) })
	c.add("pixels-bmp", func(craft.Painter) vector { return pixelsOnly(testImage("edge-palette.bmp")) })
	c.add("bmp-recipe-fixed-bits", func(p craft.Painter) vector {
		b := p.Paint(craft.Noise, 5, 3, 3, 10)
		recipe := slices.Concat(text([]byte("BM")), craft.Numbers(65, 0, 3, 3, 10, 13, 16, 1<<30, 0), []byte("after"))
		return fromRecipe(source.BMP, recipe, source.Page{Info: raster.Info{Width: 5, Height: 3, Channels: 3, Depth: 10, Color: raster.RGB}, Samples: b})
	})
	for name, original := range sorted(map[string][]byte{
		"empty":      nil,
		"plain":      []byte("no image"),
		"zstandard":  bytes.Repeat([]byte("no image, "), 50),
		"two-chunks": make([]byte, 1<<22+1),
		"broken-png": testImage("edge-grey-1.png")[:100],
	}) {
		c.add("stored-"+name, func(craft.Painter) vector { return compress(original, codec.Options{}) })
	}
}

// wrappedPGM breaks its lines at a column, and not after a number of samples.
func wrappedPGM(p craft.Painter) vector {
	file, column := []byte("P2\n30 20\n15"), 99
	for _, v := range p.Paint(craft.Noise, 30, 20, 1, 4).Planes[0] {
		gap, digits := " ", strconv.Itoa(int(v))
		if column += 1 + len(digits); column > 30 {
			gap, column = "\n", len(digits)
		}
		file = append(file, gap+digits...)
	}
	return modelled(append(file, '\n'))
}

const oddPNM = "P4 # padding\n3 3\n\xa5\x45\xff" +
	"\nP2\t3 2 9\n1 002\n# a comment that is longer than sixteen bytes\n3\r4  5 6\n" +
	"P7\nWIDTH 2\nHEIGHT 1\nDEPTH 2\nMAXVAL 1\nTUPLTYPE BLACKANDWHITE_ALPHA\nENDHDR\n\x00\x01\x01\x00" +
	"P7\nWIDTH 1\nHEIGHT 1\nDEPTH 1\nMAXVAL 1000\nTUPLTYPE GRAYSCALE\nENDHDR\n\x03\xe7" +
	"after the end"
