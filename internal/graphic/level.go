package graphic

import "github.com/mdlz/mdlz/internal/tile"

// A level says how much of the model a tile uses.
type level struct {
	orders        int // neighbourhoods that suggest colours
	sampleInputs  int
	bilevelInputs int
	trustedScore  int32  // a match this good is tried before anything is hashed
	gate          uint16 // a suggestion that is right less often is not offered
}

var levels = [...]level{
	{orders: 2, sampleInputs: 2, bilevelInputs: 3, trustedScore: 8, gate: 8000},
	{orders: 4, sampleInputs: 4, bilevelInputs: 6, trustedScore: 32, gate: 4000},
	{orders: 7, sampleInputs: 8, bilevelInputs: 10, trustedScore: maxScore + 1, gate: 3000},
}

func levelFor(effort tile.Effort) int {
	switch effort {
	case tile.Fast:
		return 0
	case tile.Best:
		return 2
	default:
		return 1
	}
}

var T [40]int
