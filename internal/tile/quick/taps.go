package quick

// The fields of a plane, each with a number for every sample.
const (
	samples = iota
	errors  // how far the sample is from its prediction
	trends  // a running mean of errors
	fields
)

const (
	// references is how many earlier planes a plane is predicted from.
	references = 2
	// lag is how many steps each plane is decoded behind the one before it.
	lag = 2
	// ownReach is the most steps that a tap lies before its sample, and history the
	// most that it lies before the latest of its plane.
	ownReach = 6
	history  = ownReach + references*lag
	// margin is the most rows that a tap reaches beyond those of its step.
	margin = 4
)

// A pair is two taps in one step: the cell that many steps and rows from the
// sample, and the cell in the row below that. The cell is step − 2·row to the right.
type pair struct {
	field, step, row int
	// back is 0 in the sample's own plane, and 1 or 2 in those before it.
	back int
}

// A stencil lists the pairs in a sample's own plane, and those in each reference.
type stencil struct{ own, reference []pair }

var (
	// The first tap of each list is its anchor: north, and the sample's own place.
	meanStencil = stencil{
		own: []pair{
			{step: -2, row: -1}, {step: -1, row: -1}, {step: -3, row: -2}, {step: -4, row: -2},
			{step: -5, row: -3}, {step: -6, row: -3}, {step: -3, row: 0},
		},
		reference: []pair{
			{step: 0, row: 0}, {step: 1, row: 0}, {step: 2, row: 0},
			{step: -2, row: -1}, {step: -1, row: -1}, {step: -3, row: -2}, {step: -4, row: -2},
			{step: -5, row: -3}, {step: -6, row: -3}, {step: -3, row: 0},
		},
	}
	scaleStencil = stencil{
		own: []pair{
			{field: errors, step: -1, row: -1}, {field: errors, step: -2, row: -1}, {field: errors, step: -4, row: -2},
			{field: trends, step: -1, row: -2}, {field: trends, step: -1, row: 0},
		},
		reference: []pair{{field: errors, step: 0, row: 0}, {field: trends, step: 2, row: 0}},
	}
)

// pairs returns the pairs of the plane with that number, in the order of its weights.
func (s stencil) pairs(plane int) []pair {
	all := append([]pair(nil), s.own...)
	for back := 1; back <= min(plane, references); back++ {
		for _, p := range s.reference {
			p.back = back
			all = append(all, p)
		}
	}
	return all
}

// anchors returns, for each tap, the first tap that lies in the same plane.
func anchors(pairs []pair) []int {
	first := make([]int, 2*len(pairs))
	for tap := 1; tap < len(first); tap++ {
		if first[tap] = first[tap-1]; pairs[tap/2].back != pairs[(tap-1)/2].back {
			first[tap] = tap
		}
	}
	return first
}
