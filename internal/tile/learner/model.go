package learner

import (
	"context"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// Descriptor describes the model.
var Descriptor = tile.Descriptor{
	ID: 7, Name: "learner", Model: Model{}, Content: tile.Continuous, Efforts: []tile.Effort{tile.Ultra},
}

// Model is both the tile.Model and its only tile.Coder, since it stores no dictionary.
type Model struct{}

// Learn implements tile.Model.
func (Model) Learn(context.Context, []raster.Block, tile.Settings) ([]byte, error) { return nil, nil }

// Open implements tile.Model.
func (m Model) Open(dictionary []byte) (tile.Coder, error) {
	if len(dictionary) > 0 {
		return nil, fault.Invalid("the learner model takes no dictionary")
	}
	return m, nil
}

// Encode implements tile.Coder.
func (Model) Encode(ctx context.Context, src raster.Block, s tile.Settings) ([]byte, error) {
	l := layer{streams: newWriters(src.Channels()), samples: src, start: standardWeights(), pool: s.Pool}
	if err := l.code(ctx); err != nil {
		return nil, err
	}
	return joinStreams(l.streams), nil
}

// Decode implements tile.Coder.
func (Model) Decode(ctx context.Context, payload []byte, dst raster.Block, trace *tile.Trace) error {
	streams, err := splitStreams(payload, dst.Channels())
	if err != nil {
		return err
	}
	l := layer{streams: streams, samples: dst, start: standardWeights()}
	if trace == nil {
		l.pool = tile.PoolOf(ctx)
		return l.code(ctx)
	}
	l.watch = func(p *plane, level int32) { traceSample(trace, p, level) }
	err = l.code(ctx)
	traceLayer(trace, l.listBits, payload)
	return err
}

// Describe implements tile.Coder.
func (Model) Describe() tile.Description { return tile.Description{} }
