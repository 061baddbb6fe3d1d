package container

import (
	"crypto/sha256"
	"math"

	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// A Tile is a rectangle of a page, coded as layers that take its channels in turn.
type Tile struct {
	Page, Index int
	Layers      []Layer
}

// A Layer is a run of a tile's channels, coded by one model.
type Layer struct {
	Channels int
	Model    tile.ID
	// Dictionary is the number of a dictionary chunk, or zero for none.
	Dictionary int
	Payload    []byte
}

// Append appends the chunk to dst.
func (t Tile) Append(dst []byte) []byte {
	parts := [][]byte{appendNumbers(nil, t.Page, t.Index, len(t.Layers))}
	for i, layer := range t.Layers {
		parts[0] = appendNumbers(parts[0], layer.Channels, int(layer.Model), layer.Dictionary)
		if i < len(t.Layers)-1 {
			parts[0] = appendNumbers(parts[0], len(layer.Payload))
		}
		parts = append(parts, layer.Payload)
	}
	return format.AppendChunk(dst, format.Tile, parts...)
}

// ParseTile reads a tile chunk's payload.
func ParseTile(payload []byte) (Tile, error) {
	f := fields{rest: payload}
	t, lengths := parseTileHead(&f)
	for i, length := range lengths {
		t.Layers[i].Payload = f.bytes(length)
	}
	t.Layers[len(lengths)].Payload = f.remainder()
	return t, f.finish(format.Tile)
}

// parseTileHead reads up to the layers' payloads, and returns the lengths of
// all but the last.
func parseTileHead(f *fields) (t Tile, lengths []int) {
	t.Page, t.Index = f.number(0, math.MaxInt32), f.number(0, maxTiles-1)
	t.Layers = make([]Layer, f.number(1, raster.MaxChannels))
	for i := range t.Layers {
		t.Layers[i] = Layer{Channels: f.number(1, raster.MaxChannels), Model: parseModel(f), Dictionary: f.number(0, math.MaxInt32)}
		if i < len(t.Layers)-1 {
			lengths = append(lengths, f.number(0, math.MaxInt32))
		}
	}
	return t, lengths
}

func parseModel(f *fields) tile.ID { return tile.ID(f.number(0, math.MaxUint8)) }

// Channels returns the number of channels in all layers.
func (t Tile) Channels() (channels int) {
	for _, layer := range t.Layers {
		channels += layer.Channels
	}
	return channels
}

// A Dictionary is a model's dictionary, or a reference to one.
type Dictionary struct {
	Number int
	Model  tile.ID
	// External says that Body is the hash of a dictionary file.
	External bool
	Body     []byte
}

// Append appends the chunk to dst.
func (d Dictionary) Append(dst []byte) []byte {
	return format.AppendChunk(dst, format.Dictionary, appendNumbers(nil, d.Number, int(d.Model), int(bit(d.External))), d.Body)
}

// ParseDictionary reads a dictionary chunk's payload.
func ParseDictionary(payload []byte) (Dictionary, error) {
	f := fields{rest: payload}
	d := Dictionary{f.number(1, math.MaxInt32), parseModel(&f), f.flag(), f.remainder()}
	f.require(!d.External || len(d.Body) == sha256.Size)
	return d, f.finish(format.Dictionary)
}

// HashSamples returns a tile's share of the hash of a file that is not exact.
func HashSamples(b raster.Block) Hash {
	hash := sha256.New()
	depth := 8 * ceilDiv(b.Depth, 8)
	for c := range b.Planes {
		packed := make([]byte, raster.PackedSize(b.Width*b.Span(c), depth))
		for y := range b.Height {
			raster.Pack(packed, [][]uint16{b.Row(c, y)}, depth, raster.BigEndian)
			hash.Write(packed)
		}
	}
	return Hash(hash.Sum(nil))
}
