package main

import (
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

func init() { families = append(families, addOnceJPEG, addBadOnceJPEG) }

var onceJPEGSamplings = map[string][]int{
	"grey": {0x11}, "444": {0x11, 0x11, 0x11}, "422": {0x21, 0x11, 0x11}, "440": {0x12, 0x11, 0x11}, "420": {0x22, 0x11, 0x11},
}

func addOnceJPEG(c *catalogue) {
	for name, factors := range sorted(onceJPEGSamplings) {
		c.add("once-jpeg-"+name, func(p craft.Painter) vector { return anyCorrections(p, factors) })
	}
	c.addEncoded("once-jpeg-recovered", craft.OnceJPEGModel, tile.Default, func(p craft.Painter) []raster.Block {
		j := craft.OnceJPEG{Left: 3, Top: 10, Corrections: craft.NoCorrections}
		j.Coefficients = p.Transformed(craft.Photo, craft.StandardFrame(80, 64, 75, onceJPEGSamplings["420"]...))
		b := must(j.Picture())
		b.Crop(30, 20, 3, 3).CopyFrom(p.Paint(craft.Noise, 3, 3, 3, 8))
		return []raster.Block{b.Crop(0, 0, 70, 50)}
	})
	c.addEncoded("once-jpeg-other-pictures", craft.OnceJPEGModel, tile.Default, func(p craft.Painter) []raster.Block {
		return []raster.Block{
			p.Paint(craft.Photo, 17, 11, 3, 8), p.Paint(craft.Saturated, 20, 12, 1, 8),
			p.Paint(craft.Photo, 3, 2, 2, 8), p.Paint(craft.Photo, 3, 2, 4, 8), p.Paint(craft.Photo, 3, 2, 3, 7), p.Paint(craft.Photo, 3, 2, 1, 16),
		}
	})
}

// anyCorrections has frames that no encoder would choose, and random bytes for corrections.
func anyCorrections(p craft.Painter, factors []int) vector {
	var f craft.File
	add := func(j craft.OnceJPEG) {
		shape, layer, err := j.Layer(tile.Fast)
		check(err)
		f.Add(must(layer.Samples(shape)), layer)
	}
	coefficients := func(width, height int) raster.Block {
		return p.Transformed(craft.Saturated, craft.StandardFrame(width, height, 40, factors...))
	}
	left, top := factors[0]>>4*8-1, factors[0]&15*8-1
	add(craft.OnceJPEG{Coefficients: coefficients(32, 32), Corrections: p.Bytes(1200)})
	add(craft.OnceJPEG{Left: left, Top: top, Coefficients: coefficients(left+20, top+20), Corrections: p.Bytes(600)})
	add(craft.OnceJPEG{Left: 2, Top: 3, Repeats: 1, Coefficients: coefficients(13, 11), Corrections: craft.NoCorrections})
	// Chroma is smoothed across only from a width of 5.
	add(craft.OnceJPEG{Coefficients: p.Transformed(craft.Noise, craft.StandardFrame(4, 3, 80, factors...)), Corrections: craft.NoCorrections})
	add(craft.OnceJPEG{Left: 1, Coefficients: p.Transformed(craft.Noise, craft.StandardFrame(5, 4, 80, factors...)), Corrections: craft.NoCorrections})
	add(craft.OnceJPEG{Coefficients: p.WildCoefficients(craft.StandardFrame(16, 8, 50, factors...)), Corrections: craft.NoCorrections})
	// An empty stream gives the largest class, mode and numbers.
	add(craft.OnceJPEG{Left: 6, Top: 6, Coefficients: coefficients(9, 9)})
	return joined(f.Finish())
}

func addBadOnceJPEG(c *catalogue) {
	build := func(j craft.OnceJPEG, factors ...int) (raster.Block, craft.Layer) {
		page := craft.StandardFrame(j.Left+1, j.Top+1, 50, factors...).Page()
		j.Coefficients = page.NewBlock(page.Width, page.Height)
		shape, layer, err := j.Layer(tile.Fast)
		check(err)
		return shape, layer
	}
	// A grey payload has the form at 3, and the length at 4.
	grey, valid := build(craft.OnceJPEG{}, 0x11)
	replaced := func(from, to int, with ...byte) []byte {
		l := valid
		l.Payload = slices.Concat(l.Payload[:from], with, l.Payload[to:])
		return craft.Unhashed(grey, l)
	}
	raw := func(dictionary, payload []byte) []byte {
		return craft.Unhashed(raster.NewBlock(1, 1, 2, 8), craft.Layer{Model: craft.OnceJPEGModel, Channels: 2, Dictionary: dictionary, Payload: payload})
	}
	c.addBadFiles(craft.Invalid, map[string][]byte{
		"once-jpeg-dictionary":      craft.Unhashed(grey, craft.Layer{Model: valid.Model, Channels: 1, Dictionary: []byte{0}, Payload: valid.Payload}),
		"once-jpeg-raw-dictionary":  raw([]byte{0}, []byte{1, 2}),
		"once-jpeg-raw-length":      raw(nil, []byte{1, 2, 3}),
		"once-jpeg-repeats":         craft.Unhashed(build(craft.OnceJPEG{Repeats: 2}, 0x11)),
		"once-jpeg-left":            craft.Unhashed(build(craft.OnceJPEG{Left: 8}, 0x12, 0x11, 0x11)),
		"once-jpeg-top":             craft.Unhashed(build(craft.OnceJPEG{Top: 8}, 0x21, 0x11, 0x11)),
		"once-jpeg-grey-sampling":   craft.Unhashed(build(craft.OnceJPEG{}, 0x12)),
		"once-jpeg-luma-sampling":   craft.Unhashed(build(craft.OnceJPEG{}, 0x31, 0x11, 0x11)),
		"once-jpeg-chroma-sampling": craft.Unhashed(build(craft.OnceJPEG{}, 0x22, 0x11, 0x21)),
		"once-jpeg-no-components":   replaced(2, len(valid.Payload)),
		"once-jpeg-form":            replaced(3, 4, 201),
		"once-jpeg-length":          replaced(4, 5, valid.Payload[4]+1),
		"once-jpeg-long-length":     replaced(4, 5, valid.Payload[4]|0x80, 0),
		"once-jpeg-coefficients":    replaced(5, 6, 3),
	})
}
