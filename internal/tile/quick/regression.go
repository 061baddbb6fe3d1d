package quick

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	shared "github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

// batchSize is how many observations a regression multiplies out at a time.
const batchSize = 128

// A regression sums the normal equations of a least-squares problem. The last of
// its columns is the target.
type regression struct {
	columns int
	// batch holds filled observations, column by column, with room for a kernel's slack.
	batch  []float32
	filled int
	// weights is for the caller.
	weights  [columnPitch]float32
	products []float32
	sums     []float64
}

const columnPitch = batchSize + 16

func newRegression(columns int) *regression {
	padded := (columns + 3) &^ 3
	return &regression{columns: columns, batch: make([]float32, padded*columnPitch), products: make([]float32, padded*4), sums: make([]float64, columns*columns)}
}

// column returns the place for the next n observations of one column.
func (r *regression) column(i, n int) []float32 { return r.batch[i*columnPitch+r.filled:][:n] }

func (r *regression) room() int { return batchSize - r.filled }

// add takes in n observations that have been put in every column.
func (r *regression) add(n int) {
	if r.filled += n; r.room() == 0 {
		r.flush()
	}
}

func (r *regression) flush() {
	for i := range r.columns {
		clear(r.batch[i*columnPitch+r.filled : (i+1)*columnPitch])
	}
	r.filled = 0
	for first := 0; first < r.columns; first += 4 {
		end := first + 4
		shared.Dots(r.products, end, r.batch[first*columnPitch:], r.batch, 4, end, columnPitch)
		for i := first; i < min(end, r.columns); i++ {
			sums := r.sums[i*r.columns:]
			for j, product := range r.products[(i-first)*end:][:i+1] {
				sums[j] += float64(product)
			}
		}
	}
}

func (r *regression) take(other *regression) {
	floats.Add(r.sums, other.sums)
	clear(other.sums)
}

func (r *regression) sum(i, j int) float64 { return r.sums[max(i, j)*r.columns+min(i, j)] }

// solve returns the weights of least error plus ridge times their squares, or nil.
func (r *regression) solve(ridge float64) []float64 {
	n := r.columns - 1
	gram, target := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
	for i := range n {
		for j := range i {
			gram.SetSym(j, i, r.sum(i, j))
		}
		// The sums were made in single precision.
		gram.SetSym(i, i, r.sum(i, i)*(1+1e-6)+ridge)
		target.SetVec(i, r.sum(n, i))
	}
	var factors mat.Cholesky
	if !factors.Factorize(gram) || factors.SolveVecTo(target, target) != nil {
		return nil
	}
	return target.RawVector().Data
}

// improve moves weights towards those of least error among the ones that are not
// negative, by coordinate descent.
func (r *regression) improve(weights []float64) {
	const sweeps = 40
	for range sweeps {
		for i := range weights {
			slope := r.sum(len(weights), i)
			for j, w := range weights {
				slope -= w * r.sum(i, j)
			}
			if r.sum(i, i) > 0 {
				weights[i] = max(weights[i]+slope/r.sum(i, i), 0)
			}
		}
	}
}
