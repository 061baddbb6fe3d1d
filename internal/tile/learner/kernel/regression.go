package kernel

// Terms is the number of regressors that a regression has room for, plus its target.
const Terms = 32

// A Vector has a value for each term, or a coefficient in 65536ths.
type Vector = [Terms]int32

// Moments are weighted sums of the products of two terms.
type Moments = [Terms * Terms]int32

const (
	ridge          = 1 << 14
	maxCoefficient = 4 << 16
)

// Normalize sets dst to the terms in 64ths of a scale, which is least or more, and
// enough to keep them within about ±2048. Least is at least 32.
func Normalize(dst *[Terms]int16, terms *Vector, least int32) { fastest.normalize(dst, terms, least) }

func normalize(dst *[Terms]int16, terms *Vector, least int32) {
	for _, v := range terms {
		least = max(least, max(v, -v)>>5)
	}
	shift, inverse := divisor(least)
	for i, v := range terms {
		dst[i] = int16((v>>shift*inverse + 1<<17) >> 18)
	}
}

// Blend fades sums by 2^−shift, and adds fresh ones.
func Blend(sums, fresh []int32, shift int32) { fastest.blend(sums, fresh[:len(sums)], shift) }

func blend(sums, fresh []int32, shift int32) {
	for i, v := range fresh[:len(sums)] {
		sums[i] += v - sums[i]>>(shift&31)
	}
}

// Window sets dst to left + here + next + far/2.
func Window(dst, left, here, next, far *Moments) {
	fastest.window(dst[:], left[:], here[:], next[:], far[:])
}

func window(dst, left, here, next, far []int32) {
	left, here, next, far = left[:len(dst)], here[:len(dst)], next[:len(dst)], far[:len(dst)]
	for i := range dst {
		dst[i] = left[i] + here[i] + next[i] + far[i]>>1
	}
}

// Dot returns the inner product.
func Dot(a, b *Vector) int64 { return fastest.dot(a, b) }

func dot(a, b *Vector) (sum int64) {
	for i := 0; i < Terms; i += 4 {
		a, b := a[i:i+4], b[i:i+4]
		sum += int64(a[0])*int64(b[0]) + int64(a[1])*int64(b[1]) + (int64(a[2])*int64(b[2]) + int64(a[3])*int64(b[3]))
	}
	return sum
}

// Solve improves the first count coefficients of a fit by Gauss-Seidel sweeps over the
// normal equations, with a ridge. The moments must be symmetric, with no negative
// square, and the target's coefficient −1. Neither count nor sweeps may be zero.
func Solve(fit *Vector, m *Moments, count, sweeps int) {
	fastest.solve(fit, m, min(count, Terms-1), sweeps)
}

func solve(fit *Vector, m *Moments, count, sweeps int) {
	var inverses [Terms]int64
	for i := range count {
		inverses[i] = 1 << 40 / (int64(m[i*Terms+i]) + ridge)
	}
	for range sweeps {
		for i, inverse := range inverses[:count] {
			old := int64(fit[i])
			slope := dot((*Vector)(m[i*Terms:]), fit) + ridge*old
			fit[i] = int32(min(max(old-slope>>16*inverse>>24, -maxCoefficient), maxCoefficient))
		}
	}
}
