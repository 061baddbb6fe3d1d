package denoise

import (
	"context"
	"image"

	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/mat"

	"github.com/mdlz/mdlz/internal/paper/patches"
	"github.com/mdlz/mdlz/internal/tile/sparse"
)

// groupSpacing is the distance between the first patches of groups. It is below
// the side of a patch, so they cover every pixel.
const groupSpacing = 6

// filterGroups goes beyond the paper. It rebuilds each noisy patch from a group
// of similar ones, with the weights that would do best if the pilot, a first
// estimate, were the clean image: Θ = I − λ(ZᵀZ + λI)⁻¹, for the group's pilot
// patches Z and λ = mσ². This is the second step of Herbreteau and Kervrann's
// NL-Ridge, taken about the group's mean.
func filterGroups(ctx context.Context, noisy, pilot []patches.Window) ([]patches.Window, error) {
	bounds := noisy[0].Bounds
	estimates := make([]average, len(noisy))
	for plane := range estimates {
		estimates[plane] = newAverage(bounds)
	}
	var f groupFilter
	corners := patches.Corners(bounds)
	for _, y := range spaced(corners.Min.Y, corners.Max.Y-1) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, x := range spaced(corners.Min.X, corners.Max.X-1) {
			f.group = findGroup(f.group, pilot, image.Pt(x, y))
			for plane := range noisy {
				f.fit(pilot[plane])
				f.apply(noisy[plane], estimates[plane])
			}
		}
	}
	windows := make([]patches.Window, len(estimates))
	for plane, e := range estimates {
		windows[plane] = e.window()
	}
	return windows, nil
}

func spaced(first, last int) []int {
	var places []int
	for at := first; at < last; at += groupSpacing {
		places = append(places, at)
	}
	return append(places, last)
}

type groupFilter struct {
	group   []match
	patches [groupSize]sparse.Patch // less mean
	mean    sparse.Patch

	gram     [groupSize * groupSize]float64
	cholesky mat.Cholesky
	// removed is I − Θ.
	removed mat.SymDense
}

func (f *groupFilter) load(w patches.Window) []sparse.Patch {
	patches := f.patches[:len(f.group)]
	f.mean = sparse.Patch{}
	for i, m := range f.group {
		w.Copy(m.corner, &patches[i])
		addScaled(&f.mean, 1/float32(len(patches)), &patches[i])
	}
	for i := range patches {
		addScaled(&patches[i], -1, &f.mean)
	}
	return patches
}

func (f *groupFilter) fit(pilot patches.Window) {
	const lambda = sparse.Size * noise * noise
	z := f.load(pilot)
	n := len(z)
	for i := range z {
		for j := i; j < n; j++ {
			f.gram[i*n+j] = float64(dot(&z[i], &z[j])) / lambda
		}
		f.gram[i*n+i]++
	}
	f.cholesky.Reset()
	f.removed.Reset()
	if !f.cholesky.Factorize(mat.NewSymDense(n, f.gram[:n*n])) || f.cholesky.InverseTo(&f.removed) != nil {
		// The noise is lost in the rounding error of the signal: remove none.
		f.removed.Reset()
		f.removed.ReuseAsSym(n)
	}
}

// apply weighs each estimate by the inverse of the noise that is left in it.
func (f *groupFilter) apply(noisy patches.Window, dst average) {
	y := f.load(noisy)
	for i, m := range f.group {
		estimate, noiseLeft := f.mean, 1/float32(len(y))
		for j := range y {
			theta := -float32(f.removed.At(i, j))
			if i == j {
				theta++
			}
			addScaled(&estimate, theta, &y[j])
			noiseLeft += theta * theta
		}
		dst.add(m.corner, &estimate, 1/noiseLeft)
	}
}

func dot(a, b *sparse.Patch) float32 {
	return gonum.Implementation{}.Sdot(sparse.Size, a[:], 1, b[:], 1)
}

func addScaled(dst *sparse.Patch, scale float32, src *sparse.Patch) {
	gonum.Implementation{}.Saxpy(sparse.Size, scale, src[:], 1, dst[:], 1)
}
