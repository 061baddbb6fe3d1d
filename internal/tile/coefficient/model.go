package coefficient

import (
	"context"
	"sync"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/tile"
)

// Descriptor describes the model.
var Descriptor = tile.Descriptor{
	ID: 8, Name: "coefficient", Model: Model{}, Kind: raster.Coefficients,
	Efforts: []tile.Effort{tile.Fast, tile.Default, tile.Best}, TileHeight: 1024,
}

// Model codes tiles whose Kind is a *cosine.Frame, with all its components. It reads
// only the frame's Components. It needs no dictionary, so it is its own tile.Coder.
type Model struct{}

// Learn implements tile.Model.
func (Model) Learn(context.Context, []raster.Block, tile.Settings) ([]byte, error) { return nil, nil }

// Open implements tile.Model.
func (m Model) Open(dictionary []byte) (tile.Coder, error) {
	if len(dictionary) > 0 {
		return nil, fault.Invalid("the coefficient model takes no dictionary")
	}
	return m, nil
}

// Describe implements tile.Coder.
func (Model) Describe() tile.Description { return tile.Description{} }

// sizeFor gives the number of the standard networks that an effort uses.
var sizeFor = map[tile.Effort]int{tile.Fast: 0, tile.Default: 1, tile.Best: 2, tile.Ultra: 2}

var (
	encoders = sync.Pool{New: func() any { return new(encoder) }}
	decoders = sync.Pool{New: func() any { return new(decoder) }}
)

// Encode implements tile.Coder.
func (Model) Encode(ctx context.Context, src raster.Block, s tile.Settings) ([]byte, error) {
	if err := check(src); err != nil {
		return nil, err
	}
	e := encoders.Get().(*encoder)
	defer encoders.Put(e)
	return e.encode(ctx, src, sizeFor[s.Effort])
}

// Decode implements tile.Coder.
func (Model) Decode(ctx context.Context, payload []byte, dst raster.Block, trace *tile.Trace) error {
	if err := check(dst); err != nil {
		return err
	}
	d := decoders.Get().(*decoder)
	defer decoders.Put(d)
	return d.decode(ctx, payload, dst, trace)
}

func check(t raster.Block) error {
	if frame, ok := t.Kind.(*cosine.Frame); !ok || len(frame.Components) != t.Channels() {
		return fault.Invalid("the coefficient model codes only whole tiles of coefficients")
	}
	return nil
}
