package reference

import (
	"bytes"
	"crypto/sha256"
	"fmt"
)

// A model decodes layers of one kind of page. It fills out, which arrives as zeros.
type model struct {
	kind   int64
	decode func(out Page, in layerInput)
}

// models has the models by number, but for raw. Each model's file adds its own.
var models = map[int64]model{}

// layerInput is all that a model is given besides the layer's shape.
type layerInput struct {
	dictionary, payload []byte
	kind                int64
	components          []component // all those of a page of coefficients
	wideType            int64
	networks            string // the text of networks.txt
}

func decodeLayer(number int64, out Page, in layerInput) {
	if number == 0 {
		decodeRaw(out, in)
		return
	}
	m, known := models[number]
	if !known {
		fail(ErrUnsupported, fmt.Sprint("model ", number))
	}
	must(m.kind == in.kind, "a model for that sort of page")
	m.decode(out, in)
}

// decode returns the pages, in order, with their samples.
func (c *container) decode(networks string, dictionaryFiles [][]byte) (pages []*page) {
	var samples int64
	for _, p := range c.pages {
		if samples += p.width * p.height * p.cellSamples(); samples > maxSamples {
			fail(ErrLimit, "more than 2^27 samples")
		}
	}
	hash := sha256.New()
	for number := range int64(len(c.pages)) {
		p := c.pages[number]
		hash.Write(p.payload)
		p.samples = p.blank(p.width, p.height)
		for i := range p.columns * p.bands {
			x, y := i%p.columns*p.tileWidth, i/p.columns*p.tileHeight
			tile := p.blank(min(p.tileWidth, p.width-x), min(p.tileHeight, p.height-y))
			c.decodeTile(p, tile, c.tiles[[2]int64{number, i}], networks, dictionaryFiles)
			tileHash := sha256.Sum256(tile.Bytes())
			hash.Write(tileHash[:])
			paste(p.samples, tile, x, y)
		}
		pages = append(pages, p)
	}
	if c.exact == 0 {
		hash.Write(c.sourceBytes())
		must(bytes.Equal(hash.Sum(nil), c.hash), "a matching hash")
	}
	return pages
}

func paste(page, tile Page, x, y int64) {
	for c := range tile.Channels {
		for row := range tile.Height {
			copy(page.row(c, y+row)[x*page.span(c):], tile.row(c, row))
		}
	}
}

func (c *container) decodeTile(p *page, tile Page, layers []layer, networks string, dictionaryFiles [][]byte) {
	var first int64
	for _, l := range layers {
		d := c.dictionaries[l.dictionary]
		if d.external {
			d = findDictionary(d, dictionaryFiles)
		}
		in := layerInput{dictionary: d.body, payload: l.payload, kind: p.kind, components: p.components, wideType: p.wideType, networks: networks}
		out := tile
		out.Channels = tile.Channels[first:][:l.channels]
		if p.kind != pixelKind {
			out.Spans = p.spans[first:][:l.channels]
		}
		decodeLayer(l.model, out, in)
		first += l.channels
	}
}

func decodeRaw(out Page, in layerInput) {
	must(len(in.dictionary) == 0, "an empty dictionary for the raw model")
	f := &fields{in.payload}
	for y := range out.Height {
		if in.kind != pixelKind {
			for c := range out.Channels {
				row := out.row(c, y)
				for i := range row {
					row[i] = uint16(f.unsigned(2))
				}
			}
			continue
		}
		channels := size(out.Channels)
		packed := f.bytes(ceilDiv(out.Width*channels*out.Depth, 8))
		for i := range out.Width * channels {
			out.Channels[i%channels][y*out.Width+i/channels] = uint16(bitsAt(packed, i*out.Depth, out.Depth))
		}
	}
	f.end()
}

// bitsAt reads n bits from a position, counting from the high bit of the first byte.
func bitsAt(data []byte, position, n int64) (v int64) {
	for at := position; at < position+n; at++ {
		v = v<<1 | int64(data[at>>3]>>(7-at&7)&1)
	}
	return v
}
