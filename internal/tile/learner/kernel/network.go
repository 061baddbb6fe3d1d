package kernel

// Bounds on what the kernels write.
const (
	MaxActivation = 1<<12 - 1
	MaxDelta      = 1<<13 - 1
	MaxWeight     = 1<<30 - 1
	maxStep       = 1<<12 - 1
	// stepEnergy is the mean square at which Update holds its steps.
	stepEnergy = 1 << 16
)

// A Shape gives the sizes of a matrix product. Its inner dimension is taken two
// elements at a time, as the processors' instructions do.
type Shape struct {
	Rows, Pairs, Columns int
	// Pair p of row r of the left matrix is pair r·RowStep + p·PairStep of its slice.
	RowStep, PairStep int
}

// Multiply sets dst to a·b, modulo 2^32. The rows of b are paired, as by PairRows.
func Multiply(dst []int32, a, b []int16, s Shape) {
	last := (s.Rows-1)*s.RowStep + (s.Pairs-1)*s.PairStep
	fastest.multiply(dst[:s.Rows*s.Columns], a[:2*last+2], b[:2*s.Pairs*s.Columns], s)
}

// Activate applies a leaky rectifier to sums of products with weights in 4096ths.
func Activate(dst []int16, sums []int32) { fastest.activate(dst, sums[:len(dst)]) }

// Gate is the way back through Activate: it scales sums by the rectifier's slope.
func Gate(dst []int16, sums []int32, activations []int16) {
	fastest.gate(dst, sums[:len(dst)], activations[:len(dst)])
}

// PairRows copies a matrix, interleaving the elements of rows 2i and 2i + 1.
func PairRows(dst, src []int16, columns int) {
	size := len(src) / (2 * columns) * (2 * columns)
	fastest.pairRows(dst[:size], src[:size], columns)
}

// PairColumns is PairRows of the transpose of src.
func PairColumns(dst, src []int16, columns int) {
	size := len(src) / (8 * columns) * (8 * columns)
	fastest.pairColumns(dst[:size], src[:size], columns)
}

// Update moves each weight along its gradient, divided by a power of two that
// follows the gradient's size, and sets rounded to the weights' upper halves.
func Update(rounded []int16, weights, energies, gradients []int32, rate int32) {
	n := len(rounded)
	fastest.update(rounded, weights[:n], energies[:n], gradients[:n], rate)
}
