package filter

import "github.com/mdlz/mdlz/internal/tile"

// An effort is how much work the encoder does, and asks of the decoder.
type effort struct {
	ownTaps, referenceTaps int
	atoms                  int
	// samplePixels bounds the pixels that a dictionary is learned from.
	samplePixels int
	rounds       int
	// passes is how often a patch is weighed and coded in each of codingSweeps.
	passes, codingSweeps int

	networkSize int
	// batches is how many a plane's network is trained on.
	batches int
}

func effortFor(s tile.Settings) effort {
	e := effort{24, 13, 11, 600_000, 3, 2, 1, 1, 1000}
	switch s.Effort {
	case tile.Fast:
		e = effort{14, 9, 0, 150_000, 0, 0, 0, 0, 200}
	case tile.Best:
		e = effort{28, 21, 23, 2_000_000, 6, 2, 2, 2, 4000}
	}
	e.ownTaps = int(tune("own", float64(e.ownTaps)))
	e.referenceTaps = int(tune("ref", float64(e.referenceTaps)))
	e.atoms = int(tune("atoms", float64(e.atoms)))
	e.samplePixels = int(tune("pixels", float64(e.samplePixels)))
	e.rounds = int(tune("rounds", float64(e.rounds)))
	e.passes = int(tune("passes", float64(e.passes)))
	e.codingSweeps = int(tune("sweeps", float64(e.codingSweeps)))
	e.batches = int(tune("batches", float64(e.batches)))
	e.networkSize = int(tune("net", float64(e.networkSize)))
	if s.MaxAtoms > 0 {
		e.atoms = min(s.MaxAtoms, maxAtoms)
	}
	return e
}
