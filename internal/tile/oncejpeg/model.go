package oncejpeg

import (
	"context"
	"encoding/binary"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/coefficient"
	"github.com/mdlz/mdlz/internal/tile/raw"
)

// Descriptor describes the model. It is too slow an encoder for tile.Fast.
var Descriptor = tile.Descriptor{
	ID: 9, Name: "once-jpeg", Model: Model{}, Efforts: []tile.Effort{tile.Default, tile.Best}, Detect: detect,
}

// Model has no dictionary, so it is its own tile.Coder.
type Model struct{}

// Learn implements tile.Model.
func (Model) Learn(context.Context, []raster.Block, tile.Settings) ([]byte, error) { return nil, nil }

// Open implements tile.Model.
func (m Model) Open(dictionary []byte) (tile.Coder, error) {
	if len(dictionary) > 0 {
		return nil, fault.Invalid("the once-jpeg model takes no dictionary")
	}
	return m, nil
}

// Describe implements tile.Coder.
func (Model) Describe() tile.Description { return tile.Description{} }

// Encode implements tile.Coder.
func (Model) Encode(ctx context.Context, src raster.Block, s tile.Settings) ([]byte, error) {
	if !suits(src) {
		return raw.Pack(src), nil
	}
	pixels, err := recoverTile(ctx, src)
	if err != nil {
		return nil, err
	}
	coded, err := coefficient.Model{}.Encode(unreported(ctx), pixels.coefficients, s)
	if err != nil {
		return nil, err
	}
	pixels.Stream = entropy.NewWriter()
	pixels.codeSamples(pixels.Stream, nil)
	pixels.code(nil)
	payload := binary.AppendUvarint(pixels.appendHeader(nil), uint64(len(coded)))
	return append(append(payload, coded...), pixels.Encoder.Finish()...), nil
}

// unreported keeps the progress of a part from passing for that of the tile.
func unreported(ctx context.Context) context.Context { return tile.WithProgress(ctx, func(float64) {}) }

// Decode implements tile.Coder.
func (Model) Decode(ctx context.Context, payload []byte, dst raster.Block, trace *tile.Trace) error {
	if !suits(dst) {
		return raw.Model{}.Decode(ctx, payload, dst, trace)
	}
	p, rest, err := parseHeader(payload, dst)
	if err != nil {
		return err
	}
	coded, corrections, ok := entropy.CutPrefixed(rest)
	if !ok {
		return errMalformed
	}
	pixels := &pixelCoder{Stream: entropy.NewReader(corrections), picture: p, tile: dst, modes: p.newModes()}
	account := newAccount(trace, pixels)
	if err := (coefficient.Model{}).Decode(unreported(ctx), coded, p.coefficients, account.cells); err != nil {
		return err
	}
	p.codeSamples(pixels.Stream, account.spent)
	pixels.code(account.spent)
	account.close(len(payload)-len(coded)-len(corrections), len(corrections))
	return ctx.Err()
}
