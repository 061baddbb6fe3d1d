package filter

import (
	"math"
	"sync"

	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

const (
	patchSamples = kernel.PatchSamples
	noFloor      = -math.MaxFloat32
)

// A bank holds a plane's filters in floating point, one row each: the atoms, and
// after them the base. A row has a weight for each tap that is not an anchor.
type bank struct {
	atoms, taps int
	weights     []float32
}

func newBank(atoms, taps int) *bank {
	return &bank{atoms, taps, make([]float32, roundUp(atoms+1, 4)*taps)}
}

func (b *bank) row(k int) []float32 { return b.weights[k*b.taps:][:b.taps] }
func (b *bank) base() []float32     { return b.row(b.atoms) }

func (p *predictor) bank() *bank {
	b := newBank(len(p.atoms), p.taps.free())
	for k, v := range append(p.atoms[:len(p.atoms):len(p.atoms)], p.base) {
		for i, value := range v.values {
			b.row(k)[i] = float32(int16(value*v.step)) / unitGain
		}
	}
	return b
}

// A patchView holds one patch as the paper's linear problem, y = X(w0 + Da) + e.
type patchView struct {
	grid      *grid
	field     int
	taps      tapSet
	indices   []int32
	noise     float32 // the size of error that rounding alone leaves
	robust    bool
	inside    kernel.Patch // 1 for the samples that count
	whole     bool
	x         []float32 // a patch for each free tap, then a spare one, then zeros
	y         kernel.Patch
	responses []float32 // X times each row of the bank
	errors    kernel.Patch
	// rootWeights scale errors so that their squares are in half-nats.
	rootWeights kernel.Patch
}

func newPatchView(p *plane, atoms int, robust bool) *patchView {
	return &patchView{
		taps: p.taps, robust: robust,
		noise:     float32(int(1)<<p.alphabet.UnitBits) / 4,
		x:         make([]float32, roundUp(p.taps.free()+1, 4)*patchSamples),
		responses: make([]float32, roundUp(atoms+1, 4)*patchSamples),
	}
}

// attach points the view at the plane coded n-th in g.
func (v *patchView) attach(g *grid, n int) {
	v.grid, v.field, v.indices = g, g.positions(n), v.taps.indices(g, n)
}

func (v *patchView) load(column, row int, b *bank) {
	g := v.grid
	at := v.field + column*patchSide*g.stride + row*patchSide
	kernel.Gather(v.y[:], g.cells, at, g.stride, sameLane, v.indices[0])
	x, indices := v.x, v.indices
	for _, count := range v.taps {
		if count > 1 {
			kernel.Gather(x, g.cells, at, g.stride, indices[1:count], indices[0])
		}
		x, indices = x[(count-1)*patchSamples:], indices[count:]
	}
	if b.taps > 0 {
		kernel.Multiply(v.responses, b.weights, v.x, roundUp(b.atoms+1, 4), b.taps, patchSamples, noFloor)
	}
	v.markInside(column, row)
}

// markInside leaves out row 0 as well: its finished border repeats its samples.
func (v *patchView) markInside(column, row int) {
	top := row * patchSide
	first, _ := v.grid.rows((column+1)*patchSide - 1)
	_, end := v.grid.rows(column * patchSide)
	whole := max(first, 1) <= top && top+patchSide <= end
	if whole && v.whole {
		return
	}
	v.whole = whole
	for step := range patchSide {
		first, end := v.grid.rows(column*patchSide + step)
		for lane := range patchSide {
			v.inside[step*patchSide+lane] = float32(toBit(max(first, 1) <= top+lane && top+lane < end))
		}
	}
}

func (v *patchView) response(k int) []float32 { return v.responses[k*patchSamples:][:patchSamples] }

// apply sets the errors to those of a code.
func (v *patchView) apply(c *code, b *bank) {
	v.errors = v.y
	kernel.Accumulate(v.errors[:], v.response(b.atoms), -1)
	for k := range atomsOf(c.support) {
		kernel.Accumulate(v.errors[:], v.response(k), -float32(c.coefficients[k]))
	}
}

// reweigh sets each sample's weight from the errors around it, as the coder sets
// its scale, and lowers it for outliers as the Huber loss does (the paper's section 3.3).
func (v *patchView) reweigh() {
	var sizes, scales, coverage kernel.Patch
	kernel.Magnitudes(&sizes, &v.errors, &v.inside)
	kernel.Correlate(scales[:], smoothing()[:], &sizes)
	if !v.whole {
		kernel.Correlate(coverage[:], smoothing()[:], &v.inside)
		for i := range scales {
			scales[i] /= coverage[i] + 1e-6
		}
	}
	outlier := float32(0)
	if v.robust {
		outlier = 0.05
	}
	kernel.RootWeights(&v.rootWeights, &scales, &sizes, &v.inside, v.noise, outlier)
}

// smoothing averages over the other samples of a patch, the nearest most.
var smoothing = sync.OnceValue(func() *[patchSamples * patchSamples]float32 {
	matrix := new([patchSamples * patchSamples]float32)
	for i := range patchSamples {
		row, total := matrix[i*patchSamples:][:patchSamples], float32(0)
		for j := range row {
			dy := i%patchSide - j%patchSide
			dx := i/patchSide - j/patchSide - slope*dy
			if i != j {
				row[j] = float32(math.Pow(float64(dx*dx+dy*dy), -1.2))
			}
			total += row[j]
		}
		for j := range row {
			row[j] /= total
		}
	}
	return matrix
})
