package main

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

// addBad adds a file whose name starts with the error that its samples give.
func (c *catalogue) addBad(class, name string, build func(p craft.Painter) []byte) {
	c.add(class+"-"+name, func(p craft.Painter) vector { return vector{file: build(p), samplesError: class} })
}

func (c *catalogue) addBadFiles(class string, files map[string][]byte) {
	for name, file := range sorted(files) {
		c.addBad(class, name, func(craft.Painter) []byte { return file })
	}
}

func flipped(file []byte, at int) []byte {
	file = slices.Clone(file)
	file[(at+len(file))%len(file)] ^= 1
	return file
}

func inserted(at int, chunks ...craft.Chunk) []byte {
	return craft.Join(slices.Insert(example(), at, chunks...)...)
}

// replaced returns the example with other chunks, or none, in the place of one.
func replaced(at int, chunks ...craft.Chunk) []byte {
	return craft.Join(slices.Replace(example(), at, at+1, chunks...)...)
}

func addBadChunks(c *catalogue) {
	chunks, file := example(), craft.Join(example()...)
	protected := craft.Chunks(earlier("recovery-1-percent.mdlz"))
	last := len(protected) - 1
	c.addBadFiles(craft.Invalid, map[string][]byte{
		"empty":                nil,
		"signature":            flipped(file, 1),
		"dictionary-file":      earlier("shared-paper.dict"),
		"guard":                flipped(file, 22),
		"checksum":             flipped(file, -1),
		"truncated":            file[:len(file)-1],
		"trailing-byte":        append(slices.Clone(file), 0),
		"kind":                 inserted(page, craft.Chunk("1")),
		"no-header":            replaced(header),
		"no-page":              replaced(page),
		"no-tile":              replaced(firstTile),
		"no-end":               replaced(end),
		"second-header":        inserted(page, chunks[header]),
		"second-tile":          inserted(end, chunks[firstTile]),
		"chunk-after-end":      inserted(end+1, craft.Chunk("a")),
		"pages-differ":         inserted(end, craft.NewChunk('P', nil, 0, 3, 2, 3, 2, 1, 8, 4, 0, 0, 0)),
		"dictionaries-differ":  inserted(end, craft.NewChunk('D', nil, 1, 2, 0), craft.NewChunk('D', nil, 1, 1, 0)),
		"source-without-one":   inserted(end, craft.NewChunk('S', []byte("x"), 1)),
		"samples-hash":         replaced(firstTile, flipped(chunks[firstTile], -1)),
		"recovery-missing":     craft.Join(protected[:last]...),
		"recovery-number":      craft.Join(append(slices.Clone(protected[:last]), flipped(protected[last], 4))...),
		"recovery-before-end":  inserted(end, protected[last]),
		"recovery-unannounced": inserted(end+1, protected[last]),
	})
	c.addBadFiles(craft.Unsupported, map[string][]byte{
		"version":        replaced(header, craft.NewChunk('H', nil, 2)),
		"critical-chunk": inserted(end, craft.Chunk("Z")),
		"model":          replaced(firstTile, craft.NewChunk('T', nil, 0, 0, 1, 1, 200, 0)),
	})
	c.addBadFiles(craft.MissingDictionary, map[string][]byte{"none-given": earlier("shared-filter-external.mdlz")})
	c.add(craft.MissingDictionary+"-another-given", func(craft.Painter) vector {
		return vector{file: earlier("shared-patch-external.mdlz"), samplesError: craft.MissingDictionary, dictionary: "shared-paper.dict"}
	})
	c.addBad(craft.Limit, "a-billion-pixels", func(craft.Painter) []byte {
		var f craft.File
		b := raster.NewBlock(1024, 4096, 1, 1)
		hash := container.HashSamples(b)
		f.Page(raster.Info{Width: b.Width, Height: 257 * b.Height, Channels: 1, Depth: 1}, b.Width, b.Height)
		for range 257 {
			f.Tile(hash, craft.Layer{Model: tile.Graphic, Channels: 1})
		}
		return craft.Join(f.Finish()...)
	})
}

