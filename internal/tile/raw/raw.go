// Package raw is the model that does no modelling: it packs samples as they are.
package raw

import (
	"context"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// Model is both the tile.Model and its only tile.Coder.
type Model struct{}

// Size returns the length of a block's payload.
func Size(b raster.Block) int { return b.Height * rowSize(b) }

func rowSize(b raster.Block) int { return raster.PackedSize(b.Width*b.Channels(), b.Depth) }

// Pack returns a block's payload.
func Pack(src raster.Block) []byte {
	payload := make([]byte, Size(src))
	var rows [][]uint16
	for y := range src.Height {
		rows = src.Rows(rows, y)
		raster.Pack(payload[y*rowSize(src):], rows, src.Depth, raster.BigEndian)
	}
	return payload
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
func (Model) Decode(payload []byte, dst raster.Block, trace *tile.Trace) error {
	if len(payload) != Size(dst) {
		return fault.Invalid("a raw layer has %d bytes, not %d", len(payload), Size(dst))
	}
	var rows [][]uint16
	for y := range dst.Height {
		rows = dst.Rows(rows, y)
		raster.Unpack(rows, payload[y*rowSize(dst):], dst.Depth, raster.BigEndian)
	}
	if trace != nil {
		pixelBits := dst.Channels() * dst.Depth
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
