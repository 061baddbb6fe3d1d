package reference

// The regression of learner.md.

// inwards is in.
func (o learnerOffset) inwards() learnerOffset {
	if abs(o.dx) >= abs(o.dy) {
		return learnerOffset{o.dx - within(o.dx, 1), o.dy}
	}
	return learnerOffset{o.dx, o.dy - within(o.dy, 1)}
}

// terms returns the first m terms.
func (p *learnerPlane) terms() (t []int64) {
	for _, earlier := range p.earlier[:p.e] {
		for _, o := range aroundOffsets[1:[]int{1: 13, 2: 9}[p.e]] {
			t = append(t, p.at(earlier.values, o)-p.at(earlier.values, o.inwards()))
		}
	}
	for _, o := range causalOffsets[1:[]int{24, 18, 12}[p.e]] {
		own := o.inwards()
		if own == (learnerOffset{}) {
			own = learnerOffset{-1, 0}
		}
		t = append(t, p.at(p.values, o)-p.at(p.values, own))
	}
	return t
}

type learnerRegression struct {
	w              [32]int64
	saved          [][32]int64     // F
	moments        [][32][32]int64 // M
	left, gathered [32][32]int64   // L and G
	broad          [32][32]int64   // N
	z              [32]int64
}

func newLearnerRegression(width int64) learnerRegression {
	columns := ceilDiv(width, 4) + 2
	return learnerRegression{saved: make([][32]int64, columns), moments: make([][32][32]int64, columns)}
}

func (r *learnerRegression) refit(c int64, m int) {
	if c == 0 {
		r.left, r.w = [32][32]int64{}, r.saved[0]
	}
	for i := range 31 {
		r.w[i] = (r.w[i] + r.saved[c+1][i]) >> 1
	}
	var s [32][32]int64
	for i := range 32 {
		for j := range 32 {
			s[i][j] = r.left[i][j] + r.moments[c][i][j] + r.moments[c+1][i][j] + r.moments[c+2][i][j]>>1
		}
	}
	improveFit(&r.w, &s, m)
	r.saved[c] = r.w
}

func improveFit(v *[32]int64, s *[32][32]int64, m int) {
	v[31] = -65536
	for range 3 {
		for i := range m {
			slope := 16384*v[i] + dotProduct(s[i][:], v[:])
			v[i] = within(v[i]-((slope>>16)*(1<<40/(s[i][i]+16384)))>>24, 1<<18)
		}
	}
}

// gather adds a sample's products to G. The divisor s may still have to grow to suit the terms.
func (r *learnerRegression) gather(terms []int64, difference, s int64) {
	var t, u [32]int64
	copy(t[:], terms)
	t[31] = difference
	for _, term := range t {
		s = max(s, abs(term)>>5)
	}
	shift, inverse := learnerDivisor(s)
	for i, term := range t {
		u[i] = ((term>>shift)*inverse + 1<<17) >> 18
	}
	for i := range 32 {
		for j := range 32 {
			r.gathered[i][j] += u[i] * u[j]
		}
	}
}

func (r *learnerRegression) endColumn(c int64) {
	m := &r.moments[c]
	for i := range 32 {
		for j := range 32 {
			m[i][j] += r.gathered[i][j] - m[i][j]>>2
			r.left[i][j] += m[i][j] - r.left[i][j]>>1
		}
	}
	r.gathered = [32][32]int64{}
}

func (r *learnerRegression) broaden(c int64, m int) {
	for i := range 32 {
		for j := range 32 {
			r.broad[i][j] += r.moments[c][i][j]>>5 - r.broad[i][j]>>8
		}
	}
	improveFit(&r.z, &r.broad, m)
}