// addBadFields changes a file that is exact, so that no hash covers its fields.
func addBadFields(c *catalogue) {
	sound := craft.Chunks(exact(4, []byte{5}, []byte("P5\n3 2\n255\n\x10\x20\x30\x40\x50\x60"), example()).file)
	samples, hash := sound[firstTile][7:], sound[len(sound)-1][3:]
	chunk := craft.NewChunk
	for name, changed := range sorted(map[string]craft.Chunk{
		"header-exact":       chunk('H', nil, 1, 4, 2, 0),
		"header-percentage":  chunk('H', nil, 1, 4, 1, 101),
		"header-too-long":    chunk('H', nil, 1, 4, 1, 0, 0),
		"header-stored":      chunk('H', nil, 1, 1, 1, 0),
		"header-none-exact":  chunk('H', nil, 1, 0, 1, 0),
		"page-width":         chunk('P', nil, 0, 0, 2, 3, 2, 1, 8, 0, 0, 0, 0),
		"page-tile-width":    chunk('P', nil, 0, 3, 2, 4, 2, 1, 8, 0, 0, 0, 0),
		"page-depth":         chunk('P', nil, 0, 3, 2, 3, 2, 1, 17, 0, 0, 0, 0),
		"page-colour":        chunk('P', nil, 0, 3, 2, 3, 2, 1, 8, 5, 0, 0, 0),
		"page-alpha-channel": chunk('P', nil, 0, 3, 2, 3, 2, 1, 8, 0, 1, 0, 0),
		"page-flags":         chunk('P', nil, 0, 3, 2, 3, 2, 1, 8, 0, 0, 16, 0),
		"page-max-value":     chunk('P', nil, 0, 3, 2, 3, 2, 1, 8, 0, 0, 0, 256),
		"page-palette":       chunk('P', nil, 0, 3, 2, 3, 2, 1, 8, 2, 0, 0, 0, 1, 9, 9),
		"page-tile-pixels":   chunk('P', nil, 0, 4096, 1025, 4096, 1025, 1, 8, 0, 0, 0, 0),
		"page-long-varint":   chunk('P', []byte{0x80, 0}, 0, 3, 2, 3, 2, 1, 8, 0, 0, 0),
		"tile-index":         chunk('T', samples, 0, 1, 1, 1, 0, 0),
		"tile-no-layers":     chunk('T', samples, 0, 0, 0),
		"tile-channels":      chunk('T', nil, 0, 0, 1, 2, 4, 0),
		"tile-dictionary":    chunk('T', samples, 0, 0, 1, 1, 0, 1),
		"source-size":        chunk('S', []byte{5, 0}, 1),
		"end-pages":          chunk('E', hash, 2, 17),
		"end-too-short":      chunk('E', hash[1:], 1, 17),
	}) {
		c.addBad(craft.Invalid, name, func(craft.Painter) []byte { return craft.Join(with(sound, changed)...) })
	}
	c.addBadFiles(craft.Invalid, map[string][]byte{
		"end-original-size": replaced(end, chunk('E', example()[end][3:], 1, 17)),
		"dictionary-hash":   inserted(end, chunk('D', hash[1:], 1, 3, 1)),
		"dictionary-model":  replaced(firstTile, chunk('D', nil, 1, 4, 0), chunk('T', samples, 0, 0, 1, 1, 0, 1)),
	})
}

// with replaces the first chunk of the same kind.
func with(chunks []craft.Chunk, changed craft.Chunk) []craft.Chunk {
	chunks = slices.Clone(chunks)
	chunks[slices.IndexFunc(chunks, func(c craft.Chunk) bool { return c[0] == changed[0] })] = changed
	return chunks
}

// uniforms returns a stream of values, each followed by how many there could be.
func uniforms(pairs ...uint32) []byte {
	e := arith.NewEncoder()
	for pair := range slices.Chunk(pairs, 2) {
		e.Encode(pair[0], 1, pair[1])
	}
	return e.Finish()
}

