package filter

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

// moments holds the normal equations of one filter: the lower triangle of XᵀWX,
// and XᵀWe, in nats.
type moments struct {
	taps     int
	hessian  []float32 // rows lie side() apart
	gradient []float32
}

func newMoments(taps int) *moments {
	m := &moments{taps: taps, gradient: make([]float32, roundUp(taps, 16))}
	m.hessian = make([]float32, m.side()*m.side())
	return m
}

func (m *moments) side() int { return roundUp(m.taps+1, 4) }

func (m *moments) reset() {
	clear(m.hessian)
	clear(m.gradient)
}

// measure sets the moments to those of the patch in v, whose X it uses up.
func (m *moments) measure(v *patchView) {
	side := m.side()
	copy(v.x[m.taps*patchSamples:], v.errors[:])
	kernel.ScaleRows(v.x[:(m.taps+1)*patchSamples], v.x, &v.rootWeights)
	for row := 0; row < side; row += 4 {
		kernel.Dots(m.hessian[row*side:], side, v.x[row*patchSamples:], v.x, 4, row+4, patchSamples)
	}
	copy(m.gradient, m.hessian[m.taps*side:][:m.taps])
}

// measureGradient is measure for XᵀWe alone, which is far quicker.
func (m *moments) measureGradient(v *patchView) {
	var weighted kernel.Patch
	kernel.ScaleRows(weighted[:], v.errors[:], &v.rootWeights)
	kernel.ScaleRows(weighted[:], weighted[:], &v.rootWeights)
	kernel.Correlate(m.gradient[:roundUp(m.taps, 4)], v.x, &weighted)
	clear(m.gradient[m.taps:])
}

func (m *moments) add(other *moments, hessianFactor, gradientFactor float32) {
	if hessianFactor != 0 {
		kernel.Accumulate(m.hessian, other.hessian, hessianFactor)
	}
	kernel.Accumulate(m.gradient, other.gradient, gradientFactor)
}

// factor returns the Cholesky factor of scale·XᵀWX + ridge·I. Rounding can leave
// the sums slightly indefinite, so it raises the ridge until they factor.
func (m *moments) factor(scale, ridge float64) blas64.Triangular {
	n := m.taps
	data := make([]float64, n*n)
	for margin := 1e-6; ; margin *= 10 {
		for i := range n {
			for j, v := range m.hessian[i*m.side():][:i+1] {
				data[i*n+j] = scale * float64(v)
			}
			data[i*n+i] = data[i*n+i]*(1+margin) + ridge
		}
		if l, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Lower, N: n, Stride: n, Data: data}); ok || margin > 1 {
			return l
		}
	}
}

// improve moves weights by rate times the Newton step, under a Gaussian prior
// whose precision is ridge:
//
//	w += rate·(XᵀWX + ridge·I)⁻¹·(XᵀWe − ridge·w)
func (m *moments) improve(weights []float32, ridge, rate float64) {
	step := make([]float64, m.taps)
	for i := range step {
		step[i] = float64(m.gradient[i]) - ridge*float64(weights[i])
	}
	lapack64.Potrs(m.factor(1, ridge), blas64.General{Rows: m.taps, Cols: 1, Stride: 1, Data: step})
	for i, change := range step {
		if !math.IsNaN(change) {
			weights[i] = float32(min(max(float64(weights[i])+rate*change, -2), 2))
		}
	}
}

// quantize rounds weights, each making up for the rounding of those before it. The
// step is twice the balanced one, as the codes and the network make up for more.
func (m *moments) quantize(weights []float32, scale, ridge float64) vector {
	n, l := m.taps, m.factor(scale, ridge)
	curvature := 0.0
	for i := range n {
		curvature += l.Data[i*n+i] * l.Data[i*n+i] / float64(n)
	}
	v := vector{step: balancedStep(curvature/4, unitGain), values: make([]int32, n)}
	step, misses := float64(v.step)/unitGain, make([]float64, n)
	for i := n - 1; i >= 0; i-- {
		target := float64(weights[i])
		for j := i + 1; j < n; j++ {
			target -= l.Data[j*n+i] / l.Data[i*n+i] * misses[j]
		}
		if !(math.Abs(target) < 4) {
			target = float64(weights[i])
		}
		v.values[i] = int32(math.Round(target / step))
		misses[i] = float64(v.values[i])*step - float64(weights[i])
	}
	return v
}
