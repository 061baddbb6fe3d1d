// Package tile is the contract between the container and the tile models.
package tile

import (
	"context"

	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
)

// Bounds on a tile, which let a model size its buffers and counters.
const (
	MaxSide   = 4096
	MaxPixels = 1 << 22
)

// ID names a model in a file.
type ID uint8

// The numbers of the first models. Each later one is named by its descriptor alone.
const (
	Raw ID = iota
	Paper
	Patch
	Filter
	Graphic
)

// Effort trades encoding and decoding time for size.
type Effort int

// The efforts.
const (
	Default Effort = iota
	Fast
	Best
	Ultra
)

// Loss is what a dictionary update minimises.
type Loss int

// The losses.
const (
	Huber Loss = iota
	L2
)

// Settings steer an encoder. Its output must not depend on Pool.
type Settings struct {
	Pool   *parallel.Pool
	Effort Effort
	Loss   Loss
	// MaxAtoms caps the dictionary before pruning; zero lets the model choose.
	MaxAtoms int
	// Shared asks for a dictionary fit for images other than the ones learned
	// from, whatever their depth and number of channels.
	Shared bool
}

// A Model is one way of coding tiles.
type Model interface {
	// Learn returns the stored form of a dictionary for the tiles, which have
	// one depth, number of channels and Kind.Numbers, though a kind's other
	// parameters may differ. The dictionary may be empty, and is then not stored.
	Learn(ctx context.Context, tiles []raster.Block, s Settings) ([]byte, error)
	// Open parses a dictionary from an untrusted file.
	Open(dictionary []byte) (Coder, error)
}

// A Coder is a model with its dictionary. It is safe for concurrent use.
type Coder interface {
	// Encode codes a tile that the dictionary was learned from, or any tile if
	// it was learned with Settings.Shared. It does not change src.
	Encode(ctx context.Context, src raster.Block, s Settings) ([]byte, error)
	// Decode overwrites dst, which gives the tile's shape, from an untrusted
	// payload. Samples stay within the depth, whatever the payload.
	// If trace is not nil, Decode also records where the bits went. A model that
	// takes long over a tile calls Advance as it goes, here and in Encode.
	Decode(ctx context.Context, payload []byte, dst raster.Block, trace *Trace) error
	// Describe reports on the dictionary.
	Describe() Description
}
