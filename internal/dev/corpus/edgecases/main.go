// Command edgecases writes the generated files of testimages/ to a folder:
//
//	go run ./internal/dev/corpus/edgecases testimages
package main

import (
	"bytes"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/png"
	"github.com/mdlz/mdlz/internal/source/pnm"
	"github.com/mdlz/mdlz/internal/source/tiff"
)

// The usual size is a multiple of neither a patch nor a byte of pixels.
const width, height = 37, 21

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: edgecases FOLDER")
	}
	for name, file := range files() {
		check(os.WriteFile(filepath.Join(os.Args[1], "edge-"+name), file, 0o644))
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func files() map[string][]byte {
	all := map[string][]byte{
		"1x1.png":           export(png.Export, picture(1, 1, raster.RGB, 3, 8)),
		"one-row.png":       export(png.Export, picture(131, 1, raster.Grey, 1, 8)),
		"one-column.png":    export(png.Export, picture(1, 131, raster.RGB, 3, 8)),
		"grey-alpha.png":    export(png.Export, withAlpha(usual(raster.Grey, 2, 8))),
		"under-alpha-0.png": export(png.Export, withAlpha(usual(raster.RGB, 4, 8))),
		"rgba-16.png":       export(png.Export, withAlpha(usual(raster.RGB, 4, 16))),
		"palette.png":       export(png.Export, withPalette(usual(raster.Indexed, 1, 4))),

		"bilevel.pbm":     export(pnm.Export, usual(raster.InvertedGrey, 1, 1)),
		"16-channels.pam": export(pnm.Export, picture(11, 9, raster.RGB, 16, 8)),
		"every-depth.pnm": export(pnm.Export, everyDepth()...),
		"plain.pgm":       plainPGM(usual(raster.Grey, 1, 10)),

		"pages.tif": export(tiff.Export, usual(raster.CMYK, 4, 8), signed(picture(9, 30, raster.Grey, 1, 16)),
			withPalette(usual(raster.Indexed, 1, 2)), picture(16, 8, raster.RGB, 3, 12)),
		"lzw-tiles.tif":       tiledTIFF(usual(raster.Grey, 1, 8), lzwScheme),
		"packbits-tiles.tif":  tiledTIFF(usual(raster.Grey, 1, 4), packBitsScheme),
		"deflate-tiles.tif":   tiledTIFF(usual(raster.Grey, 1, 16), deflateScheme),
		"palette.bmp":         bitmap(withPalette(usual(raster.Indexed, 1, 4)), false),
		"colour-top-down.bmp": bitmap(usual(raster.RGB, 3, 8), true),
	}
	for _, depth := range []int{1, 2, 4, 8, 16} {
		all[fmt.Sprintf("grey-%d.png", depth)] = export(png.Export, usual(raster.Grey, 1, depth))
	}
	return all
}

// picture draws ramps, a disc at full scale, a band of zeros and some noise.
func picture(w, h int, color raster.Color, channels, depth int) source.Page {
	random := rand.NewPCG(uint64(channels), uint64(depth))
	b := raster.NewBlock(w, h, channels, depth)
	for c, plane := range b.Planes {
		for i := range plane {
			x, y := i%w, i/w
			switch dx, dy := x-w/2-c, y-h/2; {
			case dx*dx+dy*dy < min(w, h)*min(w, h)/12:
				plane[i] = uint16(b.MaxValue())
			case (x+y)%32 < 28:
				ramp := (1400*x + 900*y + 11000*c + int(random.Uint64()>>54)) % (1 << 16)
				plane[i] = uint16(ramp >> (16 - depth))
			}
		}
	}
	return source.Page{Info: raster.Info{Width: w, Height: h, Channels: channels, Depth: depth, Color: color}, Samples: b}
}

func usual(color raster.Color, channels, depth int) source.Page {
	return picture(width, height, color, channels, depth)
}

func everyDepth() (pages []source.Page) {
	for depth := 1; depth <= raster.MaxDepth; depth++ {
		pages = append(pages, picture(19, 11, raster.Grey, 1, depth))
	}
	return pages
}

// withAlpha takes the last channel as alpha, and makes the top third transparent.
func withAlpha(p source.Page) source.Page {
	p.Info.Alpha = raster.StraightAlpha
	clear(p.Samples.Planes[p.Info.Channels-1][:p.Info.Height/3*p.Info.Width])
	return p
}

// withPalette gives a page colours in no order.
func withPalette(p source.Page) source.Page {
	for i := range 1 << p.Info.Depth {
		p.Info.Palette = append(p.Info.Palette, [4]uint16{0x101 * uint16(byte(97*i)), 0x101 * uint16(byte(200-53*i)), 0x101 * uint16(byte(17*i)), math.MaxUint16})
	}
	return p
}

func signed(p source.Page) source.Page {
	p.Info.Signed = true
	return p
}

func export(write source.Exporter, pages ...source.Page) []byte {
	meta := make([]raster.Metadata, len(pages))
	meta[0].DPIX, meta[0].DPIY = 300, 300
	for i := range meta {
		meta[i].PackedDepth = true // odd depths are the point
	}
	var file bytes.Buffer
	_, err := write(&file, &source.Memory{Pages: pages}, meta)
	check(err)
	return file.Bytes()
}
