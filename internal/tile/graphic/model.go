// Package graphic codes tiles that are not photographs: screenshots, text, line
// art, bilevel scans, palette indices and masks. spec/graphic.md defines its
// payload. The encoder and the decoder run the same code, around a stream that
// either writes the decisions it is given or reads them.
package graphic

import (
	"context"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// Descriptor describes the model. Its tiles are tall, since each learns its glyphs anew.
var Descriptor = tile.Descriptor{
	ID: tile.Graphic, Name: "graphic", Model: Model{}, TileHeight: 1024,
	Content: tile.Discrete, Efforts: []tile.Effort{tile.Fast, tile.Default, tile.Best},
}

// Model is the graphic model. It has no dictionary.
type Model struct{}

// Learn returns an empty dictionary.
func (Model) Learn(context.Context, []raster.Block, tile.Settings) ([]byte, error) {
	return nil, nil
}

// Open accepts only an empty dictionary.
func (Model) Open(dictionary []byte) (tile.Coder, error) {
	if len(dictionary) != 0 {
		return nil, fault.Invalid("the graphic model takes no dictionary, but has one of %d bytes", len(dictionary))
	}
	return coder{}, nil
}

type coder struct{}

func (coder) Describe() tile.Description { return tile.Description{} }

func (coder) Encode(ctx context.Context, src raster.Block, s tile.Settings) ([]byte, error) {
	out := &stream{encoder: arith.NewEncoder()}
	if err := codeTile(ctx, out, src, levelFor(s.Effort)); err != nil {
		return nil, err
	}
	return out.encoder.Finish(), nil
}

func (coder) Decode(ctx context.Context, payload []byte, dst raster.Block, trace *tile.Trace) error {
	in := &stream{decoder: arith.NewDecoder(payload), trace: trace}
	if err := codeTile(ctx, in, dst, 0); err != nil {
		return err
	}
	if trace != nil {
		trace.Bits[tile.Residual].Add(tile.Bits{Actual: 8 * float64(len(payload)), CodersOwn: true})
	}
	return nil
}

// codeTile codes the level, then the channels in bands of up to four.
func codeTile(ctx context.Context, s *stream, t raster.Block, levelIndex int) error {
	if levelIndex = s.bits(levelIndex, 2); levelIndex >= len(levels) {
		return fault.Invalid("graphic tile has unknown level %d", levelIndex)
	}
	for first := 0; first < t.Channels(); first += bandChannels {
		band := t.Select(first, min(bandChannels, t.Channels()-first))
		if err := codeBand(ctx, s, band, &levels[levelIndex]); err != nil {
			return err
		}
	}
	return nil
}
