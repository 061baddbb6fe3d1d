// Package kernel holds the inner loops of the quick model. Each works on the
// samples of one step, a lane each, and has a portable form in portable.go that
// defines it. The AVX2, AVX-512 and NEON forms give the same bits.
//
// Every slice that a kernel is given must have Slack elements to spare, which
// it may read and, if it writes to that slice, overwrite.
package kernel

//go:generate go run ./_generate

// Slack is how far past its last lane a kernel may go.
const Slack = 32

// A Set is the kernels for one kind of processor.
type Set struct {
	Name string
	// Dot stores, for each lane i, bias plus the weighted sum of the pairs of cells
	// about cells[at+i]. There must be at least one pair.
	Dot func(sums []int32, cells []int16, at int, pairs []Pair, bias int32)
	// Decode reads a symbol for each of n lanes and stores Values. It returns the
	// bytes of words that it used and how many Marks it made. words must have
	// 2n + Slack bytes.
	Decode func(l *Lanes, n int, table *SlotTable, words []byte) (used, marks int)
	// Measure is Decode's inverse. It stores the samples' levels as Values, and the
	// Interval of each.
	Measure func(l *Lanes, samples []int16, table *SymbolTable, intervals []Interval) (marks int)
	// Push encodes the intervals of a step. It writes words backwards from the
	// end of the slice, whose slack is at its start, and returns their bytes.
	Push func(l *Lanes, intervals []Interval, words []byte) (written int)
	// Settle stores the Values as samples, with their errors and trends. earlier
	// holds the trends of the step before, from the row above the first lane's.
	Settle func(l *Lanes, samples, errors, trends, earlier []int16)
	// Weigh stores (a − b)·weights.
	Weigh func(dst []float32, a, b []int16, weights []float32)
}

// Sets returns the kernels that this processor can run, the quickest last.
func Sets() []*Set { return append([]*Set{&portable}, vectorSets()...) }

// Best is the quickest Set.
var Best = Sets()[len(Sets())-1]

// A Pair weighs two cells that lie side by side.
type Pair struct {
	Offset  int32
	Weights [2]int16
}

// MaxStates is the most rANS states that a tile may have.
const MaxStates = 64

// LeastState is where every state starts when encoding, and ends when decoding.
const LeastState = 1 << 15

// Lanes holds a step's samples on their way through the kernels.
type Lanes struct {
	// Means and Scales are sums from Dot, with WeightBits more fraction than the
	// levels and the errors that were summed.
	Means, Scales []int32
	Values        []int32
	Marks         []Mark
	// Lane i uses States[i&StateMask]. There are 16, 32 or 64.
	States    [MaxStates]uint32
	StateMask int
	// The plane's levels are 0 to Top, and a cell holds a level plus Base. Its
	// errors are in units of 2^(ErrorShift−MeanBits) levels.
	Top, Base, ErrorShift int32
}

// A Mark picks out lanes that have extra bits: lane First+i for each bit i of Mask.
type Mark struct{ Mask, First uint16 }
