package reference

// The guides of coefficient.md.

func (b *openBlock) makeGuides() {
	p := b.plane
	for j := range min(len(p.earlier), 2) {
		g := p.earlier[j*(len(p.earlier)-1)].seenFrom(p.component, b.x, b.y)
		b.guideDC[j] = g[0]
		g[0] -= b.base(b.above.guideDC[j], b.before.guideDC[j])
		for k := range int64(64) {
			b.guide[j][k] = p.inSteps(64*g[k], k)
		}
	}
}

// seenFrom returns g: what this component holds at a block of another.
func (p *coefficientPlane) seenFrom(other component, x, y int64) [64]int64 {
	sx, sy := p.h/other.h, p.v/other.v
	if p.h%other.h != 0 || p.v%other.v != 0 || sx > 2 || sy > 2 {
		return [64]int64{}
	}
	source := func(x, y int64) (levels [64]int64) {
		for k, c := range p.block(x, y).coefficients() {
			levels[k] = within(c*p.q(int64(k)), 32767)
		}
		return levels
	}
	strip := func(y int64) [64]int64 {
		if sx == 1 {
			return source(x, y)
		}
		return mergeBlocks(source(2*x, y), source(2*x+1, y), 8, 1)
	}
	if sy == 1 {
		return strip(y)
	}
	return mergeBlocks(strip(2*y), strip(2*y+1), 1, 8)
}

var mergeWeights = [4][5]int64{
	{58, 27, -5, 2, -1},
	{-19, 49, 35, -9, 4},
	{12, -20, 46, 36, -10},
	{-9, 14, -18, 45, 37},
}

// mergeBlocks merges each line of a with that of b. Element m of line i is at across·i + along·m.
func mergeBlocks(a, b [64]int64, across, along int) (r [64]int64) {
	for i := range 8 {
		at := func(m int) int { return across*i + along*m }
		var e, o [8]int64
		for m := range 8 {
			e[m], o[m] = a[at(m)]+b[at(m)], a[at(m)]-b[at(m)]
			if m%2 == 1 {
				e[m], o[m] = o[m], e[m]
			}
		}
		for m, weights := range mergeWeights {
			r[at(2*m)] = e[m] >> 1
			r[at(2*m+1)] = dotProduct(weights[:], o[:]) >> 7
		}
	}
	return r
}

// dotProduct ignores any elements of b beyond the length of a.
func dotProduct(a, b []int64) (sum int64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}
