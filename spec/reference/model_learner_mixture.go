package reference

import "sync"

// The mixture of learner.md.

// A learnerCurve is B and D.
type learnerCurve struct{ function, density [2049]int64 }

var learnerCurves = sync.OnceValue(func() *[3]learnerCurve {
	curves := new([3]learnerCurve)
	for k, shape := range [3][3]int64{{infiniteKappa, 24576, 57344}, {1048576, 40960, 49152}, {262144, 49152, 40960}} {
		c := &curves[k]
		for i, q := range moegCurve(shape[0], shape[1], shape[2], 2048, 1024) {
			c.function[1024-i] = q >> 3
			c.function[1024+i] = 1<<30 - q>>3
		}
		for i := 1; i <= 2047; i++ {
			c.density[i] = 16 * (c.function[i+1] - c.function[i-1])
		}
	}
	return curves
})

// betweenKnots is at.
func betweenKnots(t *[2049]int64, z int64) int64 {
	i := z>>11 + 1024
	return t[i] + ((t[i+1]-t[i])*(z&2047))>>11
}

var learnerLimits = [3]int64{1280, 4096, 1536}

type learnerMixture struct {
	n, guess, mean           int64
	o                        [3][3]int64
	offset, narrow, gain, pi [3]int64
}

func (p *learnerPlane) newMixture(out []int64) *learnerMixture {
	m := &learnerMixture{n: p.n, guess: p.guess}
	var total int64
	for k := range 3 {
		for i, limit := range learnerLimits {
			m.o[k][i] = within(out[3*k+i], limit)
		}
		m.offset[k] = (m.o[k][1] * p.scale) >> 8
		m.narrow[k] = learnerEx(-m.o[k][2])
		m.gain[k] = ((1 << 36 / p.scale) * m.narrow[k]) >> 20
		total += learnerEx(m.o[k][0])
	}
	for k := range 3 {
		m.pi[k] = (learnerEx(m.o[k][0]) * (1 << 48 / total)) >> 32
	}
	m.mean = clamp(p.guess+dotProduct(m.pi[:], m.offset[:])>>16, 0, p.top)
	return m
}

func (m *learnerMixture) edge(k int, l int64) int64 {
	return within(((256*l-128-m.guess-m.offset[k])*m.gain[k])>>16, 1<<21-1)
}

// atEdge returns z, B and D of a component where a level starts.
func (m *learnerMixture) atEdge(k int, l int64) (z, function, density int64) {
	if l == 0 || l == m.n {
		return 0, one(l == m.n) << 30, 0
	}
	z, c := m.edge(k, l), &learnerCurves()[k]
	return z, betweenKnots(&c.function, z), betweenKnots(&c.density, z)
}

func (m *learnerMixture) below(l int64) (sum int64) {
	if l == m.n {
		return 1 << 30
	}
	for k, pi := range m.pi {
		_, function, _ := m.atEdge(k, l)
		sum += pi * function
	}
	return sum >> 16
}

// slopes returns d2[0 .. 8].
func (m *learnerMixture) slopes(level int64) (d []int64) {
	var mass, slide, stretch [3]int64
	var total int64
	for k := range 3 {
		za, ba, da := m.atEdge(k, level)
		zb, bb, db := m.atEdge(k, level+1)
		mass[k], slide[k], stretch[k] = bb-ba, ((da-db)*m.narrow[k])>>16, (za*da-zb*db)>>16
		total += (m.pi[k] * mass[k]) >> 16
	}
	delta := func(v int64) int64 { return within((v+1<<31)>>32, 8191) }
	for k, pi := range m.pi {
		g := [3]int64{0, 0, 8191}
		if total >= 16 {
			share := (pi << 27) / total
			g = [3]int64{delta(mass[k]*share - pi<<27), delta(slide[k] * share), delta(stretch[k] * share)}
		}
		for i, limit := range learnerLimits {
			if abs(m.o[k][i]) == limit {
				g[i] = -within(m.o[k][i], 128)
			}
		}
		d = append(d, g[:]...)
	}
	return d
}
