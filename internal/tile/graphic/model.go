package graphic

import (
	"context"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// Descriptor describes the model. Its tiles are tall, since each learns its glyphs anew.
var Descriptor = tile.Descriptor{
	ID: tile.Graphic, Name: "graphic", Model: Model{}, TileHeight: 1024,
	Content: tile.Discrete, Efforts: []tile.Effort{tile.Fast, tile.Default, tile.Best},
}

// Model is the graphic model, or the screen model. Neither has a dictionary.
type Model struct{ screen bool }

// Learn returns an empty dictionary.
func (Model) Learn(context.Context, []raster.Block, tile.Settings) ([]byte, error) {
	return nil, nil
}

// Open accepts only an empty dictionary.
func (m Model) Open(dictionary []byte) (tile.Coder, error) {
	if len(dictionary) != 0 {
		return nil, fault.Invalid("the graphic and screen models take no dictionary, but there is one of %d bytes", len(dictionary))
	}
	return coder(m), nil
}

type coder Model

func (coder) Describe() tile.Description { return tile.Description{} }

func (c coder) Encode(ctx context.Context, src raster.Block, s tile.Settings) ([]byte, error) {
	out := &stream{Stream: entropy.NewWriter()}
	if err := c.codeTile(ctx, out, src, levelFor(s.Effort)); err != nil {
		return nil, err
	}
	return out.Encoder.Finish(), nil
}

func (c coder) Decode(ctx context.Context, payload []byte, dst raster.Block, trace *tile.Trace) error {
	in := &stream{Stream: entropy.NewReader(payload), trace: trace}
	if err := c.codeTile(ctx, in, dst, 0); err != nil {
		return err
	}
	if trace != nil {
		trace.Bits[tile.Residual].Add(tile.Bits{Actual: 8 * float64(len(payload)), CodersOwn: true})
	}
	return nil
}

// codeTile codes the level, then the channels in plane groups of up to four.
func (c coder) codeTile(ctx context.Context, s *stream, t raster.Block, levelIndex int) error {
	l := &screenLevel
	if !c.screen {
		if levelIndex = s.bits(levelIndex, 2); levelIndex >= len(levels) {
			return fault.Invalid("graphic tile has unknown level %d", levelIndex)
		}
		l = &levels[levelIndex]
	}
	for first := 0; first < t.Channels(); first += groupChannels {
		if err := codeGroup(ctx, s, t.Select(first, min(groupChannels, t.Channels()-first)), l); err != nil {
			return err
		}
	}
	return nil
}