func addBadLayers(c *catalogue) {
	ones := []byte(strings.Repeat("\xff", 12))
	for name, l := range sorted(map[string]craft.Layer{
		"raw-length":         {Model: tile.Raw, Payload: ones[:5]},
		"raw-dictionary":     {Model: tile.Raw, Payload: ones[:6], Dictionary: ones[:1]},
		"graphic-level":      {Model: tile.Graphic, Payload: ones[:1]},
		"graphic-dictionary": {Model: tile.Graphic, Dictionary: ones[:1]},
		"paper-sample":       {Model: tile.Paper, Payload: uniforms(256, 512)},
		"paper-residual":     {Model: tile.Paper, Payload: uniforms(0, 512, 1, 512, 60, 80, 0, 1<<24, 1, 2)},
		"paper-support":      {Model: tile.Paper, Payload: uniforms(0, 512, 9, 512, 0, 80, 65, 66), Dictionary: uniforms(64, 1024)},
		"paper-coefficient":  {Model: tile.Paper, Payload: uniforms(0, 512, 9, 512, 0, 80, 1, 2, 1<<24-1, 1<<24), Dictionary: uniforms(0, 1024, 1, 1024)},
		"patch-atom":         {Model: tile.Patch, Dictionary: uniforms(0, 1024, 0, 1024, 1<<24-1, 1<<24)},
	}) {
		l.Channels = 1
		c.addBad(craft.Invalid, name, func(craft.Painter) []byte { return craft.Unhashed(raster.NewBlock(3, 2, 1, 8), l) })
	}
	for name, override := range sorted(map[string]map[string]int{
		"count": {"count": 0}, "index": {"index": 2}, "source": {"source": 9}, "level": {"value": 65535}, "depth": {"value": 256},
		"width": {"every width": 0}, "total-width": {"every width": 271}, "taps": {"taps": 31}, "step": {"filter shift": 13},
		"atoms": {"atoms": 65}, "network": {"size": 3}, "unit-step": {"unit shift": 11},
		"weight": {"change": 40000}, "total-weight": {"unit shift": 0, "every change": 9000},
	}) {
		c.addBad(craft.Invalid, "filter-"+name, func(p craft.Painter) []byte {
			b := raster.NewBlock(250, 1, 2, 8)
			for x := range b.Width {
				b.Planes[0][x], b.Planes[1][x] = uint16(x), uint16(x)
			}
			plan := craft.FilterPlan{Uneven: strings.HasSuffix(name, "width"), Changes: true}
			seed := p.Uint64()
			start := func() *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }
			l := must(craft.Encode(tile.Filter, plan.Dictionary(start(), b), b, tile.Fast))
			plan.Override = override
			l.Dictionary = plan.Dictionary(start(), b)
			return craft.Unhashed(b, l)
		})
	}
	for name, change := range sorted(map[string]func(payload []byte) []byte{
		"codes-length": func([]byte) []byte { return []byte{9} },
		"long-varint":  func(b []byte) []byte { return slices.Concat([]byte{b[0] | 0x80, 0}, b[1:]) },
		"missing-word": func(b []byte) []byte { return b[:len(b)-4] },
		"unread-byte":  func(b []byte) []byte { return append(b, 0) },
		"final-state":  func(b []byte) []byte { return flipped(b, 8) },
	}) {
		c.addBad(craft.Invalid, "filter-"+name, func(p craft.Painter) []byte {
			b := p.Paint(craft.Noise, 2, 1, 1, 8)
			if name == "missing-word" {
				b = p.Paint(craft.Noise, 8, 4, 1, 8)
			}
			l := learned(tile.Filter, b)
			l.Payload = change(l.Payload)
			return craft.Unhashed(b, l)
		})
	}
}

// addBadSources adds files whose samples are sound, and whose original is not.
func addBadSources(c *catalogue) {
	add := func(name string, build func() []craft.Chunk) {
		c.add("invalid-original-"+name, func(craft.Painter) vector {
			return vector{file: craft.Join(build()...), originalError: craft.Invalid}
		})
	}
	stored := func() []craft.Chunk { return craft.Chunks(compress([]byte("no image"), codec.Options{}).file) }
	add("hash", func() []craft.Chunk { return with(stored(), flipped(stored()[2], -1)) })
	add("zstandard", func() []craft.Chunk { return with(stored(), craft.NewChunk('S', []byte("no zst"), 8)) })
	add("size", func() []craft.Chunk {
		chunks := craft.Chunks(modelled(testImage("edge-1x1.png")).file)
		return with(chunks, flipped(chunks[len(chunks)-1], 2))
	})
	for name, r := range sorted(map[string]struct {
		source byte
		recipe []int
	}{
		"png-record":       {2, []int{0, 6}},
		"png-page-unused":  {2, []int{0, 0}},
		"png-cut-short":    {2, []int{0, 2, 1}},
		"tiff-method":      {3, []int{0, 0, 0, 5, 0, 0, 2, 0, 0, 0, 0}},
		"tiff-segment":     {3, []int{0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 3, 0, 4, 0}},
		"tiff-lzw-code":    {3, []int{0, 0, 0, 2, 0, 0, 2, 0, 0, 0, 3, 0, 2, 2, 300, 0, 0}},
		"tiff-corrections": {3, []int{0, 0, 0, 4, 0, 0, 2, 0, 0, 0, 3, 0, 2, 0, 9, 255, 255, 255, 255, 0, 0}},
		"pnm-kind":         {4, []int{8}},
		"bmp-bit-count":    {5, []int{0, 6}},
	}) {
		add(name, func() []craft.Chunk {
			return craft.Chunks(exact(r.source, craft.Numbers(r.recipe...), nil, example()).file)
		})
	}
}
