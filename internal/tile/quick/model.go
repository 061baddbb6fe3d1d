package quick

import (
	"sync"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/quick/kernel"
)

// Descriptor describes the quick model.
var Descriptor = tile.Descriptor{
	ID: 6, Name: "quick", Model: Model{},
	Content: tile.Continuous, Efforts: []tile.Effort{tile.Fast},
}

// Model is the quick model.
type Model struct{}

// Open implements tile.Model.
func (Model) Open(stored []byte) (tile.Coder, error) {
	c, s := &coder{stored: stored}, &stream{Stream: entropy.NewReader(stored)}
	if c.code(s); s.err != nil {
		return nil, s.err
	}
	c.inverses = sync.OnceValue(c.listInverses)
	return c, nil
}

type coder struct {
	dictionary
	stored   []byte
	inverses func() [][]int16
}

// listInverses returns each plane's levels.inverse, or nil where it needs none.
func (d *dictionary) listInverses() [][]int16 {
	inverses := make([][]int16, len(d.planes))
	for i, p := range d.planes {
		if !p.levels.direct() {
			inverses[i] = p.levels.inverse()
		}
	}
	return inverses
}

func (d *dictionary) check(b raster.Block) error {
	if b.Channels() != len(d.levels) {
		return fault.Invalid("quick: the dictionary has %d channels, and the layer %d", len(d.levels), b.Channels())
	}
	for _, l := range d.levels {
		if l.last() > b.MaxValue() {
			return fault.Invalid("quick: the dictionary has a level too high for %d bits", b.Depth)
		}
	}
	return nil
}

// stateCount gives a larger tile more states, which overlap their delays but cost bytes.
func (d *dictionary) stateCount(b raster.Block) int {
	states := kernel.MaxStates / 4
	for states < kernel.MaxStates && b.Width*b.Height*len(d.planes) >= states<<14 {
		states *= 2
	}
	return states
}

// A workspace is the memory for coding one tile.
type workspace struct {
	sweep
	intervals []kernel.Interval
	counts    []uint16
	words     []byte
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}
