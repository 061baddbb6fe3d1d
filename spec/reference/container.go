package reference

import (
	"bytes"
	"crypto/sha256"
	"fmt"
)

const (
	signature = "\x89MDLZ\r\n\x1a"
	maxNumber = 1<<31 - 1
)

type chunk struct {
	kind    byte
	payload []byte
}

func readChunk(f *fields) chunk {
	start := f.rest
	crcSoFar := func() int64 { return crc(start[:len(start)-len(f.rest)]) }
	kind := f.bytes(1)[0]
	must('A' <= kind && kind <= 'Z' || 'a' <= kind && kind <= 'z', "a letter for a chunk's kind")
	length := f.ranged(0, 1<<31-13, "a chunk's length")
	guard := crcSoFar() & 0xFFFF
	must(f.unsigned(2) == guard, "a matching guard")
	payload := f.bytes(length)
	checksum := crcSoFar()
	must(f.unsigned(4) == checksum, "a matching checksum")
	return chunk{kind, payload}
}

// readStart reads a signature and a header chunk, and returns the header's
// fields after the version.
func readStart(f *fields, signature string) *fields {
	must(string(f.bytes(8)) == signature, "the signature")
	c := readChunk(f)
	must(c.kind == 'H', "a header first")
	header := &fields{c.payload}
	if version := header.unsigned(1); version != 1 {
		fail(ErrUnsupported, fmt.Sprint("version ", version))
	}
	return header
}

type container struct {
	source, exact, recovery  int64
	pages                    map[int64]*page
	dictionaries             map[int64]dictionaryChunk
	tiles                    map[[2]int64][]layer // by page and index
	sourceChunks             []sourceChunk
	sourceSize, originalSize int64
	hash                     []byte
}

func readContainer(file []byte) *container {
	f := &fields{file}
	c := readProtected(f)
	if c.recovery > 0 {
		checkRecovery(f, size(file)-size(f.rest), c.recovery)
	}
	must(len(f.rest) == 0, "the end of the file")
	return c
}

// readProtected reads a file up to and including its end chunk.
func readProtected(f *fields) *container {
	c := &container{
		pages:        map[int64]*page{},
		dictionaries: map[int64]dictionaryChunk{},
		tiles:        map[[2]int64][]layer{},
	}
	c.readHeader(readStart(f, signature))
	for c.hash == nil {
		c.add(readChunk(f))
	}
	c.checkTiles()
	return c
}

func (c *container) readHeader(f *fields) {
	c.source = f.unsigned(1)
	c.exact = inRange(f.unsigned(1), 0, 1, "exact")
	c.recovery = inRange(f.unsigned(1), 0, 100, "recovery")
	f.end()
	must(c.source > 1 || c.exact == c.source, "exact to agree with the source")
}

func (c *container) add(ch chunk) {
	f := &fields{ch.payload}
	switch ch.kind {
	case 'P', 'C':
		number, p := readPage(f, ch.kind == 'C')
		earlier, repeated := c.pages[number]
		must(!repeated || earlier.kind == p.kind && bytes.Equal(earlier.payload, p.payload), "identical copies of a page")
		c.pages[number] = p
	case 'D':
		number, d := readDictionary(f)
		earlier, repeated := c.dictionaries[number]
		must(!repeated || bytes.Equal(earlier.payload, d.payload), "identical copies of a dictionary")
		c.dictionaries[number] = d
	case 'T':
		c.readTile(f)
	case 'S':
		c.readSource(f)
	case 'E':
		c.readEnd(f)
	case 'H', 'r':
		fail(ErrInvalid, "a header or recovery chunk is out of place")
	default:
		if ch.kind <= 'Z' {
			fail(ErrUnsupported, fmt.Sprintf("critical chunk %c", ch.kind))
		}
	}
}

type dictionaryChunk struct {
	payload, body []byte
	model         int64
	external      bool
}

func readDictionary(f *fields) (number int64, d dictionaryChunk) {
	d.payload = f.rest
	number = f.ranged(1, maxNumber, "a dictionary's number")
	d.model = f.ranged(0, 255, "model")
	d.external = inRange(f.unsigned(1), 0, 1, "external") == 1
	d.body = f.rest
	must(!d.external || len(d.body) == sha256.Size, "a hash for an external dictionary")
	return number, d
}

type layer struct {
	channels, model, dictionary int64
	payload                     []byte
}

func (c *container) readTile(f *fields) {
	key := [2]int64{f.varint(), f.varint()}
	must(c.tiles[key] == nil, "one chunk for each tile")
	layers := make([]layer, f.ranged(1, 16, "layers"))
	last := len(layers) - 1
	lengths := make([]int64, last)
	for i := range layers {
		layers[i].channels = f.ranged(1, 16, "a layer's channels")
		layers[i].model = f.ranged(0, 255, "model")
		layers[i].dictionary = f.ranged(0, maxNumber, "dictionary")
		if i < last {
			lengths[i] = f.ranged(0, maxNumber, "a layer's length")
		}
	}
	for i, length := range lengths {
		layers[i].payload = f.bytes(length)
	}
	layers[last].payload = f.rest
	c.tiles[key] = layers
}

type sourceChunk struct {
	size int64
	body []byte
}

func (c *container) readSource(f *fields) {
	must(c.source != 0, "no source chunk without a source")
	n := f.ranged(1, 1<<22, "a source chunk's size")
	must(size(f.rest) <= n, "a source body of at most its size")
	c.sourceSize += n
	c.sourceChunks = append(c.sourceChunks, sourceChunk{n, f.rest})
}

func (c *container) readEnd(f *fields) {
	pages := f.ranged(0, maxNumber, "pages")
	c.originalSize = f.varint()
	c.hash = f.bytes(sha256.Size)
	f.end()
	must(c.exact == 1 || c.originalSize == 0, "no originalSize unless exact")
	must(c.source != 1 || c.originalSize == c.sourceSize, "a stored file of originalSize bytes")
	must((pages == 0) == (c.source == 1), "pages unless the file is stored")
	must(pages == int64(len(c.pages)), "as many pages as the end chunk says")
	for number := range c.pages {
		must(number < pages, "pages numbered from 0")
	}
}

// checkTiles checks that the tile chunks are exactly those of the pages.
func (c *container) checkTiles() {
	var expected int64
	for _, p := range c.pages {
		expected += p.columns * p.bands
	}
	must(int64(len(c.tiles)) == expected, "a chunk for each tile")
	for key, layers := range c.tiles {
		p, known := c.pages[key[0]]
		must(known && key[1] < p.columns*p.bands, "a tile of a page in the file")
		var channels int64
		for _, l := range layers {
			channels += l.channels
			d, known := c.dictionaries[l.dictionary]
			must(l.dictionary == 0 || known && d.model == l.model, "a dictionary for the layer's model")
		}
		must(channels == p.channels, "layers with the page's channels")
	}
}
