package craft

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/tile"
)

// A Chunk is a kind and then a payload.
type Chunk []byte

// NewChunk returns a chunk whose payload is some varints and then some bytes.
func NewChunk(kind byte, rest []byte, numbers ...int) Chunk {
	return slices.Concat([]byte{kind}, Numbers(numbers...), rest)
}

// Numbers returns varints.
func Numbers(values ...int) (b []byte) {
	for _, v := range values {
		b = binary.AppendUvarint(b, uint64(v))
	}
	return b
}

// Join returns the file of these chunks.
func Join(chunks ...Chunk) []byte {
	file := []byte(format.Signature)
	for _, c := range chunks {
		file = format.AppendChunk(file, format.Kind(c[0]), c[1:])
	}
	return file
}

// Chunks is the inverse of Join.
func Chunks(file []byte) (chunks []Chunk) {
	scanner := format.NewScanner(section(file))
	for {
		c, payload, err := scanner.Next()
		if err != nil {
			return chunks
		}
		chunks = append(chunks, NewChunk(byte(c.Kind), payload))
	}
}

// A Layer is a run of a tile's channels.
type Layer struct {
	Model               tile.ID
	Channels            int
	Dictionary, Payload []byte
}

func settings(effort tile.Effort) tile.Settings {
	return tile.Settings{Pool: parallel.NewPool(1), Effort: effort}
}

// Encode codes a picture as one layer.
func Encode(model tile.ID, dictionary []byte, b raster.Block, effort tile.Effort) (Layer, error) {
	coder, err := registry.Open(model, dictionary)
	if err != nil {
		return Layer{}, err
	}
	payload, err := coder.Encode(context.Background(), b, settings(effort))
	return Layer{model, b.Channels(), dictionary, payload}, err
}

// A File collects the chunks of a file that has no source.
type File struct {
	chunks       []Chunk
	dictionaries [][]byte // models and bodies
	hashed       []byte
	pages, tiles int
}

// Page starts a page.
func (f *File) Page(info raster.Info, tileWidth, tileHeight int) {
	page := container.Page{Number: f.pages, Info: info, TileWidth: tileWidth, TileHeight: tileHeight}
	chunk := Chunks(page.Append([]byte(format.Signature)))[0]
	f.chunks, f.hashed = append(f.chunks, chunk), append(f.hashed, chunk[1:]...)
	f.pages, f.tiles = f.pages+1, 0
}

// Tile adds the next tile, whose layers decode to samples with that hash.
func (f *File) Tile(hash container.Hash, layers ...Layer) {
	t := container.Tile{Page: f.pages - 1, Index: f.tiles}
	for _, l := range layers {
		t.Layers = append(t.Layers, container.Layer{Channels: l.Channels, Model: l.Model, Dictionary: f.dictionary(l), Payload: l.Payload})
	}
	f.chunks = append(f.chunks, Chunks(t.Append([]byte(format.Signature)))...)
	f.hashed, f.tiles = append(f.hashed, hash[:]...), f.tiles+1
}

func (f *File) dictionary(l Layer) int {
	if len(l.Dictionary) == 0 {
		return 0
	}
	rest := append(Numbers(int(l.Model), 0), l.Dictionary...)
	if i := slices.IndexFunc(f.dictionaries, func(d []byte) bool { return slices.Equal(d, rest) }); i >= 0 {
		return i + 1
	}
	f.dictionaries = append(f.dictionaries, rest)
	f.chunks = append(f.chunks, NewChunk('D', rest, len(f.dictionaries)))
	return len(f.dictionaries)
}

// Add adds a page of one tile.
func (f *File) Add(b raster.Block, layers ...Layer) *File {
	f.Page(Grey(b), b.Width, b.Height)
	f.Tile(container.HashSamples(b), layers...)
	return f
}

// Grey describes a picture as grey, with any further channels as extras.
func Grey(b raster.Block) raster.Info {
	return raster.Info{Width: b.Width, Height: b.Height, Channels: b.Channels(), Depth: b.Depth, Kind: b.Kind}
}

// Finish returns all the chunks.
func (f *File) Finish() []Chunk { return f.FinishInexact(source.None, nil) }

// Unhashed returns a file of one layer that claims to be exact, so that no hash
// covers its samples and only the model can reject it.
func Unhashed(shape raster.Block, l Layer) []byte {
	chunks := new(File).Add(shape, l).Finish()
	chunks[0] = NewChunk('H', nil, 1, int(source.PNM), 1, 0)
	if shape.Kind != nil {
		// Cells need a later source. Its recipe suits wide numbers, so that it is not what fails first.
		const parts, samplesRecord = 8, 1
		wordSize := 2 * shape.Span(0)
		recipe := Numbers(samplesRecord, 1, 0, wordSize, 8*wordSize, 0, 1, 0)
		for c := range shape.Channels() {
			recipe = append(recipe, byte(c))
		}
		recipe = append(recipe, 0)
		chunks = slices.Replace(chunks, 0, 1, NewChunk('H', nil, 1, parts, 1, 0), NewChunk('S', recipe, len(recipe)))
	}
	return Join(chunks...)
}

// Learn codes a picture as one layer, with a dictionary of its own.
func Learn(id tile.ID, b raster.Block, effort tile.Effort) (Layer, error) {
	model, err := registry.Model(id)
	if err != nil {
		return Layer{}, err
	}
	dictionary, err := model.Model.Learn(context.Background(), []raster.Block{b}, settings(effort))
	if err != nil {
		return Layer{}, err
	}
	return Encode(id, dictionary, b, effort)
}

// DictionaryFile returns a small shared dictionary, learned from a picture.
func DictionaryFile(id tile.ID, b raster.Block) ([]byte, error) {
	model, err := registry.Model(id)
	if err != nil {
		return nil, err
	}
	s := settings(tile.Fast)
	s.Shared, s.MaxAtoms = true, 20
	body, err := model.Model.Learn(context.Background(), []raster.Block{b}, s)
	file := Join(Chunk{'H', 1, 0, 0, 0}, NewChunk('D', body, 1, int(id), 0))
	copy(file, "\x89MDLD")
	return file, err
}
