// Package raw is the model that does no modelling: it packs samples as they are.
package raw

import (
	"context"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// Descriptor describes the model. It alone codes pages of every kind.
var Descriptor = tile.Descriptor{ID: tile.Raw, Name: "raw", Model: Model{}}

// Model is both the tile.Model and its only tile.Coder.
type Model struct{}

// Size returns the length of a block's payload.
func Size(b raster.Block) int { return b.Height * rowSize(b) }

func rowSize(b raster.Block) int { return raster.PackedSize(b.RowSamples(), b.Depth) }

// A picture's channels are interleaved. Other pages' planes may differ in
// length, so a row has them one after another.
func eachRun(b raster.Block, payload []byte, do func(packed []byte, rows [][]uint16)) {
	var rows [][]uint16
	size := rowSize(b)
	for y := range b.Height {
		packed := payload[y*size:]
		if rows = b.Rows(rows, y); b.Kind == nil {
			do(packed, rows)
			continue
		}
		for c, row := range rows {
			do(packed, rows[c:c+1])
			packed = packed[2*len(row):]
		}
	}
}

// Pack returns a block's payload.
func Pack(src raster.Block) []byte {
	payload := make([]byte, Size(src))
	eachRun(src, payload, func(packed []byte, rows [][]uint16) { raster.Pack(packed, rows, src.Depth, raster.BigEndian) })
	return payload
}

// Unpack overwrites dst from a payload of Size(dst) bytes.
func Unpack(dst raster.Block, payload []byte) {
	eachRun(dst, payload, func(packed []byte, rows [][]uint16) { raster.Unpack(rows, packed, dst.Depth, raster.BigEndian) })
}

// Learn implements tile.Model.
func (Model) Learn(context.Context, []raster.Block, tile.Settings) ([]byte, error) { return nil, nil }

// Open implements tile.Model.
func (m Model) Open(dictionary []byte) (tile.Coder, error) {
	if len(dictionary) > 0 {
		return nil, fault.Invalid("the raw model takes no dictionary")
	}
	return m, nil
}

// Encode implements tile.Coder.
func (Model) Encode(_ context.Context, src raster.Block, _ tile.Settings) ([]byte, error) {
	return Pack(src), nil
}

// Decode implements tile.Coder.
func (Model) Decode(_ context.Context, payload []byte, dst raster.Block, trace *tile.Trace) error {
	if len(payload) != Size(dst) {
		return fault.Invalid("a raw layer has %d bytes, not %d", len(payload), Size(dst))
	}
	Unpack(dst, payload)
	if trace != nil {
		pixelBits := dst.RowSamples() / dst.Width * dst.Depth
		trace.Bits[tile.Residual].Ideal += float64(pixelBits * dst.Width * dst.Height)
		trace.Bits[tile.Residual].Actual += 8 * float64(len(payload))
		for i := range trace.PixelBits {
			trace.PixelBits[i] += float32(pixelBits)
		}
	}
	return nil
}

// Describe implements tile.Coder.
func (Model) Describe() tile.Description { return tile.Description{} }
