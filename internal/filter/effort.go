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

	hidden       []int
	signedInputs bool
	// batches is how many a plane's network is trained on.
	batches int
}

func effortFor(s tile.Settings) effort {
	e := effort{20, 13, 31, 600_000, 8, 2, 1, []int{16}, true, 2000}
	switch s.Effort {
	case tile.Fast:
		e = effort{12, 5, 7, 100_000, 3, 1, 1, nil, false, 150}
	case tile.Best:
		e = effort{24, 21, 63, 2_000_000, 20, 2, 2, []int{32, 16}, true, 10000}
	}
	e.ownTaps = int(tune("own", float64(e.ownTaps)))
	e.referenceTaps = int(tune("ref", float64(e.referenceTaps)))
	e.atoms = int(tune("atoms", float64(e.atoms)))
	e.samplePixels = int(tune("pixels", float64(e.samplePixels)))
	e.rounds = int(tune("rounds", float64(e.rounds)))
	e.passes = int(tune("passes", float64(e.passes)))
	e.codingSweeps = int(tune("sweeps", float64(e.codingSweeps)))
	e.batches = int(tune("batches", float64(e.batches)))
	e.signedInputs = tune("signed", float64(toBit(e.signedInputs))) > 0
	if h := int(tune("h1", -1)); h >= 0 {
		e.hidden = []int{h, int(tune("h2", 0))}
		e.hidden = e.hidden[:toBit(h > 0)+toBit(e.hidden[1] > 0)]
	}
	if s.MaxAtoms > 0 {
		e.atoms = min(s.MaxAtoms, maxAtoms)
	}
	return e
}
