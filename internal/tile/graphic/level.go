package graphic

import "github.com/mdlz/mdlz/internal/tile"

// A level says how much of the model a tile uses.
type level struct {
	screen       bool // the screen model, which has no other part of a level than its tables
	orders       int  // neighbourhoods that suggest colours
	completions  int  // contexts that suggest the rest of a colour
	maxTableBits int
	trustedScore int32  // a match this good is tried before anything is hashed
	gateLimit    uint16 // suggestions that are right less often are not offered

	// The inputs of each mixer. An offer also has one for each slot.
	offerInputs, outwardInputs, bitInputs, bilevelInputs int
}

var levels = [...]level{
	{
		orders: 2, completions: 1, maxTableBits: 14, trustedScore: 2, gateLimit: 12000,
		offerInputs: 2, outwardInputs: 0, bitInputs: 1, bilevelInputs: 4,
	},
	{
		orders: 3, completions: 2, maxTableBits: 16, trustedScore: 8, gateLimit: 6000,
		offerInputs: 3, outwardInputs: 2, bitInputs: 4, bilevelInputs: 7,
	},
	{
		orders: 7, completions: 3, maxTableBits: 18, trustedScore: maxScore + 1, gateLimit: 3000,
		offerInputs: 5, outwardInputs: 6, bitInputs: 8, bilevelInputs: 12,
	},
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
