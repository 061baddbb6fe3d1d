package filter

import "github.com/mdlz/mdlz/internal/tile"

// An effort is how much work the encoder does, and asks of the decoder.
type effort struct {
	ownTaps, referenceTaps int
	atoms                  int
	// samplePixels bounds the pixels that a dictionary is learned from.
	samplePixels int
	// rounds of coding and update learn the atoms, and sweeps over a tile code it.
	rounds, sweeps int

	networkSize int
	// batches is the most that a plane's network is tuned on, at learningRate.
	batches      int
	learningRate float64
}

var efforts = map[tile.Effort]effort{
	tile.Fast: {
		ownTaps: 14, referenceTaps: 9, samplePixels: 100_000,
		networkSize: 0, batches: 360, learningRate: 0.02,
	},
	tile.Default: {
		ownTaps: 22, referenceTaps: 17, atoms: 11, samplePixels: 600_000, rounds: 3, sweeps: 1,
		networkSize: 1, batches: 1200, learningRate: 0.012,
	},
	tile.Best: {
		ownTaps: 30, referenceTaps: 29, atoms: 23, samplePixels: 1_500_000, rounds: 5, sweeps: 2,
		networkSize: 2, batches: 12_000, learningRate: 0.006,
	},
}

// suitedTo adapts an effort to the planes and pixels that a dictionary of its own will serve.
func (e effort) suitedTo(level tile.Effort, planes int, pixels float64) effort {
	const small, tiny = 1 << 16, 1 << 14
	usual := efforts[tile.Default]
	switch {
	case level == tile.Default && planes == 1:
		// A grey picture gets some of the time that colours would have taken.
		e.ownTaps, e.batches = 28, 1800
	case level == tile.Best && pixels < small:
		// More weights would cost more to store than they save.
		e.ownTaps, e.referenceTaps = usual.ownTaps, usual.referenceTaps
		if pixels <= tiny {
			e.networkSize = usual.networkSize
		}
	}
	return e
}

func effortFor(s tile.Settings) effort {
	e := efforts[s.Effort]
	// A shared dictionary is learned once and used often, and may be used at any effort.
	if s.Shared {
		best := efforts[tile.Best]
		e.atoms, e.samplePixels, e.rounds, e.batches = best.atoms, best.samplePixels, best.rounds, 4*e.batches
	}
	if s.MaxAtoms > 0 {
		e.atoms, e.rounds = min(s.MaxAtoms, maxAtoms), max(e.rounds, 2)
	}
	e.sweeps = max(e.sweeps, 1)
	return e
}
