package segment

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas32"
	"gonum.org/v1/gonum/mat"

	"github.com/mdlz/mdlz/internal/tile/sparse"
)

const (
	// leastEnergy keeps flat patches from seeming infinitely likely.
	leastEnergy = 30
	// The histogram has rows by the logarithm of energy, and columns by mean.
	energyBins, energyBinWidth = 48, 0.35
	meanBins, meanBinWidth     = 48, 16
	lowestMean                 = -256
	// leastChance bounds the cost of a bin that the class never reached.
	leastChance = 1e-4
)

// A density goes beyond the paper's IID residual. It is a scale mixture of
// Gaussians with one covariance, which is the texture's grain, and a histogram
// of the scale and the patch's mean.
type density struct {
	whitening blas32.Triangular
	// shapeBits is half the logarithm of the covariance's determinant.
	shapeBits float64
	binBits   [energyBins * meanBins]float32
}

// fitDensity takes patches that sum to zero, and the means removed from them.
func fitDensity(patches []sparse.Patch, means []float32) *density {
	const rounds = 3
	d := new(density)
	d.setCovariance(make([]float32, sparse.Size*sparse.Size), 1)
	for range rounds {
		// Tyler's estimator: every patch counts alike, whatever its scale.
		scatter := blas32.Symmetric{Uplo: blas.Upper, N: sparse.Size, Stride: sparse.Size, Data: make([]float32, sparse.Size*sparse.Size)}
		for j := range patches {
			blas32.Syr(1/d.energy(&patches[j]), vector(&patches[j]), scatter)
		}
		d.setCovariance(scatter.Data, 8/float64(len(patches)))
	}

	for j := range patches {
		d.binBits[bin(math.Log(float64(d.energy(&patches[j]))), means[j])]++
	}
	blur(d.binBits[:], meanBins, 1, 3)
	total := float64(blas32.Asum(blas32.Vector{N: len(d.binBits), Inc: 1, Data: d.binBits[:]}))
	for i, count := range d.binBits {
		d.binBits[i] = float32(-math.Log2(float64(count)/total + leastChance))
	}
	return d
}

// setCovariance scales the upper triangle of a scatter matrix to unit variance,
// and makes it definite with a ridge and a variance for the mean's direction.
func (d *density) setCovariance(scatter []float32, ridge float64) {
	const n = sparse.Size
	variance := 1e-9
	for i := range n {
		variance += float64(scatter[i*n+i]) / n
	}
	covariance := mat.NewSymDense(n, nil)
	for i := range n {
		for j := i; j < n; j++ {
			covariance.SetSym(i, j, float64(scatter[i*n+j])/variance+1.0/n)
		}
		covariance.SetSym(i, i, covariance.At(i, i)+ridge)
	}
	var cholesky mat.Cholesky
	var lower mat.TriDense
	cholesky.Factorize(covariance)
	cholesky.LTo(&lower)
	_ = lower.InverseTri(&lower) // the ridge bounds the condition number
	d.shapeBits = cholesky.LogDet() / (2 * math.Ln2)
	d.whitening = blas32.Triangular{Uplo: blas.Lower, Diag: blas.NonUnit, N: n, Stride: n, Data: make([]float32, n*n)}
	for i := range d.whitening.Data {
		d.whitening.Data[i] = float32(lower.At(i/n, i%n))
	}
}

func (d *density) energy(p *sparse.Patch) float32 {
	white := *p
	blas32.Trmv(blas.NoTrans, d.whitening, vector(&white))
	return blas32.Dot(vector(&white), vector(&white)) + leastEnergy
}

// bits returns a codelength, less a constant that all densities share.
func (d *density) bits(p *sparse.Patch, mean float32) float32 {
	logEnergy := math.Log(float64(d.energy(p)))
	return float32((sparse.Size-1)*logEnergy/(2*math.Ln2)+d.shapeBits) + d.binBits[bin(logEnergy, mean)]
}

func bin(logEnergy float64, mean float32) int {
	row := min(int(logEnergy/energyBinWidth), energyBins-1)
	return row*meanBins + min(max(int(mean-lowestMean)/meanBinWidth, 0), meanBins-1)
}

func vector(p *sparse.Patch) blas32.Vector { return blas32.Vector{N: sparse.Size, Inc: 1, Data: p[:]} }
