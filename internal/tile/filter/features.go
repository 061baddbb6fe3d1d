package filter

// A measure is what a feature takes of its neighbours.
type measure int

const (
	errorSize      measure = iota // log of the sum of |error|
	contrast                      // log of the sum of |position - the centre's|
	signedError                   // one error, over the local scale
	signedContrast                // one position less the centre's, over the local scale
	aboveBottom                   // log of the prediction's distance from the lowest position
	belowTop                      // and from the highest level
	localScale                    // log of the local scale itself
	echoVotes                     // how many neighbours agree with the echo
	echoOffset                    // the echo less the prediction, over the local scale
	echoDistance                  // log of its size
	echoDoubt                     // log of the doubt that the echo was chosen by
)

// A feature is one input of the network.
type feature struct {
	measure measure
	back    int // 0 for the plane itself, 1 or 2 for an earlier one
	taps    []offset
}

var (
	west, north, east, south = offset{-1, 0}, offset{0, -1}, offset{1, 0}, offset{0, 1}
	northWest, northEast     = offset{-1, -1}, offset{1, -1}
	farWest, farNorth        = offset{-2, 0}, offset{0, -2}

	// scaleTaps give the local scale, which the other features are relative to.
	scaleTaps = []offset{west, west, north, north, northWest, northEast, farWest, farNorth}
)

// one is 1.0 among the network's inputs and outputs.
const one = 256
