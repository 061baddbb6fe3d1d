package main

import (
	"image"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
	"github.com/mdlz/mdlz/spec/internal/specimen"
)

func addCellPages(c *catalogue) {
	c.add("cells-wide-every-type", func(p craft.Painter) vector {
		var pages []source.Page
		for number := range specimen.WideTypes {
			pages = append(pages, specimen.Wide(p, number, 3, 2, 1+number%3))
		}
		pages[2].Info.Color, pages[4].Info.Alpha = raster.RGB, raster.StraightAlpha
		return joined(pagesIn(tile.Raw, pages...).Finish())
	})
	c.add("cells-coefficient-parameters", coefficientParameters)
	c.add("cells-tiles-and-layers", func(p craft.Painter) vector {
		var f craft.File
		for _, b := range []raster.Block{
			specimen.Coefficients(p, specimen.Frame(p, 40, 20, 0x21, 0x11, 0x11), 15).Samples,
			p.Paint(craft.Photo, 3, 3, 3, 8), specimen.Wide(p, 2, 5, 3, 3).Samples,
		} {
			tiled(&f, b, 2, 2, func(i int, t raster.Block) []craft.Layer {
				if i%2 == 0 {
					return []craft.Layer{learned(tile.Raw, t)}
				}
				return []craft.Layer{learned(tile.Raw, t.Select(0, 2)), learned(tile.Raw, t.Select(2, 1))}
			})
		}
		chunks := f.Finish()
		return joined(slices.Insert(chunks, len(chunks)-1, chunks[page]))
	})
}

// coefficientParameters has each transform, precision and sort of form, and spare cells.
func coefficientParameters(p craft.Painter) vector {
	var pages []source.Page
	for transform, factors := range [][]int{{0x11, 0x13}, {0x21, 0x11, 0x11}, {0x11, 0x11, 0x11, 0x11}, {0x41, 0x11, 0x11, 0x11}} {
		f := specimen.Frame(p, 7, 5, factors...)
		f.Transform, f.Precision, f.Overhang = cosine.Transform(transform), 8+transform%2*4, image.Pt(transform/3, one(transform == 0))
		f.Components[0].Steps[63] = 65535
		f.Components[1].Steps = cosine.StandardSteps([]int{0, 48, 120, 199}[transform])
		if transform > 0 {
			f.Components[2].Steps = f.Components[transform%2].Steps
		}
		pages = append(pages, specimen.Coefficients(p, f, 15))
	}
	return joined(pagesIn(tile.Raw, pages...).Finish())
}

func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// oneCell returns a file that claims to be exact, so that no hash covers its
// fields. Its page is one cell of one channel, and fields start at its colour.
func oneCell(fields []byte, model tile.ID, payloadSize int, more ...craft.Chunk) []byte {
	return craft.Join(slices.Concat([]craft.Chunk{
		{'H', 1, byte(specimen.Parts), 1, 0},
		craft.NewChunk('C', fields, 0, 1, 1, 1, 1, 1),
		craft.NewChunk('T', make([]byte, payloadSize), 0, 0, 1, 1, int(model), 0),
	}, more, []craft.Chunk{craft.NewChunk('E', make([]byte, 32), 1, 0)})...)
}

func addBadCellPages(c *catalogue) {
	float32s := []byte{0, 0, 2, 1}
	coefficients := func(parameters ...byte) []byte { return oneCell(append([]byte{0, 0, 1}, parameters...), tile.Raw, 128) }
	c.addBadFiles(craft.Invalid, map[string][]byte{
		"cells-colour":           oneCell([]byte{2, 0, 2, 1}, tile.Raw, 4),
		"cells-alpha-channel":    oneCell([]byte{0, 1, 2, 1}, tile.Raw, 4),
		"cells-kind":             oneCell([]byte{0, 0, 0}, tile.Raw, 2),
		"cells-no-type":          oneCell(float32s[:3], tile.Raw, 4),
		"cells-after-type":       oneCell([]byte{0, 0, 2, 1, 0}, tile.Raw, 4),
		"cells-raw-length":       oneCell(float32s, tile.Raw, 2),
		"cells-model-for-pixels": oneCell(float32s, tile.Graphic, 4),
		"cells-page-differs":     oneCell(float32s, tile.Raw, 4, craft.NewChunk('P', nil, 0, 1, 1, 1, 1, 1, 16, 0, 0, 0, 0)),
		"cells-model-for-cells":  craft.Join(with(craft.Chunks(exact(4, []byte{5}, nil, example()).file), craft.NewChunk('T', nil, 0, 0, 1, 1, 8, 0))...),
		"cells-too-few":          coefficients(9, 8, 0x80, 0x11, 50),
		"cells-precision":        coefficients(8, 8, 0x90, 0x11, 50),
		"cells-transform":        coefficients(8, 8, 0x81, 0x11, 50),
		"cells-sampling":         coefficients(8, 8, 0x80, 0x10, 50),
		"cells-form-later":       coefficients(8, 8, 0x80, 0x11, 201),
		"cells-form-not-highest": coefficients(8, 8, 0x80, 0x11, 100),
		"cells-after-components": coefficients(8, 8, 0x80, 0x11, 50, 0),
	})
	c.addBadFiles(craft.Unsupported, map[string][]byte{
		"cells-kind": oneCell([]byte{0, 0, 99, 1}, tile.Raw, 4),
		"cells-type": oneCell([]byte{0, 0, 2, 7}, tile.Raw, 4),
	})
}
